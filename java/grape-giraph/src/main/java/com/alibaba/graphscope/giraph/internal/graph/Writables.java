package com.alibaba.graphscope.giraph.internal.graph;

import com.alibaba.graphscope.internal.Refusal;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import org.apache.hadoop.io.Writable;

/** Writables as the portable bytes that Hadoop's own streams give. */
final class Writables {
  private Writables() {}

  static byte[] bytesOf(Writable value) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    value.write(new DataOutputStream(bytes));
    return bytes.toByteArray();
  }

  static void readWhole(byte[] bytes, Writable into, String origin) {
    ByteArrayInputStream stream = new ByteArrayInputStream(bytes);
    String problem;
    try {
      into.readFields(new DataInputStream(stream));
      problem = stream.available() == 0 ? null : "bytes are left over";
    } catch (IOException error) {
      problem = error.toString();
    }
    if (problem != null) {
      throw Refusal.invalid(
          "%s holds no %s (%s); load the graph with a format for that class"
              .formatted(origin, into.getClass().getName(), problem));
    }
  }
}
