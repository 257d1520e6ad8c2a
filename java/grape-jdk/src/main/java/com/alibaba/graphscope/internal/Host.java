package com.alibaba.graphscope.internal;

import com.alibaba.fastjson.JSONObject;
import com.alibaba.graphscope.internal.fragment.EdgeCursor;
import com.alibaba.graphscope.internal.fragment.LocalIds;
import com.alibaba.graphscope.internal.messages.Inbox;
import com.alibaba.graphscope.internal.messages.MessageRouter;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * A fragment and its peers, as an adapter sees them: by local id, and with messages as bytes.
 * Internal.
 */
public final class Host {
  /** Gets a mirror of an inner vertex. */
  public interface MirrorVisitor {
    void visit(int fragment, int localThere) throws IOException;
  }

  public final Driver driver;
  public final Graph graph;
  public Inbox inbox = new Inbox(new long[0]);
  private final JSONObject parameters;
  private final int innerCount;
  private final int count;
  private ByteBuffer block = ByteBuffer.allocateDirect(0);
  private ExecutorService pool;

  Host(Driver driver, Graph graph, JSONObject parameters) {
    this.driver = driver;
    this.graph = graph;
    this.parameters = parameters;
    LocalIds ids = new LocalIds(graph.labelStarts, false);
    innerCount = (int) Math.min(ids.innerTotal(), Integer.MAX_VALUE);
    count = (int) Math.min(ids.total(), Integer.MAX_VALUE);
  }

  public JSONObject parameters() {
    return parameters;
  }

  /** Throws if the run was cancelled. */
  public void checkRunning() {
    graph.memory.checkOpen();
  }

  public int fid() {
    return graph.fid;
  }

  public int fnum() {
    return graph.fnum;
  }

  public int threads() {
    return graph.threads;
  }

  public int innerCount() {
    return innerCount;
  }

  /** Inner and outer vertices. */
  public int count() {
    return count;
  }

  public long totalCount() {
    return Arrays.stream(graph.totalByLabel).sum();
  }

  public boolean hasTextIds() {
    return graph.idCharacters != null;
  }

  public long longId(int local) {
    return graph.ids.longAt(local);
  }

  public String textId(int local) {
    return graph.idCharacters.textAt(graph.ids, local);
  }

  public int ownerOf(int outer) {
    return (int) (graph.outerAddresses.longAt(outer - innerCount) >>> 32) & 0xffff;
  }

  public int localAtOwner(int outer) {
    return (int) graph.outerAddresses.longAt(outer - innerCount);
  }

  /** Of its outgoing arcs. */
  public long firstArc(int inner) {
    return graph.side(true).offsets().longAt(inner);
  }

  /** Has the local ids of the targets from this arc to its vertex's last, from {@link #placeOf}. */
  public IntBuffer targetsAt(long arc) {
    return graph.outgoing.neighbours().intWindowAt(arc << 2);
  }

  public static int placeOf(long arc) {
    return Memory.View.within(arc << 2) >> 2;
  }

  public int degree(int inner) {
    return EdgeCursor.lengthOf(firstArc(inner), firstArc(inner + 1));
  }

  /** The one property of the vertices, by local id, or null if they have none. */
  public Property vertexData() {
    return data(graph.vertexProperties, graph.vertexData, graph.noVertexData);
  }

  /** The one property of the outgoing edges, by arc, or null if they have none. */
  public Property edgeData() {
    return data(graph.side(true).properties(), graph.edgeData, graph.noEdgeData);
  }

  private static Property data(Property[][] byLabel, int index, String problem) {
    if (problem != null) {
      throw Refusal.invalid(problem);
    }
    return index < 0 ? null : byLabel[byLabel.length - 1][index];
  }

  /** Visits the mirrors that an edge points at. */
  public void forEachMirror(int inner, MirrorVisitor visitor) throws IOException {
    for (long at = graph.mirrorOffsets.longAt(inner), end = graph.mirrorOffsets.longAt(inner + 1);
        at < end;
        ++at) {
      int place = graph.mirrorPlaces.intAt(at);
      if ((place & MessageRouter.THROUGH_IN) != 0) {
        visitor.visit(place >>> 2, graph.mirrorIds.intAt(at));
      }
    }
  }

  /** The block arrives whole in the next round. */
  public synchronized void send(int fragment, byte[] bytes, int length, int messages) {
    if (block.capacity() < length + Integer.BYTES) {
      int room = (int) Math.min(Integer.MAX_VALUE - 8, length * 3L / 2 + Integer.BYTES);
      block = ByteBuffer.allocateDirect(room).order(ByteOrder.nativeOrder());
    }
    block.clear().putInt(-length).put(bytes, 0, length);
    driver.send(fragment, block, block.position(), messages);
  }

  /** The blocks of the last round, in the senders' order. */
  public Iterable<byte[]> arrived() {
    return inbox.copies();
  }

  /** Part i goes to fragment i at once. Collective. */
  public byte[][] exchange(byte[][] parts) {
    return driver.exchange(parts);
  }

  /** Collective. */
  public byte[][] allGather(byte[] mine) {
    byte[][] parts = new byte[graph.fnum][];
    Arrays.fill(parts, mine);
    return exchange(parts);
  }

  /** Collective. */
  public long sum(long mine) {
    return Arrays.stream(allGather(ByteBuffer.allocate(Long.BYTES).putLong(mine).array()))
        .mapToLong(part -> ByteBuffer.wrap(part).getLong())
        .sum();
  }

  /** Work on one of several threads. */
  public interface Task {
    void run(int thread) throws Exception;
  }

  /** Waits for all threads, and throws what the first that failed threw. */
  public void inParallel(int threads, Task task) throws Exception {
    if (threads == 1) {
      task.run(0);
      return;
    }
    pool = pool == null ? Executors.newCachedThreadPool() : pool;
    Exception[] failures = new Exception[threads];
    Threads.run(
        threads,
        pool,
        thread -> {
          try {
            task.run(thread);
          } catch (Exception error) {
            failures[thread] = error;
          }
        });
    for (Exception failure : failures) {
      if (failure != null) {
        throw failure;
      }
    }
  }

  void close() {
    if (pool != null) {
      pool.shutdown();
    }
  }
}
