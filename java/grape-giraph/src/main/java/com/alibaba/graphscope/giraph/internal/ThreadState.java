package com.alibaba.graphscope.giraph.internal;

import com.alibaba.graphscope.giraph.internal.graph.Ids;
import com.alibaba.graphscope.giraph.internal.graph.SlottedEdges;
import com.alibaba.graphscope.giraph.internal.graph.Vertices;
import com.alibaba.graphscope.giraph.internal.messages.CombiningMailbox;
import com.alibaba.graphscope.giraph.internal.messages.ListingMailbox;
import com.alibaba.graphscope.giraph.internal.messages.Mailbox;
import com.alibaba.graphscope.giraph.internal.messages.Outbox;
import com.alibaba.graphscope.giraph.internal.messages.PagePool;
import com.alibaba.graphscope.giraph.internal.messages.RequestType;
import com.alibaba.graphscope.internal.Host;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collections;
import java.util.Iterator;
import org.apache.giraph.comm.WorkerClientRequestProcessor;
import org.apache.giraph.conf.ImmutableClassesGiraphConfiguration;
import org.apache.giraph.edge.Edge;
import org.apache.giraph.graph.Computation;
import org.apache.giraph.graph.Vertex;
import org.apache.giraph.graph.VertexMutations;
import org.apache.giraph.graph.VertexResolver;
import org.apache.giraph.partition.Partition;
import org.apache.giraph.partition.PartitionOwner;
import org.apache.giraph.utils.WritableUtils;
import org.apache.giraph.worker.WorkerInfo;
import org.apache.hadoop.io.Writable;
import org.apache.hadoop.io.WritableComparable;

