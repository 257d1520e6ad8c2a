package com.alibaba.graphscope.graphx.internal;

import java.io.IOException;
import java.io.Serializable;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkException;
import org.apache.spark.graphx.EdgeDirection;
import org.apache.spark.graphx.Graph;
import scala.Function1;
import scala.Function2;
import scala.Function3;
import scala.reflect.ClassTag;

/** Takes a graph out of Spark, has Python run the call, and puts the result back. Internal. */
public final class SparkPregel {
  /** Python's side. It returns null, or why the run failed. */
  private static volatile Function<Request, String> engine;

  /** The columns of the graph to load, and the app to run on it. */
  public record Request(
      String caller, double seconds, long[] ids, long[] sources, long[] targets, SparkCall call) {}

  private SparkPregel() {}

  public static void useEngine(Function<Request, String> runner) {
    engine = runner;
  }

  public static Graph run(
      Graph graph,
      Object initialMsg,
      int maxIterations,
      EdgeDirection activeDirection,
      Function3 vprog,
      Function1 sendMsg,
      Function2 mergeMsg,
      ClassTag attributeTag) {
    try {
      return run(
          graph,
          new Functions(vprog, sendMsg, mergeMsg, initialMsg, maxIterations, activeDirection),
          attributeTag);
    } catch (SparkException | IOException | ReflectiveOperationException error) {
      throw SparkPregel.<RuntimeException>undeclared(error);
    }
  }

  /** Scala declares no exceptions, and Java programs must compile against either Pregel. */
  private static <E extends Exception> E undeclared(Exception error) throws E {
    throw (E) error;
  }

  private static Graph run(Graph graph, Functions functions, ClassTag attributeTag)
      throws SparkException, IOException, ReflectiveOperationException {
    long started = System.nanoTime();
    SparkContext spark = graph.vertices().sparkContext();
    if (engine == null || !spark.isLocal()) {
      throw new SparkException(
          "Grapeshot's Pregel runs under `grapeshot graphx` with a local master, and the master is "
              + spark.master()
              + "; use local[*], and --workers or --hosts for more machines");
    }
    Rows vertices = Rows.ofVertices(graph.vertices().cache());
    Rows edges = Rows.ofEdges(graph.edges());
    SparkCall call =
        new SparkCall(functions, vertices.attributes, edges.attributesOrTheOne(), true);
    double seconds = (System.nanoTime() - started) / 1e9;
    String failure =
        engine.apply(
            new Request(
                caller(), seconds, vertices.firstIds, edges.firstIds, edges.secondIds, call));
    if (failure != null) {
      throw new SparkException(failure);
    }
    return withAttributes(graph, vertices, attributeTag);
  }

  private static String caller() {
    return Stream.of(new Throwable().getStackTrace())
        .filter(
            frame ->
                !frame.getClassName().matches(".*\\.(SparkPregel|graphx\\.(Pregel|GraphOps)\\$?)"))
        .map(frame -> frame.getClassName().replaceFirst("\\$$", "") + "." + frame.getMethodName())
        .findFirst()
        .orElseThrow();
  }

  private static Graph withAttributes(Graph graph, Rows vertices, ClassTag tag)
      throws ReflectiveOperationException {
    Map<Long, Object> byId = new HashMap<>(2 * vertices.firstIds.length);
    for (int row = 0; row < vertices.firstIds.length; ++row) {
      byId.put(vertices.firstIds[row], vertices.attributes[row]);
    }
    // By reflection, as the class of its last parameter differs between Scala's versions.
    Method mapVertices =
        Stream.of(Graph.class.getMethods())
            .filter(method -> method.getName().equals("mapVertices"))
            .findFirst()
            .orElseThrow();
    Graph result =
        ((Graph) mapVertices.invoke(graph, new Lookup(new Shelf<>(byId)), tag, null)).cache();
    result.vertices().count();
    return result;
  }

  private record Lookup(Shelf<Map<Long, Object>> shelf)
      implements Function2<Object, Object, Object>, Serializable {
    @Override
    public Object apply(Object id, Object old) {
      return shelf.get().get(id);
    }
  }
}
