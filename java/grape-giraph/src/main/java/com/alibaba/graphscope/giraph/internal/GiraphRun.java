package com.alibaba.graphscope.giraph.internal;

import com.alibaba.graphscope.giraph.internal.formats.InputFormats;
import com.alibaba.graphscope.giraph.internal.formats.OutputFormats;
import com.alibaba.graphscope.giraph.internal.graph.InputEdges;
import com.alibaba.graphscope.giraph.internal.graph.ValueType;
import com.alibaba.graphscope.giraph.internal.graph.Vertices;
import com.alibaba.graphscope.giraph.internal.messages.Directory;
import com.alibaba.graphscope.giraph.internal.messages.Mailbox;
import com.alibaba.graphscope.giraph.internal.messages.Outbox;
import com.alibaba.graphscope.giraph.internal.messages.RequestType;
import com.alibaba.graphscope.internal.Cells;
import com.alibaba.graphscope.internal.Host;
import com.alibaba.graphscope.internal.Program;
import java.io.DataInput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.giraph.bsp.CentralizedServiceWorker;
import org.apache.giraph.conf.ImmutableClassesGiraphConfiguration;
import org.apache.giraph.edge.Edge;
import org.apache.giraph.graph.Computation;
import org.apache.giraph.graph.GraphState;
import org.apache.giraph.graph.Vertex;
import org.apache.giraph.graph.VertexMutations;
import org.apache.giraph.utils.UnsafeByteArrayInputStream;
import org.apache.giraph.utils.UnsafeByteArrayOutputStream;
import org.apache.giraph.utils.WritableUtils;
import org.apache.giraph.worker.WorkerContext;
import org.apache.hadoop.io.Writable;
import org.apache.hadoop.io.WritableComparable;
import org.slf4j.LoggerFactory;

/** A Giraph job on the round loop: PEval reads its input, and each IncEval is a superstep. */
final class GiraphRun implements Program {
  static final long INPUT_SUPERSTEP = -1;

  private final Host host;
  private final Settings settings;
  private final ImmutableClassesGiraphConfiguration conf;
  private final Vertices vertices;
  private final Directory directory;
  private final InputFormats input;
  private final OutputFormats output;
  private final Master master;
  private final WorkerContext workerContext;
  private final CentralizedServiceWorker service;
  private final List<ThreadState> threads = new ArrayList<>();
  private final List<Outbox> outboxes = new ArrayList<>();
  private final List<Writable> workerMessages = new ArrayList<>();
  private final Totals own = new Totals();
  private long superstep = INPUT_SUPERSTEP;
  private MasterDecision decision;
  private boolean hasStarted;
  private long startedAt;

  GiraphRun(Host host, Settings settings) throws Exception {
    this.host = host;
    this.settings = settings;
    conf = settings.conf;
    vertices = new Vertices(host, conf);
    directory = new Directory(host, conf, vertices);
    input = new InputFormats(host, settings);
    output = new OutputFormats(host, settings);
    for (int index = 0; index < Math.max(1, conf.getNumComputeThreads()); ++index) {
      outboxes.add(new Outbox(host, directory));
      threads.add(new ThreadState(host, conf, vertices, outboxes.get(index)));
    }
    Outbox toWorkers = new Outbox(host, directory);
    outboxes.add(toWorkers);

    Services services = new Services(host, settings);
    master = host.fid() == 0 ? new Master(settings, services) : null;
    workerContext = conf.createWorkerContext();
    service = services.forWorker(workerContext, directory, toWorkers, workerMessages);
    workerContext.setWorkerGlobalCommUsage(threads.get(0).reductions);
    workerContext.setupSuperstep(service);
  }

  @Override
  public boolean peval() throws Exception {
    Reductions reductions = threads.get(0).reductions;
    reductions.restart(host.allGather(master == null ? new byte[0] : master.initialize())[0]);
    if (host.totalCount() == 0) {
      input.read(directory, reductions);
    }
    return true;
  }

  @Override
  public boolean inceval() throws Exception {
    if (superstep == INPUT_SUPERSTEP) {
      begin();
    } else if (!decision.halt()) {
      receive();
    }
    if (!decision.halt()) {
      compute();
      conclude();
    }
    return !decision.halt();
  }

  private void begin() throws Exception {
    input.store(vertices);
    vertices.cutIntoChunks();
    for (Vertex vertex : vertices.existing()) {
      own.count(vertex, 1);
    }
    own.awake = own.vertices;
    indexInput();
    conclude();
    startApplication();
  }

  private void indexInput() throws Exception {
    if (host.totalCount() == 0) {
      List<Vertex> read = vertices.existing();
      host.inParallel(
          threads.size(),
          index -> {
            for (int at = index; at < read.size(); at += threads.size()) {
              InputEdges.index(read.get(at), vertices.ids);
            }
          });
    }
  }

  private void startApplication() throws Exception {
    hasStarted = decision.totals().vertices > 0 || superstep > 0;
    if (hasStarted) {
      workerContext.setGraphState(state());
      workerContext.preApplication();
    }
    startedAt = System.nanoTime();
  }

  private GraphState state() {
    Totals totals = decision.totals();
    return new GraphState(superstep, totals.vertices, totals.edges, settings.context);
  }

