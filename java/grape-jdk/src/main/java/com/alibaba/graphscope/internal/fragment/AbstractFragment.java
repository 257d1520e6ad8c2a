package com.alibaba.graphscope.internal.fragment;

import com.alibaba.graphscope.ds.StringView;
import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.fragment.FragmentBase;
import com.alibaba.graphscope.internal.Driver;
import com.alibaba.graphscope.internal.Graph;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.concurrent.ConcurrentHashMap;

/** What the two kinds of fragment share. A gid is a fragment, and the core's local id there. */
public abstract class AbstractFragment<OID> implements FragmentBase<OID, Long> {
  private static final long GID_BITS = (1L << 48) - 1; // an address has the label above these

  public final Graph graph;
  public final LocalIds ids;
  private final Driver driver;
  private final Map<Integer, OuterLists> outerLists = new ConcurrentHashMap<>();
  final Class<?> oidClass;

  AbstractFragment(Driver driver, Graph graph, Class<?> oidClass, boolean byLabel) {
    this.driver = driver;
    this.graph = graph;
    this.oidClass = oidClass;
    ids = new LocalIds(graph.labelStarts, byLabel);
  }

  @Override
  public int fid() {
    return graph.fid;
  }

  @Override
  public int fnum() {
    return graph.fnum;
  }

  @Override
  public boolean directed() {
    return graph.directed;
  }

  @Override
  public int getFragId(Vertex<Long> vertex) {
    return (int) (gidOf(ids.toLocal(vertex)) >>> 32);
  }

  @Override
  public boolean isInnerVertex(Vertex<Long> vertex) {
    return ids.toLocal(vertex) < ids.innerTotal();
  }

  @Override
  public Long vertex2Gid(Vertex<Long> vertex) {
    return gidOf(ids.toLocal(vertex));
  }

  @Override
  public boolean gid2Vertex(Long gid, Vertex<Long> out) {
    return answer(localOf(gid), out);
  }

  @Override
  public boolean innerVertexGid2Vertex(Long gid, Vertex<Long> out) {
    return gid >>> 32 == graph.fid && gid2Vertex(gid, out);
  }

  @Override
  public boolean outerVertexGid2Vertex(Long gid, Vertex<Long> out) {
    return gid >>> 32 != graph.fid && gid2Vertex(gid, out);
  }

  @Override
  public OID gid2Oid(Long gid) {
    long local = localOf(gid);
    if (local < 0) {
      throw new NoSuchElementException(
          "the gid " + gid + " is no vertex of this fragment; send the id itself");
    }
    return idOf(local);
  }

  @Override
  public OID getId(Vertex<Long> vertex) {
    return idOf(ids.toLocal(vertex));
  }

  @SuppressWarnings("unchecked")
  private OID idOf(long local) {
    graph.memory.checkOpen();
    if (graph.idCharacters != null) {
      String text = graph.idCharacters.textAt(graph.ids, local);
      return (OID) (oidClass == String.class ? text : new StringView(text));
    }
    long id = graph.ids.longAt(local);
    return oidClass == Integer.class ? (OID) Integer.valueOf((int) id) : (OID) Long.valueOf(id);
  }

  public final long gidOf(long local) {
    long outer = local - ids.innerTotal();
    return outer < 0
        ? (long) graph.fid << 32 | local
        : graph.outerAddresses.longAt(outer) & GID_BITS;
  }

  private long localOf(long gid) {
    if (gid >>> 32 == graph.fid) {
      return (gid & 0xffffffffL) < ids.innerTotal() ? gid & 0xffffffffL : -1;
    }
    for (int label = 0; label < ids.labelCount(); ++label) {
      IdRange outer = ids.outerLocals(label);
      for (long low = outer.from(), high = outer.to(); low < high; ) {
        long middle = (low + high) >>> 1;
        long found = gidOf(middle);
        if (found == gid) {
          return middle;
        } else if (found < gid) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
    }
    return -1;
  }

  final boolean find(int label, OID id, Vertex<Long> out, boolean inner, boolean outer) {
    ids.shown(label);
    long local = driver.findVertex(label, id.toString().getBytes(StandardCharsets.UTF_8));
    return (local < ids.innerTotal() ? inner : outer) && answer(local, out);
  }

  private boolean answer(long local, Vertex<Long> out) {
    if (local >= 0) {
      LocalVertex.point(out, ids.toShown(local));
    }
    return local >= 0;
  }

  final long openLocal(Vertex<Long> vertex) {
    graph.memory.checkOpen(); // a compiled loop may never look at a view's limit again
    return ids.toLocal(vertex);
  }

  public final long innerLocal(Vertex<Long> vertex) {
    long local = openLocal(vertex);
    if (local >= ids.innerTotal()) {
      throw new IllegalArgumentException(
          "an outer vertex can't send through its edges; only its own fragment knows them all");
    }
    return local;
  }

  final OuterLists outerLists(boolean out, int label) {
    return outerLists.computeIfAbsent(
        2 * label + (out ? 1 : 0), key -> OuterLists.of(graph.side(!out), label, ids));
  }

  final long totalVertices() {
    return Arrays.stream(graph.totalByLabel).sum();
  }
}
