package com.alibaba.graphscope.internal.messages;

import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.internal.Graph;
import com.alibaba.graphscope.internal.Side;
import com.alibaba.graphscope.internal.fragment.AbstractFragment;
import com.alibaba.graphscope.parallel.MessageManagerBase;
import java.util.Arrays;
import java.util.Objects;

/** Routes a run's messages. The four message managers are thin faces of this. */
public class MessageRouter implements MessageManagerBase {
  // native/graph/fragment.h's MirrorRole. A mirror is a source where it has an edge to an inner
  // vertex, which is where its own out-neighbours are.
  public static final int THROUGH_IN = 1;
  static final int THROUGH_OUT = 2;
  static final int THROUGH_ANY = 3;

  private final AbstractFragment<?> fragment;
  private final Graph graph;
  private final Channel.Sink sink;
  private volatile Channel[] channels = new Channel[0];
  private volatile boolean continues;
  public Inbox inbox = new Inbox(new long[0]);

  MessageRouter(AbstractFragment<?> fragment, Channel.Sink sink) {
    this.fragment = fragment;
    this.sink = sink;
    graph = fragment.graph;
  }

  @Override
  public final void forceContinue() {
    continues = true;
  }

  final synchronized void ensureChannels(int count) {
    Channel[] more = Arrays.copyOf(channels, Math.max(count, channels.length));
    Arrays.setAll(more, index -> more[index] != null ? more[index] : new Channel(graph.fnum, sink));
    channels = more;
  }

  private Channel channel(int index) {
    graph.memory.checkOpen();
    if (index >= channels.length) {
      ensureChannels(index + 1);
    }
    return channels[index];
  }

  final void toOwner(Vertex<Long> vertex, Object message, int channel) {
    long gid = fragment.gidOf(fragment.ids.toLocal(vertex));
    channel(channel).put((int) (gid >>> 32), (int) gid, message);
  }

  final void toFragment(int fid, Object message, int channel) {
    channel(channel).put(Objects.checkIndex(fid, graph.fnum), -1, message);
  }

  final void toMirrors(Vertex<Long> vertex, int roles, int edgeLabel, Object message, int channel) {
    long local = fragment.innerLocal(vertex);
    // The mirrors in a role exist only if the edges that give it were loaded.
    if ((roles & THROUGH_OUT) != 0) {
      graph.side(false);
    }
    if ((roles & THROUGH_IN) != 0) {
      graph.side(true);
    }
    if (graph.fnum == 1) {
      graph.memory.checkOpen();
      return;
    }
    boolean anyLabel = edgeLabel == Side.ALL_LABELS || graph.anySide().properties().length == 1;
    for (long at = graph.mirrorOffsets.longAt(local), end = graph.mirrorOffsets.longAt(local + 1);
        at < end;
        ++at) {
      int place = graph.mirrorPlaces.intAt(at);
      if ((place & roles) != 0 && (anyLabel || reaches(local, roles, edgeLabel, place >>> 2))) {
        channel(channel).put(place >>> 2, graph.mirrorIds.intAt(at), message);
      }
    }
  }

  private boolean reaches(long local, int roles, int label, int fid) {
    if (roles == THROUGH_ANY) {
      return reaches(local, THROUGH_OUT, label, fid) || reaches(local, THROUGH_IN, label, fid);
    }
    Side side = graph.side(roles == THROUGH_OUT);
    for (long arc = side.firstArc(local, label), end = side.endArc(local, label);
        arc < end;
        ++arc) {
      if (fragment.gidOf(side.neighbours().intAt(arc)) >>> 32 == fid) {
        return true;
      }
    }
    return false;
  }

  final int checked(int edgeLabel) {
    return graph.checkEdgeLabel(edgeLabel);
  }

  /** Sends what is left, and returns whether another round was asked for. */
  public final boolean endRound() {
    for (Channel channel : channels) {
      channel.flush();
    }
    boolean asked = continues;
    continues = false;
    return asked;
  }
}