  /** Adds other workers' requests to what this one sent itself. */
  private void receive() throws IOException {
    Mailbox mailbox = threads.get(0).outgoing;
    WritableComparable id = conf.createVertexId();
    Writable message = mailbox.factory.newInstance();
    workerMessages.clear();
    for (byte[] block : host.arrived()) {
      for (var requests = new UnsafeByteArrayInputStream(block); !requests.endOfInput(); ) {
        int code = requests.readInt();
        if (code >= 0) {
          message.readFields(requests);
          mailbox.add(code, vertices.ids.read(code, id), message);
        } else if (RequestType.of(code) == RequestType.FOR_WORKER) {
          workerMessages.add(WritableUtils.readWritableObject(requests, conf));
        } else {
          id.readFields(requests);
          int slot = vertices.slotFor(id);
          if (RequestType.of(code) == RequestType.MESSAGE) {
            message.readFields(requests);
            mailbox.add(slot, id, message);
          } else {
            readMutation(RequestType.of(code), requests, vertices.mutationsOf(slot));
          }
        }
      }
    }
  }

  private void readMutation(RequestType type, DataInput content, VertexMutations into)
      throws IOException {
    if (type == RequestType.ADD_VERTEX) {
      into.addVertex(WritableUtils.readVertexFromDataInput(content, conf));
    } else if (type == RequestType.ADD_EDGE) {
      Edge edge = conf.createEdge();
      WritableUtils.readEdge(content, edge);
      into.addEdge(edge);
    } else if (type == RequestType.REMOVE_EDGES) {
      WritableComparable target = conf.createVertexId();
      target.readFields(content);
      into.removeEdge(target);
    } else {
      into.removeVertex();
    }
  }

  private void compute() throws Exception {
    for (ThreadState thread : threads) {
      thread.reductions.restart(decision.reductions());
      thread.swapMailboxes();
    }
    GraphState state = state();
    workerContext.setGraphState(state);
    workerContext.preSuperstep();
    Mailbox[] incoming = threads.stream().map(thread -> thread.incoming).toArray(Mailbox[]::new);
    host.inParallel(
        threads.size(),
        index -> {
          ThreadState thread = threads.get(index);
          Computation computation = conf.createComputation();
          computation.initialize(state, thread, service, thread.reductions);
          thread.run(computation, incoming, index);
        });
    workerContext.postSuperstep();

    vertices.mutations.clear();
    own.awake = own.messages = 0;
    threads.forEach(thread -> own.add(thread.totals));
    directory.forwardStrays(outboxes);
    outboxes.forEach(Outbox::flush);
  }

  /** Reports to the master, and takes its decision for the next superstep. */
  private void conclude() throws IOException {
    var report = new UnsafeByteArrayOutputStream();
    own.write(report);
    for (ThreadState thread : threads) {
      thread.reductions.report(report);
    }
    byte[][] parts = new byte[host.fnum()][0];
    parts[0] = report.toByteArray();
    byte[][] reports = host.exchange(parts);
    byte[] decided = master == null ? new byte[0] : master.conclude(superstep, reports).toBytes();
    decision = MasterDecision.of(host.allGather(decided)[0], conf);
    conf.updateSuperstepClasses(decision.classes());
    ++superstep;
  }

  @Override
  public byte[] save() throws IOException {
    var state = new UnsafeByteArrayOutputStream();
    state.writeLong(superstep);
    Checkpoint.writeBytes(decision.toBytes(), state);
    Checkpoint.saveVertices(vertices, state);
    for (ThreadState thread : threads) {
      Checkpoint.saveMessages(thread, vertices, state);
    }
    for (Writable part : writableParts()) {
      part.write(state);
    }
    return state.toByteArray();
  }

  @Override
  public void restore(byte[] saved) throws Exception {
    if (master != null) {
      master.initialize();
    }
    var state = new UnsafeByteArrayInputStream(saved);
    superstep = state.readLong();
    decision = MasterDecision.of(Checkpoint.readBytes(state), conf);
    conf.updateSuperstepClasses(decision.classes());
    Checkpoint.restoreVertices(vertices, conf, state);
    indexInput();
    for (ThreadState thread : threads) {
      Checkpoint.restoreMessages(thread, vertices, Checkpoint.readBytes(state));
    }
    startApplication();
    for (Writable part : writableParts()) {
      part.readFields(state);
    }
  }

  private List<Writable> writableParts() {
    List<Writable> parts = new ArrayList<>(master == null ? List.of() : master.state());
    parts.addAll(List.of(own, Checkpoint.savable(workerContext, WorkerContext.class)));
    return parts;
  }

  @Override
  public Output finish() throws Exception {
    if (master != null) {
      double seconds = (System.nanoTime() - startedAt) / 1e9;
      LoggerFactory.getLogger("giraph").info("{} supersteps took {} s", superstep, (float) seconds);
    }
    if (hasStarted) {
      workerContext.setGraphState(state());
      workerContext.postApplication();
    }
    output.write(vertices);
    return new Output(result());
  }

  /** The values by local id; or, if the vertices are no longer the graph's, with their ids. */
  private Map<String, Cells> result() throws IOException {
    List<Vertex> existing = vertices.existing();
    boolean areTheSame =
        existing.size() == vertices.firstMirror
            && Stream.of(vertices.bySlot).limit(vertices.firstMirror).allMatch(Objects::nonNull);
    ValueType type = ValueType.of(conf.getVertexValueClass());
    if (type == ValueType.OTHER && ValueType.isPrintable(conf.getVertexValueClass())) {
      type = ValueType.TEXT;
    }
    Cells values = new Cells(type.kind);
    for (Vertex vertex : existing) {
      type.add(vertex.getValue(), values);
    }
    if (host.sum(areTheSame ? 0 : 1) == 0) {
      return Map.of("values", values);
    }
    Cells ids = vertices.ids.newColumn();
    for (Vertex vertex : existing) {
      vertices.ids.addTo(ids, vertex.getId());
    }
    return Map.of("ids", ids, "values", values);
  }

  @Override
  public void abandon() throws IOException {
    output.abandon();
  }
}
