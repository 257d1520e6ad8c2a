package com.alibaba.graphscope.graphx.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.graphx.Edge;
import org.apache.spark.graphx.EdgeRDD;
import org.apache.spark.graphx.impl.EdgePartition;
import org.apache.spark.rdd.RDD;
import scala.Tuple2;

/** The ids and attributes of an RDD of vertices or of edges, in the order of its partitions. */
final class Rows {
  final long[] firstIds;
  final long[] secondIds;
  final Object[] attributes;

  private Rows(int count) {
    firstIds = new long[count];
    secondIds = new long[count];
    attributes = new Object[count];
  }

  static Rows ofVertices(RDD<Tuple2> rdd) {
    List<Tuple2> vertices = itemsOf(rdd);
    Rows rows = new Rows(vertices.size());
    Arrays.setAll(rows.firstIds, row -> (Long) vertices.get(row)._1());
    Arrays.setAll(rows.attributes, row -> vertices.get(row)._2());
    return rows;
  }

  /** Reads GraphX's own blocks, as the RDD itself would make an object of each edge. */
  static Rows ofEdges(EdgeRDD rdd) {
    List<EdgePartition> blocks =
        itemsOf((RDD<Tuple2>) rdd.partitionsRDD()).stream()
            .map(pair -> (EdgePartition) pair._2())
            .toList();
    int[] starts = new int[blocks.size() + 1];
    for (int block = 0; block < blocks.size(); ++block) {
      starts[block + 1] = Math.addExact(starts[block], blocks.get(block).size());
    }
    Rows rows = new Rows(starts[blocks.size()]);
    IntStream.range(0, blocks.size())
        .parallel()
        .forEach(at -> rows.fill(starts[at], blocks.get(at).iterator()));
    return rows;
  }

  private void fill(int first, scala.collection.Iterator<Edge> edges) {
    for (int row = first; edges.hasNext(); ++row) {
      Edge edge = edges.next();
      firstIds[row] = edge.srcId();
      secondIds[row] = edge.dstId();
      attributes[row] = edge.attr();
    }
  }

  private static <T> List<T> itemsOf(RDD<T> rdd) {
    List<T>[] parts = new List[rdd.getNumPartitions()];
    Shelf<List<T>[]> shelf = new Shelf<>(parts);
    rdd.toJavaRDD()
        .foreachPartition(
            items -> {
              List<T> part = new ArrayList<>();
              items.forEachRemaining(part::add);
              shelf.get()[TaskContext.getPartitionId()] = part;
            });
    return Stream.of(parts).flatMap(List::stream).toList();
  }

  /** Only the first, if all are equal numbers or the same object. */
  Object[] attributesOrTheOne() {
    Object first = attributes.length == 0 ? null : attributes[0];
    for (Object attribute : attributes) {
      if (attribute != first && !(first instanceof Number && first.equals(attribute))) {
        return attributes;
      }
    }
    return new Object[] {first};
  }
}
