package com.alibaba.graphscope.giraph.internal;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import org.apache.giraph.graph.Vertex;
import org.apache.hadoop.io.Writable;

/** What the master needs to know of a superstep. */
final class Totals implements Writable {
  long vertices;
  long edges;
  long awake;
  long messages;

  void count(Vertex vertex, int sign) {
    if (vertex != null) {
      vertices += sign;
      edges += sign * vertex.getNumEdges();
    }
  }

  void add(Totals other) {
    vertices += other.vertices;
    edges += other.edges;
    awake += other.awake;
    messages += other.messages;
  }

  @Override
  public void write(DataOutput output) throws IOException {
    for (long figure : new long[] {vertices, edges, awake, messages}) {
      output.writeLong(figure);
    }
  }

  @Override
  public void readFields(DataInput input) throws IOException {
    vertices = input.readLong();
    edges = input.readLong();
    awake = input.readLong();
    messages = input.readLong();
  }
}
