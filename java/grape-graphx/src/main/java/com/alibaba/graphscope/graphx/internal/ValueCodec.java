package com.alibaba.graphscope.graphx.internal;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.ByteBuffer;
import org.apache.spark.SparkEnv;
import org.apache.spark.serializer.DeserializationStream;
import org.apache.spark.serializer.JavaSerializer;
import org.apache.spark.serializer.SerializationStream;
import org.apache.spark.serializer.Serializer;

/**
 * Attributes and messages as bytes. Boxed numbers take a short way, and other objects go through
 * the job's serializer, or through Java's if that is null.
 */
record ValueCodec(Serializer serializer) {
  static final ValueCodec JAVA = new ValueCodec(null);
  private static final int OBJECT = 0;
  private static final int LONG = 1;
  private static final int DOUBLE = 2;
  private static final int INT = 3;
  private static final int OF_SERIALIZER = 4;

  static ValueCodec ofJob() {
    Serializer serializer = SparkEnv.get().serializer();
    return serializer instanceof JavaSerializer ? JAVA : new ValueCodec(serializer);
  }

  interface Receiver {
    void accept(int index, Object value);
  }

  /** Pairs of an index and a value. The serializer's stream comes first, after its length. */
  final class Writer {
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    private final ByteArrayOutputStream serialized = new ByteArrayOutputStream();
    private final ObjectOutputStream output;
    private SerializationStream objects;
    int count;

    Writer() throws IOException {
      output = new ObjectOutputStream(bytes);
    }

    void add(int index, Object value) throws IOException {
      ++count;
      output.writeInt(index);
      if (value instanceof Long number) {
        output.writeByte(LONG);
        output.writeLong(number);
      } else if (value instanceof Double number) {
        output.writeByte(DOUBLE);
        output.writeDouble(number);
      } else if (value instanceof Integer number) {
        output.writeByte(INT);
        output.writeInt(number);
      } else if (serializer == null || value == null) {
        output.writeByte(OBJECT);
        output.writeObject(value);
      } else {
        output.writeByte(OF_SERIALIZER);
        objects = objects != null ? objects : serializer.newInstance().serializeStream(serialized);
        objects.writeObject(value, ClassTags.ANY);
      }
    }

    int size() {
      return bytes.size() + serialized.size();
    }

    byte[] finish() throws IOException {
      output.writeInt(-1);
      output.close();
      if (objects != null) {
        objects.close();
      }
      return ByteBuffer.allocate(Integer.BYTES + size())
          .putInt(serialized.size())
          .put(serialized.toByteArray())
          .put(bytes.toByteArray())
          .array();
    }
  }

  void read(byte[] bytes, Receiver receiver) throws IOException, ClassNotFoundException {
    int length = ByteBuffer.wrap(bytes).getInt();
    int rest = Integer.BYTES + length;
    // Java's stream looks classes up in the loader of its caller, which has the user's jar too.
    try (var input =
            new ObjectInputStream(new ByteArrayInputStream(bytes, rest, bytes.length - rest));
        DeserializationStream objects =
            length == 0
                ? null
                : serializer
                    .newInstance()
                    .deserializeStream(new ByteArrayInputStream(bytes, Integer.BYTES, length))) {
      for (int index; (index = input.readInt()) >= 0; ) {
        Object value =
            switch (input.readByte()) {
              case LONG -> input.readLong();
              case DOUBLE -> input.readDouble();
              case INT -> input.readInt();
              case OBJECT -> input.readObject();
              default -> objects.readObject(ClassTags.ANY);
            };
        receiver.accept(index, value);
      }
    }
  }

  Object[] readAll(byte[] bytes, int count) throws IOException, ClassNotFoundException {
    Object[] values = new Object[count];
    read(bytes, (index, value) -> values[index] = value);
    return values;
  }

  byte[] writeAll(Object... values) throws IOException {
    Writer writer = new Writer();
    for (int index = 0; index < values.length; ++index) {
      writer.add(index, values[index]);
    }
    return writer.finish();
  }
}
