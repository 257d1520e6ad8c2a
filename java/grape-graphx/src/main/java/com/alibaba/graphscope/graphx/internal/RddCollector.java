package com.alibaba.graphscope.graphx.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.graphx.Edge;
import org.apache.spark.graphx.Graph;
import org.apache.spark.graphx.impl.EdgePartition;
import org.apache.spark.rdd.RDD;
import scala.Tuple2;

/** Takes the content of Spark's RDDs, without serializing it. */
final class RddCollector {
  private RddCollector() {}

  /** Reads GraphX's own blocks, as the RDD itself would make an object of each edge. */
  static Topology.Edges edgesOf(Graph graph) {
    long[] ids =
        itemsOf((RDD<Tuple2>) graph.vertices()).stream()
            .mapToLong(vertex -> (Long) vertex._1())
            .toArray();
    List<EdgePartition> blocks =
        itemsOf((RDD<Tuple2>) graph.edges().partitionsRDD()).stream()
            .map(pair -> (EdgePartition) pair._2())
            .toList();
    int[] starts = new int[blocks.size() + 1];
    for (int block = 0; block < blocks.size(); ++block) {
      starts[block + 1] = Math.addExact(starts[block], blocks.get(block).size());
    }
    long[][] sources = new long[blocks.size()][];
    long[][] targets = new long[blocks.size()][];
    Object[] attributes = new Object[starts[blocks.size()]];
    IntStream.range(0, blocks.size())
        .parallel()
        .forEach(
            block -> {
              sources[block] = new long[blocks.get(block).size()];
              targets[block] = new long[blocks.get(block).size()];
              scala.collection.Iterator<Edge> edges = blocks.get(block).iterator();
              for (int row = 0; edges.hasNext(); ++row) {
                Edge edge = edges.next();
                sources[block][row] = edge.srcId();
                targets[block][row] = edge.dstId();
                attributes[starts[block] + row] = edge.attr();
              }
            });
    return new Topology.Edges(ids, sources, targets, allOrTheOne(attributes));
  }

  static <T> List<T> itemsOf(RDD<T> rdd) {
    List<T>[] parts = new List[rdd.getNumPartitions()];
    InProcessReference<List<T>[]> shared = new InProcessReference<>(parts);
    rdd.toJavaRDD()
        .foreachPartition(
            items -> {
              List<T> part = new ArrayList<>();
              items.forEachRemaining(part::add);
              shared.get()[TaskContext.getPartitionId()] = part;
            });
    return Stream.of(parts).flatMap(List::stream).toList();
  }

  /** Only the first, if all are equal numbers or the same object. */
  private static Object[] allOrTheOne(Object[] attributes) {
    Object first = attributes.length == 0 ? null : attributes[0];
    for (Object attribute : attributes) {
      if (attribute != first && !(first instanceof Number && first.equals(attribute))) {
        return attributes;
      }
    }
    return new Object[] {first};
  }
}
