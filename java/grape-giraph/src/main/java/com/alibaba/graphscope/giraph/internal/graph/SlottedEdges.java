package com.alibaba.graphscope.giraph.internal.graph;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Iterator;
import org.apache.giraph.edge.Edge;
import org.apache.giraph.edge.OutEdges;
import org.apache.hadoop.io.Writable;
import org.apache.hadoop.io.WritableComparable;

/**
 * Edges whose targets' slots are known, so that messages along them need no search. At the first
 * change they give way to edges of the job's own class.
 */
public abstract class SlottedEdges implements OutEdges<WritableComparable, Writable> {
  private OutEdges<WritableComparable, Writable> changed;

  /** The slot that an iterator last stood at, which is likely the next message's. */
  public int lastTarget = Ids.UNKNOWN;

  public abstract int count();

  /** An array that starts with the slots. It may be {@code scratch}, which is long enough. */
  public abstract int[] targets(int[] scratch);

  abstract Iterator<Edge<WritableComparable, Writable>> cursor();

  abstract OutEdges<WritableComparable, Writable> toPlain();

  public final boolean isUnchanged() {
    return changed == null;
  }

  private OutEdges<WritableComparable, Writable> plain() {
    return changed == null ? changed = toPlain() : changed;
  }

  @Override
  public final Iterator<Edge<WritableComparable, Writable>> iterator() {
    return changed == null ? cursor() : changed.iterator();
  }

  @Override
  public final int size() {
    return changed == null ? count() : changed.size();
  }

  @Override
  public final void add(Edge<WritableComparable, Writable> edge) {
    plain().add(edge);
  }

  @Override
  public final void remove(WritableComparable target) {
    plain().remove(target);
  }

  @Override
  public final void initialize(Iterable<Edge<WritableComparable, Writable>> edges) {
    plain().initialize(edges);
  }

  @Override
  public final void initialize(int capacity) {
    plain().initialize(capacity);
  }

  @Override
  public final void initialize() {
    plain().initialize();
  }

  @Override
  public final void write(DataOutput output) throws IOException {
    (changed == null ? toPlain() : changed).write(output);
  }

  @Override
  public final void readFields(DataInput input) throws IOException {
    plain().readFields(input);
  }
}
