package com.alibaba.graphscope.graphx.internal;

import com.alibaba.graphscope.graphx.internal.link.Engine;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkException;
import org.apache.spark.graphx.EdgeDirection;
import org.apache.spark.graphx.EdgeTriplet;
import org.apache.spark.graphx.Graph;
import org.apache.spark.graphx.TripletFields;
import org.apache.spark.storage.StorageLevel;
import scala.Function1;
import scala.Function2;
import scala.Function3;
import scala.Option;
import scala.reflect.ClassTag;

/** The calls of GraphX that the engine takes over. Null leaves a call to Spark. Internal. */
public final class Hooks {
  /** The numbers of arguments. A version of GraphX that adds one may mean something else by it. */
  private static final Map<String, Set<Integer>> KNOWN_FORMS =
      Map.of(
          "Pregel.apply",
          Set.of(10),
          "GraphLoader.edgeListFile",
          Set.of(6),
          "GraphImpl.fromExistingRDDs",
          Set.of(4),
          "ConnectedComponents.run",
          Set.of(3, 4),
          "PageRank.run",
          Set.of(5),
          "PageRank.runWithOptions",
          Set.of(6, 7),
          "TriangleCount.run",
          Set.of(3));

  private Hooks() {}

  /** The arguments are the method's own, which end with its class tags. */
  public static Object offer(String method, Object[] arguments) {
    if (!Engine.isConnected() || !KNOWN_FORMS.get(method).contains(arguments.length)) {
      return null;
    } else if (method.equals("GraphImpl.fromExistingRDDs")) {
      return InProcessRDD.routedGraph(arguments);
    } else if (method.equals("GraphLoader.edgeListFile")) {
      return edgeListFile(arguments);
    }
    Graph graph = (Graph) arguments[0];
    HeldGraph held = HeldGraph.behind(graph);
    SparkContext spark = held != null ? held.topology.spark : graph.vertices().sparkContext();
    if (!spark.isLocal() && !method.equals("Pregel.apply")) {
      return null;
    } else if (!spark.isLocal()) {
      throw Engine.undeclared(
          new SparkException(
              "Grapeshot runs Pregel with a local master, and the master is "
                  + spark.master()
                  + "; use local[*], and --workers or --hosts for more machines"));
    }
    return switch (method) {
      case "Pregel.apply" -> pregel(graph, arguments);
      case "ConnectedComponents.run" -> components(graph, arguments);
      case "TriangleCount.run" -> triangles(graph, (ClassTag) arguments[2]);
      default -> ranks(graph, arguments);
    };
  }

  private static Graph edgeListFile(Object[] arguments) {
    SparkContext spark = (SparkContext) arguments[0];
    EdgeList list =
        EdgeList.read(spark, (String) arguments[1], (boolean) arguments[2], (int) arguments[3]);
    return list == null
        ? null
        : HeldGraph.ofFile(spark, list, (StorageLevel) arguments[4], (StorageLevel) arguments[5])
            .graph;
  }

  private static Graph pregel(Graph graph, Object[] arguments) {
    Functions functions =
        new Functions(
            (Function3) arguments[4],
            (Function1) arguments[5],
            (Function2) arguments[6],
            arguments[1],
            (int) arguments[2],
            (EdgeDirection) arguments[3]);
    Closures closures = Closures.of(functions);
    if (closures == null) {
      return null;
    }
    HeldGraph held = HeldGraph.withEdgeAttributes(graph);
    SparkCall call = held.run("Pregel", closures);
    return held.withAttributes(call.attributes, (ClassTag) arguments[7], (ClassTag) arguments[8])
        .graph;
  }

  private static Graph components(Graph graph, Object[] arguments) {
    if (arguments[1] instanceof Integer iterations && iterations != Integer.MAX_VALUE) {
      return null; // Pregel gives the labels as they stand after so many rounds
    }
    HeldGraph held = HeldGraph.of(graph);
    long[] labels = (long[]) held.topology.ask("components");
    return held.withAttributes(
            boxed(labels.length, row -> labels[row]),
            ClassTags.LONG,
            (ClassTag) arguments[arguments.length - 1])
        .graph;
  }

  private static Graph triangles(Graph graph, ClassTag edgeTag) {
    HeldGraph held = HeldGraph.of(graph);
    long[] counts = (long[]) held.topology.ask("triangles");
    return held.withAttributes(
            boxed(counts.length, row -> (int) counts[row]), ClassTags.INT, edgeTag)
        .graph;
  }

  private static Graph ranks(Graph graph, Object[] arguments) {
    int rounds = (int) arguments[1];
    double reset = (double) arguments[2];
    boolean isPersonalized = arguments[3] instanceof Option source && source.isDefined();
    if (isPersonalized || rounds <= 0 || !(reset >= 0 && reset <= 1)) {
      return null;
    }
    HeldGraph held = HeldGraph.of(graph);
    double[] ranks = (double[]) held.topology.ask("ranks", rounds, 1 - reset);
    double total = Boolean.FALSE.equals(arguments[4]) ? 1 : Arrays.stream(ranks).sum();
    Object[] scaled = boxed(ranks.length, row -> ranks[row] * (ranks.length / total));
    return held.withAttributes(scaled, ClassTags.DOUBLE, ClassTags.DOUBLE)
        .withEdgesOf(() -> withShares(graph))
        .graph;
  }

  /** PageRank's result has on each edge the share of its source's rank that it carries. */
  private static Graph withShares(Graph graph) {
    Graph degrees = HeldGraph.joined(graph, graph.ops().outDegrees(), ClassTags.INT);
    return degrees.mapTriplets(new Share(), TripletFields.Src, ClassTags.DOUBLE);
  }

  private record Share() implements Function1<EdgeTriplet, Object>, Serializable {
    @Override
    public Object apply(EdgeTriplet edge) {
      return 1.0 / (int) edge.srcAttr();
    }
  }

  private static Object[] boxed(int count, IntFunction<Object> value) {
    Object[] values = new Object[count];
    Arrays.setAll(values, value);
    return values;
  }
}
