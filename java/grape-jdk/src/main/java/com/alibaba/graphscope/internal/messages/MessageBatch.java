package com.alibaba.graphscope.internal.messages;

import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.fragment.FragmentBase;
import com.alibaba.graphscope.internal.fragment.AbstractFragment;
import com.alibaba.graphscope.internal.fragment.LocalVertex;
import com.alibaba.graphscope.parallel.MessageInBuffer;
import java.nio.ByteBuffer;

/** One block of messages that arrived, read in place. Internal. */
public final class MessageBatch implements MessageInBuffer, MessageInBuffer.Factory {
  private ByteBuffer block = ByteBuffer.allocate(0);
  private boolean forVertices;

  void open(ByteBuffer messages, boolean areForVertices) {
    block = messages;
    forVertices = areForVertices;
  }

  @Override
  public MessageInBuffer create() {
    return new MessageBatch();
  }

  @Override
  public boolean getMessage(FragmentBase<?, Long> fragment, Vertex<Long> vertex, Object message) {
    if (!forVertices || !block.hasRemaining()) {
      return false;
    }
    LocalVertex.point(vertex, ((AbstractFragment<?>) fragment).ids.toShown(block.getInt()));
    MessageCodec.read(block, message);
    return true;
  }

  @Override
  public boolean getPureMessage(Object message) {
    if (forVertices || !block.hasRemaining()) {
      return false;
    }
    MessageCodec.read(block, message);
    return true;
  }
}
