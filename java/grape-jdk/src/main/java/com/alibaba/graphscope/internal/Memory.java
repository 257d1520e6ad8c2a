package com.alibaba.graphscope.internal;

import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.IntBuffer;
import java.nio.LongBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Views of native memory, which all end together. Internal.
 *
 * <p>A buffer holds under 2 GiB, so a view is a row of windows. Closing sets each window's limit to
 * 0, and the bounds check that every read has anyway then refuses it.
 */
public final class Memory {
  public static final int WINDOW_BITS = 30;
  private static final long WINDOW_MASK = (1L << WINDOW_BITS) - 1;

  interface Mapper {
    ByteBuffer map(long address, int bytes);
  }

  private final Mapper mapper;
  private final List<Buffer> windows = new ArrayList<>();
  private volatile boolean closed;

  public Memory() {
    this(Native::view);
  }

  Memory(Mapper mapper) {
    this.mapper = mapper;
  }

  public View view(long address, long bytes) {
    return new View(address, bytes);
  }

  public ByteBuffer window(long address, int bytes) {
    ByteBuffer window = bytes == 0 ? ByteBuffer.allocateDirect(0) : mapper.map(address, bytes);
    return tracked(window.order(ByteOrder.nativeOrder()));
  }

  private synchronized <B extends Buffer> B tracked(B window) {
    windows.add(window);
    return window;
  }

  public synchronized void close() {
    closed = true;
    windows.forEach(window -> window.limit(0));
  }

  public void checkOpen() {
    if (closed) {
      throw new IllegalStateException("the run is over, and its fragment and messages with it");
    }
  }

  /** An array of any length. Internal. */
  public final class View {
    private final ByteBuffer[] parts;
    private final IntBuffer[] intParts;
    private final LongBuffer firstLongs; // the short way, for the offsets of most graphs
    public final long bytes;

    private View(long address, long bytes) {
      this.bytes = bytes;
      parts = new ByteBuffer[(int) (bytes >>> WINDOW_BITS) + 1];
      for (int i = 0; i < parts.length; ++i) {
        long start = (long) i << WINDOW_BITS;
        // Windows overlap, so a run of under 1 GiB lies whole in the one where it starts.
        parts[i] = window(address + start, (int) Math.min(bytes - start, Integer.MAX_VALUE - 7));
      }
      intParts =
          Arrays.stream(parts).map(part -> tracked(part.asIntBuffer())).toArray(IntBuffer[]::new);
      firstLongs = tracked(parts[0].asLongBuffer());
    }

    ByteBuffer windowAt(long offset) {
      return parts[(int) (offset >>> WINDOW_BITS)];
    }

    /** A loop over this compiles to half the instructions of one over bytes. */
    public IntBuffer intWindowAt(long offset) {
      return intParts[(int) (offset >>> WINDOW_BITS)];
    }

    public static int within(long offset) {
      return (int) (offset & WINDOW_MASK);
    }

    int unsignedByte(long index) {
      return windowAt(index).get(within(index)) & 0xff;
    }

    public int intAt(long index) {
      return windowAt(index << 2).getInt(within(index << 2));
    }

    public long longAt(long index) {
      if (index >>> WINDOW_BITS - 3 == 0) {
        return firstLongs.get((int) index);
      }
      return windowAt(index << 3).getLong(within(index << 3));
    }

    /** Item {@code index} of text whose characters these are. */
    public String textAt(View offsets, long index) {
      return new String(bytesAt(offsets, index), StandardCharsets.UTF_8);
    }

    byte[] bytesAt(View offsets, long index) {
      long begin = offsets.longAt(index);
      byte[] text = new byte[Math.toIntExact(offsets.longAt(index + 1) - begin)];
      windowAt(begin).get(within(begin), text);
      return text;
    }
  }
}
