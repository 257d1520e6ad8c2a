package com.alibaba.graphscope.graphx.internal;

import com.alibaba.graphscope.internal.App;
import com.alibaba.graphscope.internal.Cells;
import com.alibaba.graphscope.internal.Host;
import com.alibaba.graphscope.internal.Program;
import com.alibaba.graphscope.internal.Property;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * A Pregel call of a Spark program, as an app. Python loads the graph with each vertex's and edge's
 * row as its property, and the attributes stay in Java. Internal.
 */
public final class SparkCall implements App {
  private final Functions functions;
  private final byte[] serializedFunctions;
  final Object[] vertexAttributes;
  private final Object[] edgeAttributes; // just one, if all edges have the same
  private final boolean isOriginal;
  private final boolean hasAccumulator;

  /** Whether the functions use something that workers could not reach. */
  public final boolean needsSpark;

  SparkCall(
      Functions functions, Object[] vertexAttributes, Object[] edgeAttributes, boolean isOriginal)
      throws IOException {
    this.functions = functions;
    this.vertexAttributes = vertexAttributes;
    this.edgeAttributes = edgeAttributes;
    this.isOriginal = isOriginal;
    try (Wire.Writer writer = new Wire.Writer()) {
      writer.add(0, functions);
      serializedFunctions = writer.finish();
      hasAccumulator = writer.sawAccumulator;
      needsSpark = writer.sawAccumulator || writer.sawBroadcast;
    }
  }

  public boolean hasEdgeRows() {
    return edgeAttributes.length > 1;
  }

  /** For workers in other processes. */
  public byte[] toBytes() throws IOException {
    return Wire.writeAll(
        functions,
        vertexAttributes.length,
        Wire.writeAll(vertexAttributes),
        edgeAttributes.length,
        Wire.writeAll(edgeAttributes));
  }

  public static SparkCall of(byte[] bytes) throws IOException, ClassNotFoundException {
    Object[] parts = Wire.readAll(bytes, 5);
    return new SparkCall(
        (Functions) parts[0],
        Wire.readAll((byte[]) parts[2], (int) parts[1]),
        Wire.readAll((byte[]) parts[4], (int) parts[3]),
        false);
  }

  /** Takes what a worker's copy computed. */
  public void merge(byte[] reply) throws IOException, ClassNotFoundException {
    Wire.read(reply, (row, attribute) -> vertexAttributes[row] = attribute);
  }

  @Override
  public ClassLoader loader() {
    return SparkCall.class.getClassLoader();
  }

  @Override
  public Program start(Host host) throws IOException, ClassNotFoundException {
    // A copy of an accumulator would lose its count, and the original is not for several threads.
    List<Functions> byThread = new ArrayList<>(hasAccumulator ? List.of(functions) : List.of());
    while (!hasAccumulator && byThread.size() < host.threads()) {
      byThread.add((Functions) Wire.readAll(serializedFunctions, 1)[0]);
    }
    Property vertexRows = host.vertexData();
    Property edgeRows = host.edgeData();
    return new PregelRun(
        host,
        byThread,
        inner -> vertexAttributes[(int) vertexRows.getLong(inner)],
        arc -> edgeAttributes[edgeRows == null ? 0 : (int) edgeRows.getLong(arc)]) {
      @Override
      public Output finish() throws IOException {
        try (Wire.Writer writer = new Wire.Writer()) {
          for (int inner = 0; inner < host.innerCount(); ++inner) {
            int row = (int) vertexRows.getLong(inner);
            if (isOriginal) {
              vertexAttributes[row] = attributes[inner];
            } else {
              writer.add(row, attributes[inner]);
            }
          }
          Cells reply = new Cells(Cells.Kind.BINARY);
          byte[] bytes = writer.finish();
          reply.addBytes(bytes, bytes.length);
          Cells count = new Cells(Cells.Kind.INT64);
          count.addLong(iterations);
          return new Output(Map.of("attributes", reply, "iterations", count));
        }
      }
    };
  }
}
