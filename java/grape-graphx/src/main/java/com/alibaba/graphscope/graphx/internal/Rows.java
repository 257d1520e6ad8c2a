package com.alibaba.graphscope.graphx.internal;

import java.util.Arrays;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.graphx.Edge;
import org.apache.spark.rdd.RDD;
import scala.Tuple2;

/** The ids and attributes of an RDD of vertices or of edges, in the order of its partitions. */
final class Rows {
  long[] firstIds = new long[16];
  long[] secondIds = new long[16];
  Object[] attributes = new Object[16];
  private int count;

  static Rows of(RDD<?> rdd) {
    Rows[] parts = new Rows[rdd.getNumPartitions()];
    Shelf<Rows[]> shelf = new Shelf<>(parts);
    rdd.toJavaRDD()
        .foreachPartition(
            items -> {
              Rows part = new Rows();
              items.forEachRemaining(part::add);
              shelf.get()[TaskContext.getPartitionId()] = part;
            });

    Rows all = new Rows();
    all.resize(Math.toIntExact(Stream.of(parts).mapToLong(part -> part.count).sum()));
    for (Rows part : parts) {
      System.arraycopy(part.firstIds, 0, all.firstIds, all.count, part.count);
      System.arraycopy(part.secondIds, 0, all.secondIds, all.count, part.count);
      System.arraycopy(part.attributes, 0, all.attributes, all.count, part.count);
      all.count += part.count;
    }
    return all;
  }

  private void add(Object item) {
    if (count == attributes.length) {
      resize(Math.multiplyExact(2, count));
    }
    if (item instanceof Edge<?> edge) {
      firstIds[count] = edge.srcId();
      secondIds[count] = edge.dstId();
      attributes[count++] = edge.attr();
    } else {
      firstIds[count] = ((Tuple2<?, ?>) item)._1$mcJ$sp();
      attributes[count++] = ((Tuple2<?, ?>) item)._2();
    }
  }

  private void resize(int capacity) {
    firstIds = Arrays.copyOf(firstIds, capacity);
    secondIds = Arrays.copyOf(secondIds, capacity);
    attributes = Arrays.copyOf(attributes, capacity);
  }

  /** Only the first, if all are equal numbers or the same object. */
  Object[] attributesOrTheOne() {
    Object first = count == 0 ? null : attributes[0];
    for (Object attribute : attributes) {
      if (attribute != first && !(first instanceof Number && first.equals(attribute))) {
        return attributes;
      }
    }
    return new Object[] {first};
  }
}
