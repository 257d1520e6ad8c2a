package com.alibaba.graphscope.utils;

import com.alibaba.graphscope.ds.EmptyType;
import com.alibaba.graphscope.ds.GSVertexArray;
import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.internal.fragment.LocalVertex;
import com.alibaba.graphscope.internal.fragment.VertexArray;
import com.alibaba.graphscope.internal.messages.MessageBatch;
import com.alibaba.graphscope.parallel.MessageInBuffer;
import com.alibaba.graphscope.parallel.message.DoubleMsg;
import com.alibaba.graphscope.parallel.message.LongMsg;
import com.alibaba.graphscope.parallel.message.PrimitiveMessage;
import com.alibaba.graphscope.stdcxx.StdString;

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

  /** A buffer that is also a factory of buffers, as GraphScope's releases differ in which it is. */
  @SuppressWarnings("unchecked")
  public static <T extends MessageInBuffer & MessageInBuffer.Factory> T newMessageInBuffer() {
    return (T) new MessageBatch();
  }

  public static <T> PrimitiveMessage<T> newPrimitiveMsg(Class<T> type) {
    return new PrimitiveMessage<>(type);
  }

  public static PrimitiveMessage<Double> newDoublePrimitiveMsg() {
    return newPrimitiveMsg(Double.class);
  }

  public static PrimitiveMessage<Long> newLongPrimitiveMsg() {
    return newPrimitiveMsg(Long.class);
  }

  /** Local ids are always {@code Long}. */
  @SuppressWarnings("unchecked")
  public static <VID> Vertex<VID> newVertex(Class<? extends VID> type) {
    if (type != Long.class) {
      throw new IllegalArgumentException("local ids are Long, not " + type.getName());
    }
    return (Vertex<VID>) newVertexLong();
  }

  public static EmptyType createEmptyType() {
    return EmptyType.factory.create();
  }

  public static EmptyType.Factory getEmptyTypeFactory() {
    return EmptyType.factory;
  }

  public static StdString.Factory getStdStringFactory() {
    return StdString.factory;
  }
}
