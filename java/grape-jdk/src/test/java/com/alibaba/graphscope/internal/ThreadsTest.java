package com.alibaba.graphscope.internal;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.alibaba.graphscope.internal.fragment.IdRange;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLongArray;
import org.junit.jupiter.api.Test;

class ThreadsTest {
  @Test
  void visitsEachVertexOnce() {
    ExecutorService executor = Executors.newFixedThreadPool(3);
    for (int size : new int[] {0, 1, 64, 65, 200_003}) {
      AtomicLongArray visits = new AtomicLongArray(size);
      Threads.forEachVertex(
          new IdRange(7, 7 + size),
          3,
          executor,
          index -> (vertex, thread) -> visits.incrementAndGet(vertex.getValue().intValue() - 7));
      for (int i = 0; i < size; ++i) {
        assertEquals(1, visits.get(i));
      }
    }
    executor.shutdown();
  }
}
