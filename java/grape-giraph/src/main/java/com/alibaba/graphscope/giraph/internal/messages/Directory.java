package com.alibaba.graphscope.giraph.internal.messages;

import com.alibaba.graphscope.giraph.internal.graph.Ids;
import com.alibaba.graphscope.giraph.internal.graph.Vertices;
import com.alibaba.graphscope.internal.Host;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.giraph.conf.ImmutableClassesGiraphConfiguration;
import org.apache.giraph.utils.UnsafeByteArrayInputStream;
import org.apache.giraph.utils.UnsafeByteArrayOutputStream;
import org.apache.hadoop.io.WritableComparable;

/**
 * Knows which worker has a vertex. A program may write to any id, and a fragment knows only its own
 * vertices and their neighbours. So each id has a home, by its hash, that knows where the
 * partitioner put it, and that takes the vertex itself if it is new. A vertex never moves.
 */
public final class Directory {
  public static final int ASK_HOME = -1;

  private final Host host;
  private final ImmutableClassesGiraphConfiguration conf;
  private final Vertices vertices;
  private final boolean areAllAtHome;
  private Map<WritableComparable, Integer> placed; // built when it is first needed

  public Directory(Host host, ImmutableClassesGiraphConfiguration conf, Vertices vertices) {
    this.host = host;
    this.conf = conf;
    this.vertices = vertices;
    areAllAtHome = host.fnum() == 1 || host.totalCount() == 0;
  }

  int homeOf(WritableComparable id) {
    return Math.abs(id.hashCode() % host.fnum());
  }

  public int ownerOf(WritableComparable id) {
    if (areAllAtHome) {
      return homeOf(id);
    }
    int slot = vertices.ids.find(id, Ids.UNKNOWN);
    return slot == Ids.UNKNOWN
        ? ASK_HOME
        : vertices.isMirror(slot) ? host.ownerOf(slot) : host.fid();
  }

  /** Takes the strays to their homes, which send them on through the first outbox. Collective. */
  public void forwardStrays(List<Outbox> outboxes) throws IOException {
    if (areAllAtHome) {
      return;
    }
    byte[][] parts = new byte[host.fnum()][];
    for (int home = 0; home < parts.length; ++home) {
      ByteArrayOutputStream joined = new ByteArrayOutputStream();
      for (Outbox outbox : outboxes) {
        joined.write(outbox.strays[home].getByteArray(), 0, outbox.strays[home].getPos());
        outbox.strays[home].reset();
      }
      parts[home] = joined.toByteArray();
    }
    if (placed == null && host.sum(Stream.of(parts).mapToLong(part -> part.length).sum()) == 0) {
      return;
    }
    placed = placed == null ? register() : placed;
    WritableComparable id = conf.createVertexId();
    for (byte[] requests : host.exchange(parts)) {
      for (var input = new UnsafeByteArrayInputStream(requests); !input.endOfInput(); ) {
        int length = input.readInt();
        int start = input.getPos();
        input.readInt();
        id.readFields(input);
        outboxes.get(0).forward(placed.getOrDefault(id, host.fid()), requests, start, length);
        input.setPosition(start + length);
      }
    }
  }

  private Map<WritableComparable, Integer> register() throws IOException {
    var lists = new UnsafeByteArrayOutputStream[host.fnum()];
    Arrays.setAll(lists, home -> new UnsafeByteArrayOutputStream());
    for (int slot = 0; slot < vertices.firstMirror; ++slot) {
      WritableComparable id = vertices.ids.copy(slot);
      if (homeOf(id) != host.fid()) {
        id.write(lists[homeOf(id)]);
      }
    }
    byte[][] arrived =
        host.exchange(Stream.of(lists).map(list -> list.toByteArray()).toArray(byte[][]::new));
    Map<WritableComparable, Integer> owners = new HashMap<>();
    for (int worker = 0; worker < arrived.length; ++worker) {
      for (var input = new UnsafeByteArrayInputStream(arrived[worker]); !input.endOfInput(); ) {
        WritableComparable id = conf.createVertexId();
        id.readFields(input);
        owners.put(id, worker);
      }
    }
    return owners;
  }
}
