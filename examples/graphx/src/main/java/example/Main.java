package example;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.graphx.Edge;
import org.apache.spark.graphx.EdgeDirection;
import org.apache.spark.graphx.Graph;
import org.apache.spark.graphx.Pregel;
import org.apache.spark.graphx.lib.ConnectedComponents;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;
import scala.reflect.ClassTag;

/**
 * A plain GraphX program: {@code EDGES OUTPUT [SOURCE]}. It writes the distances from the source,
 * or without one the connected components. A line of EDGES is two ids and a weight.
 */
public final class Main {
  private static final ClassTag<Double> DOUBLE =
      scala.reflect.ClassTag$.MODULE$.apply(Double.class);

  private Main() {}

  public static void main(String[] arguments) throws IOException {
    try (var spark = new JavaSparkContext(new SparkConf().setAppName("example"))) {
      JavaRDD<Edge<Double>> edges = spark.textFile(arguments[0]).map(Main::parse);
      Graph<Double, Double> graph =
          arguments.length > 2 ? withSource(edges, Long.parseLong(arguments[2])) : plain(edges);
      graph.vertices().count();
      graph.edges().count();

      long started = System.nanoTime();
      Graph<?, Double> result =
          arguments.length > 2 ? distances(graph) : ConnectedComponents.run(graph, DOUBLE, DOUBLE);
      result.vertices().count();
      System.out.printf("The algorithm took %.3f s%n", (System.nanoTime() - started) / 1e9);
      List<String> lines = result.vertices().toJavaRDD().map(v -> v._1() + " " + v._2()).collect();
      Files.write(Path.of(arguments[1]), lines);
    }
  }

  private static Edge<Double> parse(String line) {
    String[] words = line.split(" ");
    return new Edge<>(Long.parseLong(words[0]), Long.parseLong(words[1]), Double.valueOf(words[2]));
  }

  private static Graph<Double, Double> plain(JavaRDD<Edge<Double>> edges) {
    StorageLevel memory = StorageLevel.MEMORY_ONLY();
    return Graph.fromEdges(edges.rdd(), Double.POSITIVE_INFINITY, memory, memory, DOUBLE, DOUBLE);
  }

  private static Graph<Double, Double> withSource(JavaRDD<Edge<Double>> edges, long source) {
    var spark = JavaSparkContext.fromSparkContext(edges.context());
    var start = spark.parallelize(List.of(new Tuple2<Object, Double>(source, 0.0)));
    StorageLevel memory = StorageLevel.MEMORY_ONLY();
    return Graph.apply(
        start.rdd(), edges.rdd(), Double.POSITIVE_INFINITY, memory, memory, DOUBLE, DOUBLE);
  }

  private static Graph<Double, Double> distances(Graph<Double, Double> graph) {
    return Pregel.apply(
        graph,
        Double.POSITIVE_INFINITY,
        Integer.MAX_VALUE,
        EdgeDirection.Out(),
        new PathFunctions.Update(),
        new PathFunctions.Offer(),
        new PathFunctions.Least(),
        DOUBLE,
        DOUBLE,
        DOUBLE);
  }
}
