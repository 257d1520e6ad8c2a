package example;

import org.apache.giraph.edge.Edge;
import org.apache.giraph.graph.BasicComputation;
import org.apache.giraph.graph.Vertex;
import org.apache.hadoop.io.DoubleWritable;
import org.apache.hadoop.io.LongWritable;

/** Distances from the vertex {@code source}. */
public class ShortestPaths
    extends BasicComputation<LongWritable, DoubleWritable, DoubleWritable, DoubleWritable> {
  private final DoubleWritable offer = new DoubleWritable();
  private long source;

  @Override
  public void preSuperstep() {
    source = getConf().getLong("source", 1);
  }

  @Override
  public void compute(
      Vertex<LongWritable, DoubleWritable, DoubleWritable> vertex,
      Iterable<DoubleWritable> offers) {
    double best = Double.POSITIVE_INFINITY;
    if (getSuperstep() == 0) {
      vertex.getValue().set(best);
      best = vertex.getId().get() == source ? 0 : best;
    }
    for (DoubleWritable offered : offers) {
      best = Math.min(best, offered.get());
    }
    if (best < vertex.getValue().get()) {
      vertex.getValue().set(best);
      for (Edge<LongWritable, DoubleWritable> edge : vertex.getEdges()) {
        offer.set(best + edge.getValue().get());
        sendMessage(edge.getTargetVertexId(), offer);
      }
    }
    vertex.voteToHalt();
  }
}