/** One compute thread: it runs a computation on its chunks, and takes what that sends. */
final class ThreadState
    implements WorkerClientRequestProcessor<WritableComparable, Writable, Writable> {
  final Outbox outbox;
  final Reductions reductions;
  Mailbox incoming;
  Mailbox outgoing;

  /** Of the last superstep. The counts of vertices and edges are changes. */
  Totals totals;

  private final ImmutableClassesGiraphConfiguration conf;
  private final Host host;
  private final Vertices vertices;
  private final PagePool pagePool = new PagePool();
  private int[] scratch = new int[0];
  private SlottedEdges currentEdges;

  ThreadState(
      Host host, ImmutableClassesGiraphConfiguration conf, Vertices vertices, Outbox outbox) {
    this.host = host;
    this.conf = conf;
    this.vertices = vertices;
    this.outbox = outbox;
    reductions = new Reductions(conf);
    outgoing = new ListingMailbox(vertices, pagePool);
  }

  void swapMailboxes() {
    Mailbox spare = incoming;
    incoming = outgoing;
    outgoing = Mailbox.prepare(spare, vertices, conf, conf.getOutgoingMessageClasses(), pagePool);
  }

  /** An empty one for the messages that the last superstep sent. */
  void renewOutgoing() {
    outgoing =
        Mailbox.prepare(outgoing, vertices, conf, conf.getIncomingMessageClasses(), pagePool);
    outgoing.restart();
  }

  /** Threads take the chunks in turn, which spreads the hubs, and makes runs repeat exactly. */
  void run(Computation computation, Mailbox[] all, int threadIndex) throws IOException {
    Mailbox.Delivery delivery = incoming.deliveryOf(all);
    VertexResolver resolver = conf.createVertexResolver();
    outgoing.restart();
    totals = new Totals();
    computation.preSuperstep();
    for (int chunk = threadIndex; chunk < vertices.chunkCount(); chunk += all.length) {
      boolean isBusy = vertices.isBusy[chunk];
      for (Mailbox mailbox : all) {
        isBusy |= mailbox.hasAnyIn(chunk);
      }
      if (isBusy) {
        delivery.open(chunk);
        long awakeBefore = totals.awake;
        int end = (int) Math.min(chunk + 1L << vertices.chunkBits, vertices.ids.count());
        for (int slot = chunk << vertices.chunkBits; slot < end; ++slot) {
          visit(slot, computation, delivery, resolver);
        }
        vertices.isBusy[chunk] = totals.awake > awakeBefore;
      }
    }
    computation.postSuperstep();
    if (outgoing instanceof CombiningMailbox combining) {
      combining.passOnToOwners(outbox);
    }
  }

  private void visit(
      int slot, Computation computation, Mailbox.Delivery delivery, VertexResolver resolver)
      throws IOException {
    Vertex vertex = vertices.bySlot[slot];
    boolean hasMessages = delivery.has(slot);
    VertexMutations changes = vertices.mutations.isEmpty() ? null : vertices.mutations.get(slot);
    if (!hasMessages && changes == null && (vertex == null || vertex.isHalted())) {
      return;
    }
    host.checkRunning();
    Iterable<Writable> messages = hasMessages ? delivery.take(slot) : Collections.emptyList();
    totals.count(vertex, -1);
    if (changes != null || vertex == null) {
      vertex = resolver.resolve(vertices.ids.copy(slot), vertex, changes, hasMessages);
      vertices.bySlot[slot] = vertex;
    }
    if (vertex != null && (hasMessages || !vertex.isHalted())) {
      vertex.wakeUp();
      currentEdges = vertex.getEdges() instanceof SlottedEdges edges ? edges : null;
      computation.compute(vertex, messages);
      vertex.unwrapMutableEdges();
      totals.awake += vertex.isHalted() ? 0 : 1;
    }
    totals.count(vertex, 1);
  }

  @Override
  public void sendMessageRequest(WritableComparable id, Writable message) {
    ++totals.messages;
    int slot = vertices.ids.find(id, currentEdges == null ? Ids.UNKNOWN : currentEdges.lastTarget);
    try {
      if (slot == Ids.UNKNOWN) {
        outbox.toVertex(RequestType.MESSAGE, id, message::write);
      } else if (outgoing instanceof ListingMailbox && vertices.isMirror(slot)) {
        outbox.toOwner(slot, message);
      } else {
        outgoing.add(slot, id, message);
      }
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
  }

  @Override
  public void sendMessageToAllRequest(
      Vertex<WritableComparable, Writable, Writable> vertex, Writable message) {
    if (vertex.getEdges() instanceof SlottedEdges edges && edges.isUnchanged()) {
      try {
        sendAlong(edges, message);
      } catch (IOException error) {
        throw new UncheckedIOException(error);
      }
      return;
    }
    for (Edge<WritableComparable, Writable> edge : vertex.getEdges()) {
      sendMessageRequest(edge.getTargetVertexId(), message);
    }
  }

  private void sendAlong(SlottedEdges edges, Writable message) throws IOException {
    int count = edges.count();
    totals.messages += count;
    scratch = scratch.length < count ? new int[count] : scratch;
    int[] slots = edges.targets(scratch);
    if (outgoing instanceof ListingMailbox && vertices.firstMirror < vertices.endOfMirrors) {
      int own = 0;
      for (int at = 0; at < count; ++at) {
        if (vertices.isMirror(slots[at])) {
          outbox.toOwner(slots[at], message);
        } else {
          scratch[own++] = slots[at];
        }
      }
      outgoing.addAll(scratch, own, message);
    } else {
      outgoing.addAll(slots, count, message);
    }
  }

  @Override
  public void sendMessageToAllRequest(Iterator<WritableComparable> ids, Writable message) {
    ids.forEachRemaining(id -> sendMessageRequest(id, message));
  }

  @Override
  public void addVertexRequest(Vertex<WritableComparable, Writable, Writable> vertex)
      throws IOException {
    outbox.toVertex(
        RequestType.ADD_VERTEX,
        vertex.getId(),
        output -> WritableUtils.writeVertexToDataOutput(output, vertex, conf));
  }

  @Override
  public void removeVertexRequest(WritableComparable id) throws IOException {
    outbox.toVertex(RequestType.REMOVE_VERTEX, id, output -> {});
  }

  @Override
  public void addEdgeRequest(WritableComparable source, Edge<WritableComparable, Writable> edge)
      throws IOException {
    outbox.toVertex(RequestType.ADD_EDGE, source, output -> WritableUtils.writeEdge(output, edge));
  }

  @Override
  public void removeEdgesRequest(WritableComparable source, WritableComparable target)
      throws IOException {
    outbox.toVertex(RequestType.REMOVE_EDGES, source, target::write);
  }

  @Override
  public boolean sendVertexRequest(PartitionOwner owner, Vertex vertex) {
    throw Services.lacking("sendVertexRequest");
  }

  @Override
  public void sendPartitionRequest(WorkerInfo worker, Partition partition) {
    throw Services.lacking("sendPartitionRequest");
  }

  @Override
  public boolean sendEdgeRequest(WritableComparable source, Edge edge) {
    throw Services.lacking("sendEdgeRequest");
  }

  @Override
  public void flush() {
    outbox.flush();
  }

  @Override
  public long resetMessageCount() {
    throw Services.lacking("resetMessageCount");
  }

  @Override
  public long resetMessageBytesCount() {
    throw Services.lacking("resetMessageBytesCount");
  }
}
