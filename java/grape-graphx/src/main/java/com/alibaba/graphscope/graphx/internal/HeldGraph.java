package com.alibaba.graphscope.graphx.internal;

import com.alibaba.graphscope.graphx.internal.link.Engine;
import java.io.Serializable;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Collections;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.Partitioner;
import org.apache.spark.SparkContext;
import org.apache.spark.graphx.EdgeDirection;
import org.apache.spark.graphx.Graph;
import org.apache.spark.graphx.VertexRDD;
import org.apache.spark.rdd.RDD;
import org.apache.spark.storage.StorageLevel;
import scala.Function1;
import scala.Function2;
import scala.Function3;
import scala.Option;
import scala.reflect.ClassTag;

/**
 * A graph whose edges are held on the engine. It answers what concerns the vertices alone, and has
 * Spark build a graph of its own only when something else is asked.
 */
final class HeldGraph implements InvocationHandler {

  /** The graph of Spark's that was last moved, since programs often run several calls on one. */
  private static HeldGraph lastMoved;

  final Topology topology;

  /** What the program sees. */
  final Graph graph;

  /** Spark's graph with the right edges, and with any attributes on its vertices. */
  private final Lazy<Graph> shape;

  private final Lazy<VertexRDD> vertices;
  private final Lazy<Object[]> attributes;
  private final Lazy<Graph> onSpark;
  private final ClassTag vertexTag;
  private final ClassTag edgeTag;

  /** Whether the attributes of the topology's edges are this graph's. */
  private final boolean hasEdgeAttributes;

  /** From then on Spark answers all, or derived graphs would keep the lineage that it cut. */
  private volatile boolean isCheckpointed;

  private HeldGraph(
      Topology topology,
      Lazy<Graph> shape,
      Lazy<VertexRDD> vertices,
      Lazy<Object[]> attributes,
      Lazy<Graph> onSpark,
      ClassTag vertexTag,
      ClassTag edgeTag,
      boolean hasEdgeAttributes) {
    this.topology = topology;
    this.shape = shape;
    this.vertices = vertices;
    this.attributes =
        attributes != null ? attributes : new Lazy<>(() -> topology.attributesOf(vertices.get()));
    this.onSpark =
        onSpark != null
            ? onSpark
            : new Lazy<>(() -> joined(shape.get(), vertices.get(), vertexTag).cache());
    this.vertexTag = vertexTag;
    this.edgeTag = edgeTag;
    this.hasEdgeAttributes = hasEdgeAttributes;
    graph = GraphProxies.of(this, vertexTag, edgeTag);
  }

  /** As from {@code GraphLoader}: each vertex and each edge has the attribute 1. */
  static HeldGraph ofFile(
      SparkContext spark, EdgeList list, StorageLevel edgeLevel, StorageLevel vertexLevel) {
    Topology topology =
        new Topology(spark, new HashPartitioner(list.partitions().size()), list::edges);
    Lazy<Graph> shape =
        new Lazy<>(
            () ->
                Graph.fromEdges(
                        list.toRdd(spark), 1, edgeLevel, vertexLevel, ClassTags.INT, ClassTags.INT)
                    .cache());
    Lazy<Object[]> ones =
        new Lazy<>(() -> Collections.nCopies(topology.ids().length, (Object) 1).toArray());
    Lazy<VertexRDD> vertices =
        new Lazy<>(
            () ->
                shape.isMade()
                    ? shape.get().vertices()
                    : topology.vertexRdd(ones.get(), ClassTags.INT));
    return new HeldGraph(
        topology, shape, vertices, ones, shape, ClassTags.INT, ClassTags.INT, true);
  }

  /** Null for a graph of Spark's own. */
  static HeldGraph behind(Graph graph) {
    return (HeldGraph) GraphProxies.handlerOf(graph);
  }

  static HeldGraph of(Graph graph) {
    return behind(graph) != null ? behind(graph) : moved(graph);
  }

  static HeldGraph withEdgeAttributes(Graph graph) {
    HeldGraph held = of(graph);
    return held.hasEdgeAttributes ? held : moved(held.onSpark.get());
  }

  private static synchronized HeldGraph moved(Graph graph) {
    if (lastMoved == null || lastMoved.shape.get() != graph) {
      VertexRDD vertices = graph.vertices();
      vertices.cache();
      Topology topology =
          new Topology(
              vertices.sparkContext(),
              (Partitioner) vertices.partitioner().get(),
              () -> RddCollector.edgesOf(graph));
      Lazy<Graph> shape = new Lazy<>(() -> graph);
      lastMoved =
          new HeldGraph(
              topology,
              shape,
              new Lazy<>(() -> vertices),
              null,
              shape,
              ClassTags.ANY,
              ClassTags.ANY,
              true);
    }
    return lastMoved;
  }

