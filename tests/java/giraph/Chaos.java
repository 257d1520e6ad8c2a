package giraph;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.apache.giraph.aggregators.LongSumAggregator;
import org.apache.giraph.combiner.MessageCombiner;
import org.apache.giraph.edge.Edge;
import org.apache.giraph.edge.EdgeFactory;
import org.apache.giraph.edge.MutableEdge;
import org.apache.giraph.graph.AbstractComputation;
import org.apache.giraph.graph.Vertex;
import org.apache.giraph.io.formats.TextVertexInputFormat;
import org.apache.giraph.master.DefaultMasterCompute;
import org.apache.giraph.reducers.impl.MaxReduce;
import org.apache.giraph.worker.WorkerContext;
import org.apache.hadoop.io.LongWritable;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.io.Writable;
import org.apache.hadoop.mapreduce.InputSplit;
import org.apache.hadoop.mapreduce.TaskAttemptContext;

/**
 * Does seeded random things with all that a computation can do, and writes all that it sees into
 * its value. Nothing depends on the order of messages or of edges.
 */
public abstract class Chaos<In extends Writable, Out extends Writable>
    extends AbstractComputation<LongWritable, Text, LongWritable, In, Out> {
  private static final int IDS = 90;

  abstract Out message(long number);

  @Override
  public void compute(Vertex<LongWritable, Text, LongWritable> vertex, Iterable<In> messages)
      throws IOException {
    long id = vertex.getId().get();
    TreeMap<String, Integer> seen = new TreeMap<>();
    messages.forEach(message -> seen.merge("m" + message, 1, Integer::sum));
    for (Edge<LongWritable, LongWritable> edge : vertex.getEdges()) {
      seen.merge(edge.getTargetVertexId() + ":" + edge.getValue(), 1, Integer::sum);
    }
    Hooks hooks = getWorkerContext();
    List<Object> facts =
        List.of(
            getSuperstep(),
            getClass().getSimpleName(),
            getTotalNumVertices(),
            getTotalNumEdges(),
            getAggregatedValue("calls"),
            getAggregatedValue("ever"),
            getAggregatedValue("set"),
            getBroadcast("news"),
            hooks.calls,
            vertex.getNumEdges(),
            seen);
    vertex.setValue(new Text(vertex.getValue() + "" + facts));
    aggregate("calls", new LongWritable(1));
    aggregate("ever", new LongWritable(id));
    reduce("greatest", new LongWritable(id));

    var random = new SplittableRandom(getConf().getLong("seed", 0) + 1000 * id + getSuperstep());
    for (int action = 0; action < 2; ++action) {
      act(vertex, random.nextInt(14), new LongWritable(random.nextInt(IDS)));
    }
    if (random.nextInt(3) > 0) {
      vertex.voteToHalt();
    }
  }

  private void act(Vertex<LongWritable, Text, LongWritable> vertex, int action, LongWritable other)
      throws IOException {
    long id = vertex.getId().get();
    LongWritable near = new LongWritable((id + 1) % IDS);
    switch (action) {
      case 0, 1 -> sendMessageToAllEdges(vertex, message(id));
      case 2 -> {
        for (Edge<LongWritable, LongWritable> edge : vertex.getEdges()) {
          sendMessage(edge.getTargetVertexId(), message(edge.getValue().get()));
        }
      }
      case 3 -> sendMessageToMultipleEdges(List.of(other, near, other).iterator(), message(id));
      case 4 -> sendMessage(other, message(id));
      case 5 -> addVertexRequest(other, new Text("added"));
      case 6 -> removeVertexRequest(other);
      case 7 -> addEdgeRequest(other, EdgeFactory.create(near, new LongWritable(7)));
      case 8 -> removeEdgesRequest(new LongWritable((id + IDS - 1) % IDS), vertex.getId());
      case 9 -> vertex.addEdge(EdgeFactory.create(other, new LongWritable(9)));
      case 10 -> vertex.removeEdges(near);
      case 11 -> vertex.setEdgeValue(near, new LongWritable(11));
      case 12 -> {
        for (var edges = vertex.getMutableEdges().iterator(); edges.hasNext(); ) {
          MutableEdge<LongWritable, LongWritable> edge = edges.next();
          if (edge.getTargetVertexId().get() % 3 == 0) {
            edges.remove();
          } else {
            edge.setValue(new LongWritable(edge.getValue().get() + 100));
          }
        }
      }
      default -> vertex.getValue().set("(" + vertex.getEdgeValue(near) + ")" + vertex.getValue());
    }
  }

  public static class Numbers extends Chaos<LongWritable, LongWritable> {
    @Override
    LongWritable message(long number) {
      return new LongWritable(number);
    }
  }

  public static class ToWords extends Chaos<LongWritable, Text> {
    @Override
    Text message(long number) {
      return new Text("é" + number);
    }
  }

  public static class ToNumbers extends Chaos<Text, LongWritable> {
    @Override
    LongWritable message(long number) {
      return new LongWritable(-number);
    }
  }

  public static class Sum implements MessageCombiner<LongWritable, LongWritable> {
    @Override
    public void combine(LongWritable id, LongWritable into, LongWritable other) {
      into.set(into.get() + other.get());
    }

    @Override
    public LongWritable createInitialMessage() {
      return new LongWritable();
    }
  }

  /** Swaps the computation and the combiner, and halts at the superstep "halt". */
  public static class Master extends DefaultMasterCompute {
    @Override
    public void initialize() throws InstantiationException, IllegalAccessException {
      registerAggregator("calls", LongSumAggregator.class);
      registerAggregator("set", LongSumAggregator.class);
      registerPersistentAggregator("ever", LongSumAggregator.class);
    }

    @Override
    public void compute() {
      long step = getSuperstep();
      Object greatest = step == 0 ? null : getReduced("greatest");
      broadcast(
          "news", new Text(getTotalNumVertices() + "/" + getTotalNumEdges() + "/" + greatest));
      registerReducer("greatest", MaxReduce.LONG);
      setAggregatedValue(
          "set", new LongWritable(step + this.<LongWritable>getAggregatedValue("calls").get()));
      setComputation(step == 4 ? ToWords.class : step == 5 ? ToNumbers.class : Numbers.class);
      setMessageCombiner(List.of(2L, 3L, 6L).contains(step) ? Sum.class : null);
      if (step == getConf().getLong("halt", -1)) {
        haltComputation();
      }
    }
  }

  /** Notes the order of its hooks, and passes a message round the workers. */
  public static class Hooks extends WorkerContext {
    String calls = "";

    @Override
    public void write(java.io.DataOutput output) throws IOException {
      output.writeUTF(calls);
    }

    @Override
    public void readFields(java.io.DataInput input) throws IOException {
      calls = input.readUTF();
    }

    @Override
    public void preApplication() {
      calls = "A" + getTotalNumVertices();
    }

    @Override
    public void preSuperstep() {
      List<Writable> mail = getAndClearMessagesFromOtherWorkers();
      calls += "<" + getSuperstep() + mail.size();
      String expected = (getMyWorkerIndex() + getWorkerCount() - 1) % getWorkerCount() + "";
      if (!mail.stream().allMatch(message -> message.toString().equals(expected))) {
        throw new IllegalStateException("mail from " + mail);
      }
    }

    @Override
    public void postSuperstep() {
      calls = "" + calls.hashCode();
      sendMessageToWorker(
          new Text("" + getMyWorkerIndex()), (getMyWorkerIndex() + 1) % getWorkerCount());
    }

    @Override
    public void postApplication() {
      String folder = getContext().getConfiguration().get("farewells");
      try {
        if (folder != null) {
          java.nio.file.Files.writeString(
              java.nio.file.Path.of(folder, "" + getMyWorkerIndex()), calls + " " + getSuperstep());
        }
      } catch (IOException error) {
        throw new UncheckedIOException(error);
      }
    }
  }

  /** Has state that a checkpoint would leave out. */
  public static class Forgetful extends Master {
    int count;
  }

  /** Lines of an id, a value, and pairs of a neighbour and a weight. */
  public static class Format extends TextVertexInputFormat<LongWritable, Text, LongWritable> {
    @Override
    public TextVertexReader createVertexReader(InputSplit split, TaskAttemptContext context) {
      return new TextVertexReader() {
        @Override
        public boolean nextVertex() throws IOException, InterruptedException {
          return getRecordReader().nextKeyValue();
        }

        @Override
        public Vertex<LongWritable, Text, LongWritable> getCurrentVertex()
            throws IOException, InterruptedException {
          String[] words = getRecordReader().getCurrentValue().toString().split(" ");
          Vertex<LongWritable, Text, LongWritable> vertex = getConf().createVertex();
          vertex.initialize(number(words[0]), new Text(words[1]));
          for (int at = 2; at < words.length; at += 2) {
            vertex.addEdge(EdgeFactory.create(number(words[at]), number(words[at + 1])));
          }
          return vertex;
        }
      };
    }

    private static LongWritable number(String word) {
      return new LongWritable(Long.parseLong(word));
    }
  }
}
