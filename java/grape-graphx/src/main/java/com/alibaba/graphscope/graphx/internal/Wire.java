package com.alibaba.graphscope.graphx.internal;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;

/** Attributes and messages as bytes: Java's serialization, with a short way for boxed numbers. */
final class Wire {
  private static final int OBJECT = 0;
  private static final int LONG = 1;
  private static final int DOUBLE = 2;
  private static final int INT = 3;

  private Wire() {}

  interface Receiver {
    void accept(int index, Object value);
  }

  /** Pairs of an index and a value. */
  static final class Writer extends ObjectOutputStream {
    private final ByteArrayOutputStream bytes;
    int count;

    /** Whether something was written that works only in Spark's own process. */
    boolean sawBroadcast;

    boolean sawAccumulator;

    Writer() throws IOException {
      this(new ByteArrayOutputStream());
    }

    private Writer(ByteArrayOutputStream bytes) throws IOException {
      super(bytes);
      this.bytes = bytes;
    }

    @Override
    protected void annotateClass(Class<?> type) {
      for (Class<?> parent = type; parent != null; parent = parent.getSuperclass()) {
        sawBroadcast |= parent.getName().equals("org.apache.spark.broadcast.Broadcast");
        sawAccumulator |= parent.getName().equals("org.apache.spark.util.AccumulatorV2");
      }
    }

    void add(int index, Object value) throws IOException {
      ++count;
      writeInt(index);
      if (value instanceof Long number) {
        writeByte(LONG);
        writeLong(number);
      } else if (value instanceof Double number) {
        writeByte(DOUBLE);
        writeDouble(number);
      } else if (value instanceof Integer number) {
        writeByte(INT);
        writeInt(number);
      } else {
        writeByte(OBJECT);
        writeObject(value);
      }
    }

    int size() {
      return bytes.size();
    }

    byte[] finish() throws IOException {
      writeInt(-1);
      flush();
      return bytes.toByteArray();
    }
  }

  static void read(byte[] bytes, Receiver receiver) throws IOException, ClassNotFoundException {
    // The stream looks classes up in the loader of its caller, which has the user's jar too.
    try (var input = new ObjectInputStream(new ByteArrayInputStream(bytes))) {
      for (int index; (index = input.readInt()) >= 0; ) {
        int tag = input.readByte();
        if (tag == LONG) {
          receiver.accept(index, input.readLong());
        } else if (tag == DOUBLE) {
          receiver.accept(index, input.readDouble());
        } else if (tag == INT) {
          receiver.accept(index, input.readInt());
        } else {
          receiver.accept(index, input.readObject());
        }
      }
    }
  }

  static Object[] readAll(byte[] bytes, int count) throws IOException, ClassNotFoundException {
    Object[] values = new Object[count];
    read(bytes, (index, value) -> values[index] = value);
    return values;
  }

  static byte[] writeAll(Object... values) throws IOException {
    try (Writer writer = new Writer()) {
      for (int index = 0; index < values.length; ++index) {
        writer.add(index, values[index]);
      }
      return writer.finish();
    }
  }
}
