package com.alibaba.graphscope.internal.messages;

import com.alibaba.graphscope.ds.EmptyType;
import com.alibaba.graphscope.parallel.message.DoubleMsg;
import com.alibaba.graphscope.parallel.message.LongMsg;
import com.alibaba.graphscope.parallel.message.PrimitiveMessage;
import com.alibaba.graphscope.stdcxx.FFIByteVector;
import com.alibaba.graphscope.stdcxx.StdString;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** A message is a tag, and then its value. */
final class MessageCodec {
  private static final byte EMPTY = 0;
  private static final byte LONG = 1;
  private static final byte DOUBLE = 2;
  private static final byte TEXT = 3;
  private static final byte BYTES = 4;
  private static final String[] NAMES = {
    "EmptyType", "LongMsg", "DoubleMsg", "StdString", "FFIByteVector"
  };

  private MessageCodec() {}

  /** At least as many bytes as {@link #write} needs. */
  static int mostBytes(Object message) {
    if (message instanceof FFIByteVector bytes) {
      return Math.toIntExact(5 + bytes.size());
    }
    boolean isText = message instanceof StdString || message instanceof CharSequence;
    return isText ? Math.toIntExact(5 + 3L * message.toString().length()) : 9;
  }

  static void write(Object message, ByteBuffer out) {
    if (message instanceof DoubleMsg real) {
      out.put(DOUBLE).putDouble(real.getData());
    } else if (message instanceof LongMsg whole) {
      out.put(LONG).putLong(whole.getData());
    } else if (message instanceof PrimitiveMessage<?> number) {
      write(number.getData(), out);
    } else if (message instanceof EmptyType) {
      out.put(EMPTY);
    } else if (message instanceof Double || message instanceof Float) {
      out.put(DOUBLE).putDouble(((Number) message).doubleValue());
    } else if (message instanceof Long || message instanceof Integer) {
      out.put(LONG).putLong(((Number) message).longValue());
    } else if (message instanceof FFIByteVector bytes) {
      out.put(BYTES).putInt((int) bytes.size()).put(bytes.asByteBuffer());
    } else if (message instanceof StdString || message instanceof CharSequence) {
      byte[] text = message.toString().getBytes(StandardCharsets.UTF_8);
      out.put(TEXT).putInt(text.length).put(text);
    } else {
      throw new IllegalArgumentException(
          "a " + nameOf(message) + " can't be sent; use one of " + Arrays.toString(NAMES));
    }
  }

  static void read(ByteBuffer in, Object message) {
    byte tag = in.get();
    if (message instanceof DoubleMsg real && (tag == DOUBLE || tag == LONG)) {
      real.setData(tag == DOUBLE ? in.getDouble() : in.getLong());
    } else if (message instanceof LongMsg whole && tag == LONG) {
      whole.setData(in.getLong());
    } else if (message instanceof PrimitiveMessage<?> number && takes(number, tag)) {
      fill(number, tag == DOUBLE ? (Number) in.getDouble() : (Number) in.getLong());
    } else if (message instanceof FFIByteVector bytes && tag == BYTES) {
      bytes.resize(in.getInt());
      in.get(bytes.asByteBuffer().array(), 0, (int) bytes.size());
    } else if (message instanceof StdString target && tag == TEXT) {
      byte[] text = new byte[in.getInt()];
      in.get(text);
      target.fromJavaString(new String(text, StandardCharsets.UTF_8));
    } else if (!(message instanceof EmptyType && tag == EMPTY)) {
      throw new IllegalArgumentException(
          "a " + NAMES[tag] + " arrived, and can't be read into a " + nameOf(message));
    }
  }

  private static boolean takes(PrimitiveMessage<?> message, byte tag) {
    return tag == LONG
        || tag == DOUBLE
            && (message.getData() instanceof Double || message.getData() instanceof Float);
  }

  @SuppressWarnings("unchecked")
  private static void fill(PrimitiveMessage<?> message, Number value) {
    PrimitiveMessage<Object> target = (PrimitiveMessage<Object>) message;
    if (target.getData() instanceof Long) {
      target.setData(value);
    } else if (target.getData() instanceof Integer) {
      target.setData(Math.toIntExact(value.longValue()));
    } else if (target.getData() instanceof Double) {
      target.setData(value.doubleValue());
    } else {
      target.setData(value.floatValue());
    }
  }

  private static String nameOf(Object message) {
    return message == null ? "null" : message.getClass().getSimpleName();
  }
}
