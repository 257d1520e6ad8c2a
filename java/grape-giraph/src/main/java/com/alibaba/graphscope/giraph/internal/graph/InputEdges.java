package com.alibaba.graphscope.giraph.internal.graph;

import java.util.Iterator;
import org.apache.giraph.edge.ByteArrayEdges;
import org.apache.giraph.edge.Edge;
import org.apache.giraph.edge.OutEdges;
import org.apache.giraph.graph.Vertex;
import org.apache.hadoop.io.Writable;
import org.apache.hadoop.io.WritableComparable;

/** The edges that an input format gave, with their targets looked up once. */
public final class InputEdges extends SlottedEdges {
  private final OutEdges<WritableComparable, Writable> edges;
  private final int[] targets;

  private InputEdges(OutEdges<WritableComparable, Writable> edges, int[] targets) {
    this.edges = edges;
    this.targets = targets;
  }

  /** Leaves the vertex as it is unless all its targets are on this worker. */
  public static void index(Vertex<WritableComparable, Writable, Writable> vertex, Ids ids) {
    if (vertex.getEdges().getClass() != ByteArrayEdges.class) {
      return;
    }
    int[] targets = new int[vertex.getNumEdges()];
    int at = 0;
    for (Edge<WritableComparable, Writable> edge : vertex.getEdges()) {
      if ((targets[at++] = ids.find(edge.getTargetVertexId(), Ids.UNKNOWN)) == Ids.UNKNOWN) {
        return;
      }
    }
    vertex.setEdges(new InputEdges((OutEdges) vertex.getEdges(), targets));
  }

  @Override
  public int count() {
    return targets.length;
  }

  @Override
  public int[] targets(int[] scratch) {
    return targets;
  }

  @Override
  Iterator<Edge<WritableComparable, Writable>> cursor() {
    return new Iterator<>() {
      private final Iterator<Edge<WritableComparable, Writable>> inner = edges.iterator();
      private int next;

      @Override
      public boolean hasNext() {
        return next < targets.length;
      }

      @Override
      public Edge<WritableComparable, Writable> next() {
        lastTarget = targets[next++];
        return inner.next();
      }
    };
  }

  @Override
  OutEdges<WritableComparable, Writable> toPlain() {
    return edges;
  }
}