  HeldGraph withAttributes(Object[] byRow, ClassTag newVertexTag, ClassTag newEdgeTag) {
    Lazy<VertexRDD> rdd = new Lazy<>(() -> topology.vertexRdd(byRow, newVertexTag));
    return new HeldGraph(
        topology,
        shape,
        rdd,
        new Lazy<>(() -> byRow),
        null,
        newVertexTag,
        newEdgeTag,
        hasEdgeAttributes);
  }

  /** The other graph has the same edges, with other attributes. */
  HeldGraph withEdgesOf(Supplier<Graph> other) {
    return withShape(other, false);
  }

  private HeldGraph withShape(Supplier<Graph> other, boolean keepsAttributes) {
    return new HeldGraph(
        topology,
        new Lazy<>(other),
        vertices,
        attributes,
        null,
        vertexTag,
        edgeTag,
        hasEdgeAttributes && keepsAttributes);
  }

  /** Cached as in Spark, so that a function that draws random numbers runs once. */
  private Graph withVertices(VertexRDD rdd, Object tag) {
    rdd.cache();
    return new HeldGraph(
            topology,
            shape,
            new Lazy<>(() -> rdd),
            null,
            null,
            (ClassTag) tag,
            edgeTag,
            hasEdgeAttributes)
        .graph;
  }

  SparkCall run(String kind, Closures closures) {
    boolean inDriver = closures.needsSpark();
    Object[] byRow = attributes.get().clone();
    SparkCall call = new SparkCall(closures, topology, byRow);
    topology.run(call, kind, inDriver);
    return call;
  }

  @Override
  public Object invoke(Object proxy, Method method, Object[] arguments) {
    isCheckpointed |= method.getName().equals("checkpoint");
    if (isCheckpointed) {
      return call(method, onSpark.get(), arguments);
    }
    Object answer =
        switch (method.getName()) {
          case "vertices" -> vertices.get();
          case "cache", "persist" -> graph; // all that it has is in memory
          case "unpersist", "unpersistVertices" -> unpersisted(method, arguments);
          case "partitionBy" ->
              withShape(() -> (Graph) call(method, shape.get(), arguments), true).graph;
          case "mapVertices" ->
              withVertices(
                  vertices.get().mapValues((Function2) arguments[0], (ClassTag) arguments[1]),
                  arguments[1]);
          case "outerJoinVertices" ->
              withVertices(
                  vertices
                      .get()
                      .leftJoin(
                          (RDD) arguments[0],
                          (Function3) arguments[1],
                          (ClassTag) arguments[2],
                          (ClassTag) arguments[3]),
                  arguments[3]);
          case "aggregateMessagesWithActiveSet" -> aggregated(arguments);
          default -> null;
        };
    return answer != null ? answer : call(method, onSpark.get(), arguments);
  }

  private Graph unpersisted(Method method, Object[] arguments) {
    if (vertices.isMade()) {
      vertices.get().unpersist((boolean) arguments[0]);
    }
    if (onSpark.isMade()) {
      call(method, onSpark.get(), arguments);
    }
    return graph;
  }

  /**
   * Only in the driver: sending all attributes to workers for one pass costs more than it saves.
   */
  private VertexRDD aggregated(Object[] arguments) {
    if (!Engine.isInDriver() || !hasEdgeAttributes || ((Option) arguments[3]).isDefined()) {
      return null;
    }
    Function2 mergeMsg = (Function2) arguments[1];
    Closures closures =
        Closures.of(
            new Functions(
                null, (Function1) arguments[0], mergeMsg, null, 1, EdgeDirection.Either()));
    if (closures == null || closures.hasAccumulator()) {
      return null;
    }
    SparkCall call = run("aggregateMessages", closures);
    RDD messages = topology.rdd(call.attributes, row -> call.hasReceived[row]);
    return vertices.get().aggregateUsingIndex(messages, mergeMsg, (ClassTag) arguments[4]);
  }

  /** The graph with these attributes on its vertices, and null on any others. */
  static Graph joined(Graph graph, RDD attributes, ClassTag tag) {
    // By reflection, as the class of its last parameter differs between Scala's versions.
    Method join =
        Stream.of(Graph.class.getMethods())
            .filter(method -> method.getName().equals("outerJoinVertices"))
            .findFirst()
            .orElseThrow();
    return (Graph) call(join, graph, attributes, new Joined(), tag, tag, null);
  }

  private record Joined() implements Function3<Object, Object, Option, Object>, Serializable {
    @Override
    public Object apply(Object id, Object old, Option found) {
      return found.isDefined() ? found.get() : null;
    }
  }

  private static Object call(Method method, Graph target, Object... arguments) {
    try {
      return method.invoke(target, arguments);
    } catch (ReflectiveOperationException error) {
      throw Engine.undeclared(
          error instanceof InvocationTargetException ? error.getCause() : error);
    }
  }
}
