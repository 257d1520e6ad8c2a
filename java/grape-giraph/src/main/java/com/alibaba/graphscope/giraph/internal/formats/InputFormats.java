package com.alibaba.graphscope.giraph.internal.formats;

import com.alibaba.graphscope.giraph.internal.Reductions;
import com.alibaba.graphscope.giraph.internal.Settings;
import com.alibaba.graphscope.giraph.internal.graph.Vertices;
import com.alibaba.graphscope.giraph.internal.messages.Directory;
import com.alibaba.graphscope.giraph.internal.messages.Outbox;
import com.alibaba.graphscope.giraph.internal.messages.RequestType;
import com.alibaba.graphscope.internal.Host;
import com.alibaba.graphscope.internal.Refusal;
import com.alibaba.graphscope.internal.apps.Reflection;
import java.io.IOException;
import java.util.List;
import org.apache.giraph.conf.GiraphConstants;
import org.apache.giraph.conf.ImmutableClassesGiraphConfiguration;
import org.apache.giraph.edge.CreateSourceVertexCallback;
import org.apache.giraph.edge.Edge;
import org.apache.giraph.graph.Vertex;
import org.apache.giraph.graph.VertexValueCombiner;
import org.apache.giraph.io.EdgeInputFormat;
import org.apache.giraph.io.EdgeReader;
import org.apache.giraph.io.GiraphInputFormat;
import org.apache.giraph.io.VertexInputFormat;
import org.apache.giraph.io.VertexReader;
import org.apache.giraph.io.filters.EdgeInputFilter;
import org.apache.giraph.io.filters.VertexInputFilter;
import org.apache.giraph.utils.UnsafeByteArrayInputStream;
import org.apache.giraph.utils.WritableUtils;
import org.apache.hadoop.io.WritableComparable;
import org.apache.hadoop.mapreduce.InputSplit;

/** Reads a job's input formats. Each worker reads some splits, and sends each vertex home. */
public final class InputFormats {
  private static final String SPLIT_BYTES = "mapreduce.input.fileinputformat.split.maxsize";

  private final Host host;
  private final Settings settings;
  private final ImmutableClassesGiraphConfiguration conf;

  public InputFormats(Host host, Settings settings) {
    this.host = host;
    this.settings = settings;
    conf = settings.conf;
  }

  public void read(Directory directory, Reductions reductions) throws Exception {
    int threads = conf.getNumInputSplitsThreads();
    int readers = threads * host.fnum();
    if (conf.hasVertexInputFormat()) {
      VertexInputFormat format = conf.createWrappedVertexInputFormat();
      format.checkInputSpecs(conf);
      readSplits(
          splits(format, "vertex_input_path", readers),
          directory,
          (split, outbox) -> readVertices(format, split, outbox, reductions));
    }
    if (conf.hasEdgeInputFormat()) {
      EdgeInputFormat format = conf.createWrappedEdgeInputFormat();
      format.checkInputSpecs(conf);
      readSplits(
          splits(format, "edge_input_path", readers),
          directory,
          (split, outbox) -> readEdges(format, split, outbox, reductions));
    }
  }

  /** Hadoop would cut local files every 32 MB only, and leave readers idle. */
  private List<InputSplit> splits(GiraphInputFormat format, String keyword, int readers)
      throws Exception {
    if (host.parameters().get(keyword) instanceof List<?> files) {
      long bytes = files.stream().mapToLong(name -> new java.io.File((String) name).length()).sum();
      long rounds = bytes / readers / (32 << 20) + 1;
      conf.setLong(SPLIT_BYTES, bytes / (rounds * readers) + 1);
    }
    return format.getSplits(settings.context, readers);
  }

  private interface SplitReader {
    void read(InputSplit split, Outbox outbox) throws Exception;
  }

  /** Workers take runs of splits, so that edges arrive in the order of the files. */
  private void readSplits(List<InputSplit> all, Directory directory, SplitReader reader)
      throws Exception {
    List<InputSplit> mine =
        all.subList(
            all.size() * host.fid() / host.fnum(), all.size() * (host.fid() + 1) / host.fnum());
    int threads = conf.getNumInputSplitsThreads();
    host.inParallel(
        threads,
        thread -> {
          Outbox outbox = new Outbox(host, directory);
          for (int at = thread; at < mine.size(); at += threads) {
            reader.read(mine.get(at), outbox);
          }
          outbox.flush();
        });
  }

