package com.alibaba.graphscope.internal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.alibaba.graphscope.internal.fragment.EdgeLists;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class MemoryTest {
  private static final long GIB = 1L << 30;

  @Test
  void readsAnywhereInAnArrayOfFiveGibibytes(@org.junit.jupiter.api.io.TempDir Path folder)
      throws IOException {
    long[] places = {0, GIB - 8, GIB, 2 * GIB - 8, 2 * GIB, 4 * GIB + 16, 5 * GIB - 8};
    try (var sparse = new java.io.RandomAccessFile(folder.resolve("array").toFile(), "rw")) {
      for (long place : places) {
        sparse
            .getChannel()
            .write(
                ByteBuffer.allocate(8).order(ByteOrder.nativeOrder()).putLong(0, place / 8 + 1),
                place);
      }
      Memory memory =
          new Memory(
              (address, bytes) -> {
                try {
                  return sparse
                      .getChannel()
                      .map(java.nio.channels.FileChannel.MapMode.READ_ONLY, address, bytes);
                } catch (IOException error) {
                  throw new UncheckedIOException(error);
                }
              });
      Memory.View view = memory.view(0, 5 * GIB);
      for (long place : places) {
        assertEquals(place / 8 + 1, view.longAt(place / 8));
        assertEquals(place / 8 + 1, view.intAt(place / 4));
      }
      assertThrows(IndexOutOfBoundsException.class, () -> view.longAt(5 * GIB / 8));

      Side side = new Side(null, view, null, false, null, null);
      List<Long> across = EdgeLists.neighbours(side, GIB / 2 - 2, 4);
      assertEquals(List.of(GIB / 4, 0L, GIB / 4 + 1, 0L), across);
    }
  }

  @Test
  void refusesEveryReadOnceClosed() {
    Memory memory = new Memory((address, bytes) -> ByteBuffer.allocateDirect(bytes));
    Memory.View view = memory.view(0, 64);
    assertEquals(0, view.longAt(7));
    memory.close();
    assertThrows(IndexOutOfBoundsException.class, () -> view.longAt(0));
    assertThrows(IndexOutOfBoundsException.class, () -> view.intAt(0));
    assertThrows(IndexOutOfBoundsException.class, () -> view.unsignedByte(0));
    assertThrows(IndexOutOfBoundsException.class, () -> view.intWindowAt(0).get(0));
  }
}
