package com.alibaba.graphscope.internal.messages;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * One thread's outgoing messages. They fill a block for each fragment, and JNI is crossed once for
 * each full block. A block starts with its length, negated if its messages are for no vertex.
 */
public final class Channel {
  private static final int BLOCK_BYTES = 32 << 10;

  /** Takes a block of {@code count} messages, which is filled again afterwards. */
  public interface Sink {
    void send(int fragment, ByteBuffer block, int bytes, int count);
  }

  private final Sink sink;
  private final ByteBuffer[] blocks; // two for each fragment
  private final int[] counts;

  Channel(int fragments, Sink sink) {
    this.sink = sink;
    blocks = new ByteBuffer[2 * fragments];
    counts = new int[2 * fragments];
  }

  /** {@code local} is the vertex's id on that fragment, or -1 for the fragment itself. */
  void put(int fragment, int local, Object message) {
    int slot = 2 * fragment + (local < 0 ? 1 : 0);
    int needed = Math.addExact(Integer.BYTES, MessageCodec.mostBytes(message));
    ByteBuffer block = blocks[slot];
    if (block == null || block.remaining() < needed) {
      flush(slot);
      if (block == null || block.remaining() < needed) {
        block =
            ByteBuffer.allocateDirect(Math.max(BLOCK_BYTES, Math.addExact(needed, Integer.BYTES)));
        blocks[slot] = block.order(ByteOrder.nativeOrder()).position(Integer.BYTES);
      }
    }
    int start = block.position();
    try {
      MessageCodec.write(message, local < 0 ? block : block.putInt(local));
    } catch (IllegalArgumentException error) {
      block.position(start);
      throw error;
    }
    ++counts[slot];
  }

  void flush() {
    for (int slot = 0; slot < blocks.length; ++slot) {
      flush(slot);
    }
  }

  private void flush(int slot) {
    if (counts[slot] == 0) {
      return;
    }
    ByteBuffer block = blocks[slot];
    int length = block.position() - Integer.BYTES;
    sink.send(
        slot / 2,
        block.putInt(0, slot % 2 == 0 ? length : -length),
        block.position(),
        counts[slot]);
    block.position(Integer.BYTES);
    counts[slot] = 0;
  }
}