  private void readVertices(
      VertexInputFormat format, InputSplit split, Outbox outbox, Reductions reductions)
      throws Exception {
    VertexInputFilter filter = conf.getVertexInputFilter();
    Class<?> edgeClass =
        Reflection.typeArguments(conf.getVertexInputFormatClass(), VertexInputFormat.class).get(2);
    boolean takesEdges = edgeClass == null || edgeClass.isAssignableFrom(conf.getEdgeValueClass());
    VertexReader reader = format.createVertexReader(split, settings.context);
    reader.setConf(conf);
    reader.initialize(split, settings.context);
    reader.setWorkerGlobalCommUsage(reductions);
    try {
      while (reader.nextVertex()) {
        host.checkRunning();
        Vertex vertex = reader.getCurrentVertex();
        vertex.setConf(conf);
        if (vertex.getValue() == null) {
          vertex.setValue(conf.createVertexValue());
        }
        if (!filter.dropVertex(vertex)) {
          expect(conf.getVertexIdClass(), vertex.getId(), "vertex ids");
          expect(conf.getVertexValueClass(), vertex.getValue(), "vertex values");
          if (!takesEdges && vertex.getNumEdges() > 0) {
            throw misfit("edge values", edgeClass, conf.getEdgeValueClass());
          }
          outbox.toVertex(
              RequestType.INPUT_VERTEX,
              vertex.getId(),
              output -> WritableUtils.writeVertexToDataOutput(output, vertex, conf));
        }
      }
    } finally {
      reader.close();
    }
  }

  private void readEdges(
      EdgeInputFormat format, InputSplit split, Outbox outbox, Reductions reductions)
      throws Exception {
    EdgeInputFilter filter = conf.getEdgeInputFilter();
    EdgeReader reader = format.createEdgeReader(split, settings.context);
    reader.setConf(conf);
    reader.initialize(split, settings.context);
    reader.setWorkerGlobalCommUsage(reductions);
    try {
      while (reader.nextEdge()) {
        host.checkRunning();
        WritableComparable source = reader.getCurrentSourceId();
        Edge edge = reader.getCurrentEdge();
        if (!filter.dropEdge(source, edge)) {
          expect(conf.getVertexIdClass(), source, "vertex ids");
          expect(conf.getEdgeValueClass(), edge.getValue(), "edge values");
          outbox.toVertex(
              RequestType.INPUT_EDGE, source, output -> WritableUtils.writeEdge(output, edge));
        }
      }
    } finally {
      reader.close();
    }
  }

  /** The bytes of another class would be read as nonsense. */
  private static void expect(Class<?> type, Object value, String role) {
    if (!type.isInstance(value)) {
      throw misfit(role, value == null ? Void.class : value.getClass(), type);
    }
  }

  private static Refusal misfit(String role, Class<?> given, Class<?> wanted) {
    return Refusal.invalid(
        "the input format's %s are %s, and the job's are %s; choose a format of those types"
            .formatted(role, given.getSimpleName(), wanted.getSimpleName()));
  }

  /** In the round after {@link #read}. All vertices come first, as edges may add to them. */
  public void store(Vertices vertices) throws IOException {
    WritableComparable id = conf.createVertexId();
    VertexValueCombiner combiner = conf.createVertexValueCombiner();
    CreateSourceVertexCallback creation =
        GiraphConstants.CREATE_EDGE_SOURCE_VERTICES_CALLBACK.newInstance(conf);
    Edge reused = conf.reuseEdgeObjects() ? conf.createEdge() : null;
    for (RequestType wanted : List.of(RequestType.INPUT_VERTEX, RequestType.INPUT_EDGE)) {
      if (!(wanted == RequestType.INPUT_VERTEX
          ? conf.hasVertexInputFormat()
          : conf.hasEdgeInputFormat())) {
        continue;
      }
      for (byte[] block : host.arrived()) {
        var input = new UnsafeByteArrayInputStream(block);
        while (!input.endOfInput() && input.readInt() == wanted.code()) {
          id.readFields(input);
          int slot = vertices.slotFor(id);
          if (wanted == RequestType.INPUT_VERTEX) {
            Vertex read = WritableUtils.readVertexFromDataInput(input, conf);
            vertices.bySlot[slot] = merged(vertices.bySlot[slot], read, combiner);
            continue;
          }
          Edge edge = reused == null ? conf.createEdge() : reused;
          WritableUtils.readEdge(input, edge);
          if (vertices.bySlot[slot] == null && creation.shouldCreateSourceVertex(id)) {
            vertices.bySlot[slot] = conf.createVertex();
            vertices.bySlot[slot].initialize(vertices.ids.copy(slot), conf.createVertexValue());
          }
          if (vertices.bySlot[slot] != null) {
            vertices.bySlot[slot].addEdge(edge);
          }
        }
      }
    }
  }

  private static Vertex merged(Vertex first, Vertex repeat, VertexValueCombiner combiner) {
    if (first == null) {
      return repeat;
    }
    combiner.combine(first.getValue(), repeat.getValue());
    for (Edge edge : (Iterable<Edge>) repeat.getEdges()) {
      first.addEdge(edge);
    }
    return first;
  }
}
