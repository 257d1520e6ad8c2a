package com.alibaba.graphscope.graphx.internal;

import com.alibaba.graphscope.graphx.internal.link.Engine;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.Partitioner;
import org.apache.spark.SparkContext;
import org.apache.spark.graphx.VertexRDD;
import org.apache.spark.rdd.RDD;
import scala.Tuple2;
import scala.reflect.ClassTag;

/** A graph's edges on the engine. A vertex's row is its place among the sorted ids. */
final class Topology {
  /**
   * The ends are in blocks. {@code ids} is null if all vertices have an edge, and there is just one
   * attribute if all edges have the same.
   */
  record Edges(long[] ids, long[][] sources, long[][] targets, Object[] attributes) {}

  /** The collector does not see the engine's memory, so older graphs are unloaded. */
  private static final int MOST_LOADED = 2;

  private static final Deque<Loaded> LOADED = new ArrayDeque<>();

  private record Loaded(
      Topology topology, boolean inDriver, Object handle, Object[] edgeAttributes) {}

  final SparkContext spark;
  private final Partitioner partitioner;
  private final Supplier<Edges> edges;
  private final Lazy<int[][]> rowsByPartition = new Lazy<>(this::partitionRows);
  private volatile long[] ids;

  Topology(SparkContext spark, Partitioner partitioner, Supplier<Edges> edges) {
    this.spark = spark;
    this.partitioner = partitioner;
    this.edges = edges;
  }

  /** Has the engine run a built-in algorithm on this graph. */
  Object ask(String verb, Object... arguments) {
    synchronized (Engine.class) {
      return send(loaded(false), verb, arguments);
    }
  }

  /** Has the engine run a call's functions on this graph, with the attributes of its edges. */
  void run(SparkCall call, String kind, boolean inDriver) {
    synchronized (Engine.class) {
      Loaded loaded = loaded(inDriver);
      call.edgeAttributes = loaded.edgeAttributes;
      send(loaded, "functions", kind, call);
    }
  }

  private static Object send(Loaded loaded, String verb, Object... arguments) {
    return Engine.ask(
        verb, Stream.concat(Stream.of(loaded.handle, caller()), Stream.of(arguments)).toArray());
  }

  private Loaded loaded(boolean wantsDriver) {
    boolean inDriver = wantsDriver || Engine.isInDriver();
    Loaded found =
        LOADED.stream()
            .filter(item -> item.topology == this && item.inDriver == inDriver)
            .findAny()
            .orElse(null);
    if (found == null) {
      if (LOADED.size() == MOST_LOADED) {
        Engine.ask("unload", LOADED.removeFirst().handle);
      }
      Edges all = edges.get();
      Object handle =
          Engine.ask(
              "load", inDriver, all.ids, all.sources, all.targets, all.attributes.length > 1);
      found = new Loaded(this, inDriver, handle, all.attributes);
      ids = (long[]) Engine.ask("ids", handle);
    }
    LOADED.remove(found);
    LOADED.addLast(found);
    return found;
  }

  long[] ids() {
    if (ids == null) {
      synchronized (Engine.class) {
        loaded(false);
      }
    }
    return ids;
  }

  /** By row. */
  Object[] attributesOf(VertexRDD vertices) {
    long[] sorted = ids();
    Object[] byRow = new Object[sorted.length];
    for (Tuple2 vertex : RddCollector.itemsOf((RDD<Tuple2>) vertices)) {
      byRow[Arrays.binarySearch(sorted, (Long) vertex._1())] = vertex._2();
    }
    return byRow;
  }

  VertexRDD vertexRdd(Object[] byRow, ClassTag tag) {
    return InProcessRDD.vertexRdd(rdd(byRow, row -> true), tag);
  }

  /** The chosen rows' ids and values, partitioned as Spark would have the vertices. */
  RDD rdd(Object[] byRow, IntPredicate chosen) {
    long[] sorted = ids();
    int[][] rows = rowsByPartition.get();
    return new InProcessRDD(
        spark,
        rows.length,
        partitioner,
        Tuple2.class,
        partition ->
            IntStream.of(rows[partition])
                .filter(chosen)
                .mapToObj(row -> new Tuple2<>(sorted[row], byRow[row]))
                .iterator());
  }

  private int[][] partitionRows() {
    IntStream.Builder[] parts = new IntStream.Builder[partitioner.numPartitions()];
    Arrays.setAll(parts, partition -> IntStream.builder());
    long[] sorted = ids();
    for (int row = 0; row < sorted.length; ++row) {
      parts[partitioner.getPartition(sorted[row])].add(row);
    }
    return Stream.of(parts).map(part -> part.build().toArray()).toArray(int[][]::new);
  }

  private static String caller() {
    String passing =
        "com\\.alibaba\\.graphscope\\.graphx\\..*|.*\\.graphx\\.(Pregel|GraphOps|Graph|impl\\.GraphImpl)\\$?";
    return Stream.of(new Throwable().getStackTrace())
        .filter(frame -> !frame.getClassName().matches(passing))
        .map(frame -> frame.getClassName().replaceFirst("\\$$", "") + "." + frame.getMethodName())
        .findFirst()
        .orElseThrow();
  }
}
