package com.alibaba.graphscope.stdcxx;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;

/** Bytes that can grow, for messages of any form. */
public final class FFIByteVector {
  public static final Factory factory = FFIByteVector::new;
  private byte[] bytes = new byte[0];
  private int size;

  /** Makes an empty vector. */
  public interface Factory {
    FFIByteVector create();
  }

  public long size() {
    return size;
  }

  public void clear() {
    size = 0;
  }

  /** New bytes are zero. */
  public void resize(long newSize) {
    int wanted = Math.toIntExact(newSize);
    if (wanted > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(wanted, 2 * bytes.length));
    }
    if (wanted > size) {
      Arrays.fill(bytes, size, wanted, (byte) 0);
    }
    size = wanted;
  }

  public byte get(long index) {
    return bytes[(int) Objects.checkIndex(index, size)];
  }

  public void set(long index, byte value) {
    bytes[(int) Objects.checkIndex(index, size)] = value;
  }

  public void add(byte value) {
    resize(size + 1L);
    bytes[size - 1] = value;
  }

  /** A view of the content, until the size next changes. */
  public ByteBuffer asByteBuffer() {
    return ByteBuffer.wrap(bytes, 0, size);
  }
}
