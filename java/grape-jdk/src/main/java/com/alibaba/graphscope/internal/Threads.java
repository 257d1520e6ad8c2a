package com.alibaba.graphscope.internal;

import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.ds.VertexRange;
import com.alibaba.graphscope.internal.fragment.LocalVertex;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.function.LongUnaryOperator;

/** Runs work on an app's own executor. Internal. */
public final class Threads {
  private static final int SMALLEST_TASK = 64;
  private static final int LARGEST_TASK = 4096;

  private Threads() {}

  public static void forEachVertex(
      VertexRange<Long> range,
      int threads,
      ExecutorService executor,
      Function<Integer, BiConsumer<Vertex<Long>, Integer>> consumerFor) {
    AtomicLong next = new AtomicLong(range.beginValue());
    long begin = range.beginValue();
    long end = range.endValue();
    // Tasks start small, because hubs come first and a few of them can be much of the work.
    LongUnaryOperator taskEnd =
        id -> Math.min(end, id + Math.min(LARGEST_TASK, SMALLEST_TASK + (id - begin) / 16));
    AtomicBoolean interrupted = new AtomicBoolean();
    run(
        threads,
        executor,
        index -> {
          Integer thread = index;
          BiConsumer<Vertex<Long>, Integer> consumer = consumerFor.apply(thread);
          LocalVertex vertex = new LocalVertex(0);
          for (long id; !interrupted.get() && (id = next.getAndUpdate(taskEnd)) < end; ) {
            for (long stop = taskEnd.applyAsLong(id); id < stop; ++id) {
              vertex.id = id;
              consumer.accept(vertex, thread);
            }
          }
        },
        interrupted);
  }

  /** Waits for all tasks even if one fails, so that none outlives the round. */
  public static void run(int threads, ExecutorService executor, IntConsumer task) {
    run(threads, executor, task, new AtomicBoolean());
  }

  private static void run(
      int threads, ExecutorService executor, IntConsumer task, AtomicBoolean interrupted) {
    if (threads < 1) {
      throw new IllegalArgumentException("the number of threads must be 1 or more, got " + threads);
    }
    List<Future<?>> futures = new ArrayList<>();
    for (int i = 0; i < threads; ++i) {
      int index = i;
      futures.add(executor.submit(() -> task.accept(index)));
    }
    Throwable failure = null;
    for (Future<?> future : futures) {
      for (boolean isOver = false; !isOver; ) {
        try {
          future.get();
          isOver = true;
        } catch (ExecutionException error) {
          failure = failure == null ? error.getCause() : failure;
          isOver = true;
        } catch (InterruptedException error) {
          failure = error;
          interrupted.set(true);
        }
      }
    }
    if (failure instanceof Error error) {
      throw error;
    }
    if (failure != null) {
      throw failure instanceof RuntimeException error ? error : new IllegalStateException(failure);
    }
  }
}
