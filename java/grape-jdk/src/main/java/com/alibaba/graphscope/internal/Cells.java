package com.alibaba.graphscope.internal;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.BitSet;

/** A column that an adapter fills for Python to read. Internal. */
public final class Cells {
  /** Python has an Arrow type for each name. */
  public enum Kind {
    NULL,
    BOOL,
    INT32,
    INT64,
    FLOAT32,
    FLOAT64,
    TEXT,
    BINARY
  }

  public final Kind kind;
  public int count;

  /** Each number, as a long or the bits of a double; or where each one's bytes end. */
  public long[] words = new long[16];

  private final BitSet nulls = new BitSet();
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

  public Cells(Kind kind) {
    this.kind = kind;
  }

  public void addLong(long value) {
    if (count == words.length) {
      words = Arrays.copyOf(words, Math.addExact(count, count / 2));
    }
    words[count++] = value;
  }

  public void addDouble(double value) {
    addLong(Double.doubleToRawLongBits(value));
  }

  public void addBytes(byte[] value, int length) {
    bytes.write(value, 0, length);
    addLong(bytes.size());
  }

  public void addText(String value) {
    byte[] encoded = value.getBytes(StandardCharsets.UTF_8);
    addBytes(encoded, encoded.length);
  }

  public void addNull() {
    nulls.set(count);
    addLong(bytes.size());
  }

  public byte[] bytes() {
    return bytes.toByteArray();
  }

  public int[] nullRows() {
    return nulls.stream().toArray();
  }
}
