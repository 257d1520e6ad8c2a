package com.alibaba.graphscope.utils;

import com.alibaba.graphscope.ds.GSVertexArray;
import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.internal.Batch;
import com.alibaba.graphscope.internal.LocalVertex;
import com.alibaba.graphscope.internal.VertexArray;
import com.alibaba.graphscope.parallel.MessageInBuffer;
import com.alibaba.graphscope.parallel.message.DoubleMsg;
import com.alibaba.graphscope.parallel.message.LongMsg;

/** Makes the SDK's small objects. */
public final class FFITypeFactoryhelper {
  private FFITypeFactoryhelper() {}

  public static Vertex<Long> newVertexLong() {
    return new LocalVertex(0);
  }

  public static DoubleMsg newDoubleMsg() {
    return DoubleMsg.factory.create();
  }

  public static DoubleMsg newDoubleMsg(double value) {
    return DoubleMsg.factory.create(value);
  }

  public static LongMsg newLongMsg() {
    return LongMsg.factory.create();
  }

  public static LongMsg newLongMsg(long value) {
    return LongMsg.factory.create(value);
  }

  /** The array is empty until its {@code init} is called. */
  public static <T> GSVertexArray<T> newGSVertexArray(Class<T> itemClass) {
    return VertexArray.of(itemClass);
  }

  public static MessageInBuffer newMessageInBuffer() {
    return new Batch();
  }
}
