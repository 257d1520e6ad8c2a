package graphx;

import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.graphx.Edge;
import org.apache.spark.graphx.Graph;
import org.apache.spark.graphx.TripletFields;
import org.apache.spark.graphx.VertexRDD;
import org.apache.spark.graphx.lib.ConnectedComponents;
import org.apache.spark.graphx.lib.LabelPropagation;
import org.apache.spark.graphx.lib.PageRank;
import org.apache.spark.graphx.lib.ShortestPaths;
import org.apache.spark.storage.StorageLevel;
import org.apache.spark.util.LongAccumulator;
import scala.Function3;
import scala.Tuple2;
import scala.reflect.ClassTag;

/** A plain Spark program: {@code EDGES OUTPUT}. Writes lines of a scenario, an id and a result. */
public final class Scenarios {
  private static final ClassTag ANY = scala.reflect.ClassTag$.MODULE$.apply(Object.class);
  private static final List<String> LINES = new ArrayList<>();

  private Scenarios() {}

  public static void main(String[] arguments) throws IOException {
    try (var spark = new JavaSparkContext(new SparkConf().setAppName("scenarios"))) {
      var edges = spark.textFile(arguments[0], 2).map(Scenarios::parse);
      var vertices =
          edges
              .flatMap(edge -> List.of(edge.srcId(), edge.dstId(), 999L).iterator())
              .map(id -> new Tuple2<Object, Object>(id, List.of(3 * id)));
      StorageLevel memory = StorageLevel.MEMORY_ONLY();
      Graph graph = Graph.apply(vertices.rdd(), edges.rdd(), null, memory, memory, ANY, ANY);

      for (String direction : List.of("In", "Out", "Either", "Both")) {
        note(direction, gossip(graph, 5, direction, new Gossip.Hear()).vertices());
      }
      Graph once = gossip(graph.reverse(), 1, "Either", new Gossip.Hear());
      note("reversed", once.vertices());
      note(
          "once",
          graph.aggregateMessages(
              new Gossip.TellOnce(), new Gossip.Join(), TripletFields.All, ANY));
      note(
          "triplets",
          once.aggregateMessages(new Gossip.TellOnce(), new Gossip.Join(), TripletFields.All, ANY));
      note("components", ConnectedComponents.run(graph, ANY, ANY).vertices());
      note("labels", LabelPropagation.run(graph, 1, ANY).vertices());
      note("ranks", PageRank.runUntilConvergence(graph, 0.02, 0.15, ANY, ANY).vertices());
      var landmarks =
          scala.collection.immutable.Nil$.MODULE$
              .$colon$colon((Object) 1L)
              .$colon$colon((Object) 2L);
      note("paths", ShortestPaths.run(graph, landmarks, ANY).vertices());

      LongAccumulator calls = spark.sc().longAccumulator();
      note(
          "shared",
          gossip(graph, 1, "Out", new Shared(spark.broadcast(List.of(4L)), calls)).vertices());
      LINES.add("counted\t0\t" + (calls.value() > 0));
      try {
        gossip(graph, 1, "Out", new Shared(null, null)).vertices().count();
      } catch (Exception error) {
        LINES.add("failure\t0\t" + error.getClass() + error.getMessage().contains("NullPointer"));
      }
      Files.write(Path.of(arguments[1]), LINES);
    }
  }

  record Shared(Broadcast<List<Long>> value, LongAccumulator calls)
      implements Function3<Object, List<Long>, List<Long>, List<Long>>, Serializable {
    @Override
    public List<Long> apply(Object id, List<Long> heard, List<Long> news) {
      calls.add(1);
      return new Gossip.Hear().apply(id, value.value(), news);
    }
  }

  private static Edge<Object> parse(String line) {
    String[] words = line.split(" ");
    return new Edge<>(
        Long.parseLong(words[0]), Long.parseLong(words[1]), Integer.valueOf(words[2]));
  }

  private static Graph gossip(Graph graph, int iterations, String direction, Function3 vprog) {
    return graph
        .ops()
        .pregel(
            List.of(5L),
            iterations,
            Gossip.direction(direction),
            vprog,
            new Gossip.Tell(),
            new Gossip.Join(),
            ANY);
  }

  private static void note(String scenario, VertexRDD<?> vertices) {
    LINES.addAll(vertices.toJavaRDD().map(v -> scenario + "\t" + v._1() + "\t" + v._2()).collect());
  }
}
