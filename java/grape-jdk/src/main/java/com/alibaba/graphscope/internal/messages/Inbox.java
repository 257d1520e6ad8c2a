package com.alibaba.graphscope.internal.messages;

import com.alibaba.graphscope.internal.Memory;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** The blocks that arrived for one round. Each is handed out once. */
public final class Inbox {
  private final Memory memory = new Memory();
  private final List<ByteBuffer> forVertices = new ArrayList<>();
  private final List<ByteBuffer> forFragment = new ArrayList<>();
  private int vertexBlocksTaken;
  private int fragmentBlocksTaken;

  /** Each buffer is an address and a length. */
  public Inbox(long[] buffers) {
    for (int i = 0; i < buffers.length; i += 2) {
      for (long at = buffers[i], end = at + buffers[i + 1]; at < end; ) {
        int header = memory.window(at, Integer.BYTES).getInt();
        (header > 0 ? forVertices : forFragment)
            .add(memory.window(at + Integer.BYTES, Math.abs(header)));
        at += Integer.BYTES + (long) Math.abs(header);
      }
    }
  }

  synchronized boolean take(MessageBatch batch, boolean ofVertices) {
    if (ofVertices
        ? vertexBlocksTaken == forVertices.size()
        : fragmentBlocksTaken == forFragment.size()) {
      return false;
    }
    batch.open(
        ofVertices ? forVertices.get(vertexBlocksTaken++) : forFragment.get(fragmentBlocksTaken++),
        ofVertices);
    return true;
  }

  /** Copies of the blocks that are for no vertex. */
  public Iterable<byte[]> copies() {
    return () ->
        forFragment.stream()
            .map(
                block -> {
                  byte[] bytes = new byte[block.remaining()];
                  block.get(0, bytes);
                  return bytes;
                })
            .iterator();
  }

  public void close() {
    memory.close();
  }
}
