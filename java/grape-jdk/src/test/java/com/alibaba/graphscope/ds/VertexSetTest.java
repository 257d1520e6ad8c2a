package com.alibaba.graphscope.ds;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Random;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class VertexSetTest {
  @Test
  void agreesWithATreeSet() {
    Random random = new Random(1);
    for (int trial = 0; trial < 200; ++trial) {
      long start = random.nextInt(200);
      int size = 1 + random.nextInt(300);
      VertexSet set = new VertexSet(start, start + size);
      TreeSet<Long> model = new TreeSet<>();
      for (int step = 0; step < 30; ++step) {
        long id = start + random.nextInt(size);
        boolean member = random.nextBoolean();
        assertEquals(model.contains(id), set.get(id));
        set.set(id, member);
        if (member) {
          model.add(id);
        } else {
          model.remove(id);
        }
        long from = start + random.nextInt(size);
        long to = from + random.nextLong(start + size - from + 1);
        assertEquals(model.subSet(from, to).isEmpty(), set.partialEmpty(from, to));
        assertEquals(model.isEmpty(), set.empty());
      }
    }
  }

  @Test
  void losesNothingBetweenThreads() {
    VertexSet set = new VertexSet(0, 1 << 18);
    java.util.stream.LongStream.range(0, 64)
        .parallel()
        .forEach(
            bit -> {
              for (long id = bit; id < 1 << 18; id += 64) {
                set.set(id);
              }
            });
    assertEquals(1 << 18, set.getBitSet().cardinality());
  }

  @Test
  void refusesAVertexOutsideItsRange() {
    assertThrows(IndexOutOfBoundsException.class, () -> new VertexSet(5, 10).set(10));
    assertThrows(IndexOutOfBoundsException.class, () -> new VertexSet(5, 10).get(4));
  }
}
