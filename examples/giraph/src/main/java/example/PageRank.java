package example;

import org.apache.giraph.graph.BasicComputation;
import org.apache.giraph.graph.Vertex;
import org.apache.hadoop.io.DoubleWritable;
import org.apache.hadoop.io.LongWritable;

/** PageRank for {@code rounds} rounds. The rank of a vertex without edges is not passed on. */
public class PageRank
    extends BasicComputation<LongWritable, DoubleWritable, DoubleWritable, DoubleWritable> {
  private static final double DAMPING = 0.85;
  private int rounds;

  @Override
  public void preSuperstep() {
    rounds = getConf().getInt("rounds", 10);
  }

  @Override
  public void compute(
      Vertex<LongWritable, DoubleWritable, DoubleWritable> vertex,
      Iterable<DoubleWritable> shares) {
    double received = 0;
    for (DoubleWritable share : shares) {
      received += share.get();
    }
    double even = 1.0 / getTotalNumVertices();
    double rank = getSuperstep() == 0 ? even : (1 - DAMPING) * even + DAMPING * received;
    vertex.getValue().set(rank);
    if (getSuperstep() < rounds) {
      sendMessageToAllEdges(vertex, new DoubleWritable(rank / vertex.getNumEdges()));
    } else {
      vertex.voteToHalt();
    }
  }
}
