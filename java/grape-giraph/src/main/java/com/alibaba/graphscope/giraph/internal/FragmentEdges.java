package com.alibaba.graphscope.giraph.internal;

import com.alibaba.graphscope.internal.Host;
import com.alibaba.graphscope.internal.Property;
import com.alibaba.graphscope.internal.Refusal;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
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
final class FragmentEdges implements OutEdges<WritableComparable, Writable> {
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

    /** A class of the user's choice may merge or order edges, so it gets them all. */
    OutEdges of(int inner) {
      FragmentEdges edges = new FragmentEdges(this, host.firstArc(inner), host.firstArc(inner + 1));
      return conf.getOutEdgesClass() == ByteArrayEdges.class ? edges : edges.own();
    }
  }

  private final Source source;
  private final long begin;
  private final long end;
  private OutEdges<WritableComparable, Writable> own;

  /** The slot that an iterator last stood at, which is likely the next message's. */
  int lastTarget = Ids.UNKNOWN;

  private FragmentEdges(Source source, long begin, long end) {
    this.source = source;
    this.begin = begin;
    this.end = end;
  }

  private OutEdges<WritableComparable, Writable> own() {
    if (own == null) {
      List<Edge> copies = new ArrayList<>();
      for (long arc = begin; arc < end; ++arc) {
        Edge edge = new Cursor(arc).next();
        copies.add(EdgeFactory.create(edge.getTargetVertexId(), edge.getValue()));
      }
      own = source.conf.createAndInitializeOutEdges(copies);
    }
    return own;
  }

  @Override
  public Iterator<Edge<WritableComparable, Writable>> iterator() {
    return own == null ? new Cursor(begin) : own.iterator();
  }

  @Override
  public int size() {
    return own == null ? Math.toIntExact(end - begin) : own.size();
  }

  @Override
  public void add(Edge<WritableComparable, Writable> edge) {
    own().add(edge);
  }

  @Override
  public void remove(WritableComparable target) {
    own().remove(target);
  }

  @Override
  public void initialize(Iterable<Edge<WritableComparable, Writable>> edges) {
    own = source.conf.createAndInitializeOutEdges(edges);
  }

  @Override
  public void initialize(int capacity) {
    own = source.conf.createAndInitializeOutEdges(capacity);
  }

  @Override
  public void initialize() {
    initialize(0);
  }

  @Override
  public void write(DataOutput output) throws IOException {
    own().write(output);
  }

  @Override
  public void readFields(DataInput input) throws IOException {
    initialize();
    own.readFields(input);
  }

  /** Reuses its edge, as Giraph's own default does. */
  private final class Cursor
      implements Iterator<Edge<WritableComparable, Writable>>,
          MutableEdge<WritableComparable, Writable> {
    private final WritableComparable id = source.conf.createVertexId();
    private long next;
    private Writable reused;
    private Writable value;

    Cursor(long first) {
      next = first;
    }

    @Override
    public boolean hasNext() {
      return next < end;
    }

    @Override
    public Cursor next() {
      if (next >= end) {
        throw new NoSuchElementException();
      }
      lastTarget = source.host.target(next++);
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
        reused = reused == null ? source.conf.createEdgeValue() : reused;
        source.type.read(source.values, next - 1, reused);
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
