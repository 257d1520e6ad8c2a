package com.alibaba.graphscope.giraph.internal.graph;

import com.alibaba.graphscope.internal.Host;
import com.alibaba.graphscope.internal.Property;
import com.alibaba.graphscope.internal.Refusal;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import org.apache.giraph.conf.ImmutableClassesGiraphConfiguration;
import org.apache.giraph.edge.ByteArrayEdges;
import org.apache.giraph.edge.Edge;
import org.apache.giraph.edge.EdgeFactory;
import org.apache.giraph.edge.MutableEdge;
import org.apache.giraph.edge.OutEdges;
import org.apache.hadoop.io.Writable;
import org.apache.hadoop.io.WritableComparable;

/** A vertex's edges, read from the fragment until the program changes them. */
public final class FragmentEdges extends SlottedEdges {
  /** What all vertices share. */
  static final class Source {
    private final Host host;
    private final ImmutableClassesGiraphConfiguration conf;
    private final Ids ids;
    private Property values;
    private ValueType type = ValueType.NULL;
    private Refusal problem; // raised only if a value is read, which many programs never do

    Source(Host host, ImmutableClassesGiraphConfiguration conf, Ids ids) {
      this.host = host;
      this.conf = conf;
      this.ids = ids;
      if (conf.isEdgeValueNullWritable()) {
        return;
      }
      try {
        values = host.edgeData();
        if (values == null || values.type().equals("null")) {
          throw Refusal.invalid(
              "the program reads edge values, and the edges have no property; load one");
        }
        type = ValueType.toRead(conf.getEdgeValueClass(), values, "edge values");
      } catch (Refusal refusal) {
        problem = refusal;
      }
    }

    Writable createValue() {
      return type.fitsWord() ? type.create() : conf.createEdgeValue();
    }

    /** A class of the user's choice may merge or order edges, so it gets them all. */
    OutEdges of(int inner) {
      FragmentEdges edges = new FragmentEdges(this, host.firstArc(inner), host.degree(inner));
      return conf.getOutEdgesClass() == ByteArrayEdges.class ? edges : edges.toPlain();
    }
  }

  private final Source source;
  private final long begin;
  private final int count;

  private FragmentEdges(Source source, long begin, int count) {
    this.source = source;
    this.begin = begin;
    this.count = count;
  }

  public boolean areThoseOf(int slot) {
    boolean isInner = slot < source.host.innerCount();
    return isUnchanged()
        && isInner
        && count > 0
        && begin == source.host.firstArc(slot)
        && count == source.host.degree(slot);
  }

  @Override
  public int count() {
    return count;
  }

  @Override
  public int[] targets(int[] scratch) {
    source.host.targetsAt(begin).get(Host.placeOf(begin), scratch, 0, count);
    return scratch;
  }

  @Override
  Iterator<Edge<WritableComparable, Writable>> cursor() {
    return new Cursor(0);
  }

  @Override
  OutEdges<WritableComparable, Writable> toPlain() {
    List<Edge> copies = new ArrayList<>();
    for (int at = 0; at < count; ++at) {
      Edge edge = new Cursor(at).next();
      copies.add(EdgeFactory.create(edge.getTargetVertexId(), edge.getValue()));
    }
    return source.conf.createAndInitializeOutEdges(copies);
  }

  /** Reuses its edge, as Giraph's own default does. */
  private final class Cursor
      implements Iterator<Edge<WritableComparable, Writable>>,
          MutableEdge<WritableComparable, Writable> {
    private final WritableComparable id = source.ids.create();
    private final IntBuffer targets = source.host.targetsAt(begin);
    private int next;
    private Writable reused;
    private Writable value;

    Cursor(int first) {
      next = first;
    }

    @Override
    public boolean hasNext() {
      return next < count;
    }

    @Override
    public Cursor next() {
      if (next >= count) {
        throw new NoSuchElementException();
      }
      lastTarget = targets.get(Host.placeOf(begin) + next++);
      source.ids.read(lastTarget, id);
      value = null;
      return this;
    }

    @Override
    public WritableComparable getTargetVertexId() {
      return id;
    }

    @Override
    public Writable getValue() {
      if (value == null) {
        if (source.problem != null) {
          throw source.problem;
        }
        reused = reused == null ? source.createValue() : reused;
        source.type.read(source.values, begin + next - 1, reused);
        value = reused;
      }
      return value;
    }

    @Override
    public void setValue(Writable given) {
      value = given;
    }
  }
}
