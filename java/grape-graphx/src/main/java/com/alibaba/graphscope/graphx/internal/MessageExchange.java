package com.alibaba.graphscope.graphx.internal;

import com.alibaba.graphscope.internal.Host;
import java.io.IOException;

/** Values for vertices on other fragments, which arrive in the next round. */
final class MessageExchange {
  private static final int BLOCK_BYTES = 1 << 20;

  private final Host host;
  private final ValueCodec codec;
  private final ValueCodec.Writer[] writers;

  MessageExchange(Host host, ValueCodec codec) {
    this.codec = codec;
    this.host = host;
    writers = new ValueCodec.Writer[host.fnum()];
  }

  void add(int fragment, int localThere, Object value) throws IOException {
    if (writers[fragment] == null) {
      writers[fragment] = codec.new Writer();
    }
    writers[fragment].add(localThere, value);
    if (writers[fragment].size() >= BLOCK_BYTES) {
      flush(fragment);
    }
  }

  void flush() throws IOException {
    for (int fragment = 0; fragment < writers.length; ++fragment) {
      flush(fragment);
    }
  }

  private void flush(int fragment) throws IOException {
    if (writers[fragment] != null) {
      byte[] block = writers[fragment].finish();
      host.send(fragment, block, block.length, writers[fragment].count);
      writers[fragment] = null;
    }
  }

  void receive(ValueCodec.Receiver receiver) throws IOException, ClassNotFoundException {
    for (byte[] block : host.arrived()) {
      codec.read(block, receiver);
    }
  }
}
