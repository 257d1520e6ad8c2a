package com.alibaba.graphscope.graphx.internal;

import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.IntFunction;
import org.apache.spark.Dependency;
import org.apache.spark.Partition;
import org.apache.spark.Partitioner;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.graphx.EdgeRDD;
import org.apache.spark.graphx.Graph;
import org.apache.spark.graphx.VertexRDD;
import org.apache.spark.graphx.impl.GraphImpl;
import org.apache.spark.rdd.RDD;
import scala.Option;
import scala.reflect.ClassTag;

/** An RDD whose items are already in this process. */
final class InProcessRDD extends RDD<Object> {
  private static final long serialVersionUID = 1;

  /** By the RDD of its blocks, whether vertices know which edge partitions need them. */
  private static final Map<RDD, Boolean> IS_ROUTED =
      Collections.synchronizedMap(new WeakHashMap<>());

  private final InProcessReference<IntFunction<Iterator>> items;
  private final transient Partitioner partitioner;

  InProcessRDD(
      SparkContext spark,
      int partitions,
      Partitioner partitioner,
      Class<?> item,
      IntFunction<Iterator> items) {
    super(
        JavaSparkContext.fromSparkContext(spark).parallelize(List.of(), partitions).rdd(),
        ClassTags.of(item));
    this.items = new InProcessReference<>(items);
    this.partitioner = partitioner;
  }

  @Override
  public Partition[] getPartitions() {
    return parentOf(this).partitions();
  }

  @Override
  public Option<Partitioner> partitioner() {
    return Option.apply(partitioner);
  }

  @Override
  public scala.collection.Iterator<Object> compute(Partition partition, TaskContext task) {
    return scala.collection.JavaConverters.asScalaIterator(items.get().apply(partition.index()));
  }

  /** It has no routing tables, which only a graph needs and which take a pass over the edges. */
  static VertexRDD vertexRdd(RDD pairs, ClassTag tag) {
    VertexRDD vertices = VertexRDD.apply(pairs, tag);
    IS_ROUTED.put(vertices.partitionsRDD(), false);
    return vertices;
  }

  /**
   * {@code GraphImpl.fromExistingRDDs} trusts the tables, so this adds them. Null if they exist.
   */
  static Graph routedGraph(Object[] arguments) {
    VertexRDD vertices = (VertexRDD) arguments[0];
    EdgeRDD edges = (EdgeRDD) arguments[1];
    if (IS_ROUTED.isEmpty() || isRouted(vertices.partitionsRDD())) {
      return null;
    }
    VertexRDD routed = vertices.withEdges(edges);
    IS_ROUTED.put(routed.partitionsRDD(), true);
    return GraphImpl.fromExistingRDDs(
        routed, edges, (ClassTag) arguments[2], (ClassTag) arguments[3]);
  }

  /** Blocks inherit the tables of their first parent, unless they were built from its rows. */
  private static boolean isRouted(RDD blocks) {
    RDD at = blocks;
    while (!IS_ROUTED.containsKey(at) && !(at instanceof VertexRDD) && parentOf(at) != null) {
      at = parentOf(at);
    }
    boolean routed = IS_ROUTED.getOrDefault(at, true);
    IS_ROUTED.put(blocks, routed);
    return routed;
  }

  /**
   * The first, or null. By reflection, as the type of the list differs between Scala's versions.
   */
  private static RDD parentOf(RDD rdd) {
    try {
      var all = (scala.collection.Seq<Dependency>) RDD.class.getMethod("dependencies").invoke(rdd);
      return all.isEmpty() ? null : all.head().rdd();
    } catch (ReflectiveOperationException error) {
      throw new IllegalStateException(error);
    }
  }
}
