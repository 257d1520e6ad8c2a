package com.alibaba.graphscope.graphx.internal;

import com.alibaba.graphscope.internal.App;
import com.alibaba.graphscope.internal.Cells;
import com.alibaba.graphscope.internal.Host;
import com.alibaba.graphscope.internal.Program;
import com.alibaba.graphscope.internal.Property;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import org.apache.spark.serializer.Serializer;

/**
 * A Spark program's call with functions of its own, as an app. The attributes stay in Java: a
 * vertex finds its own by its id, and an edge by the row that is its property. Internal.
 */
public final class SparkCall implements App {
  /** By row. After the run, the new attributes, or the merged messages of aggregateMessages. */
  final Object[] attributes;

  final boolean[] hasReceived;

  /** Just one, if all edges have the same. */
  Object[] edgeAttributes;

  private final Closures closures;
  private final ValueCodec codec;
  private final long[] ids;
  private final boolean isOriginal;

  SparkCall(Closures closures, Topology topology, Object[] attributes) {
    this(closures, ValueCodec.ofJob(), topology.ids(), attributes, true);
  }

  private SparkCall(
      Closures closures, ValueCodec codec, long[] ids, Object[] attributes, boolean isOriginal) {
    this.closures = closures;
    this.codec = codec;
    this.ids = ids;
    this.attributes = attributes;
    this.isOriginal = isOriginal;
    hasReceived = new boolean[ids.length];
  }

  /** For workers in other processes. */
  public byte[] toBytes() throws IOException {
    return ValueCodec.JAVA.writeAll(
        closures.bytes(),
        codec.serializer(),
        ids,
        codec.writeAll(attributes),
        edgeAttributes.length,
        codec.writeAll(edgeAttributes));
  }

  public static SparkCall of(byte[] bytes) throws IOException, ClassNotFoundException {
    Thread thread = Thread.currentThread();
    ClassLoader before = thread.getContextClassLoader();
    try {
      thread.setContextClassLoader(
          SparkCall.class.getClassLoader()); // where Spark looks for classes
      return read(bytes);
    } finally {
      thread.setContextClassLoader(before);
    }
  }

  private static SparkCall read(byte[] bytes) throws IOException, ClassNotFoundException {
    Object[] parts = ValueCodec.JAVA.readAll(bytes, 6);
    ValueCodec codec = new ValueCodec((Serializer) parts[1]);
    if (codec.serializer() != null) {
      codec.serializer().setDefaultClassLoader(SparkCall.class.getClassLoader());
    }
    long[] ids = (long[]) parts[2];
    SparkCall call =
        new SparkCall(
            new Closures(null, (byte[]) parts[0], false, false),
            codec,
            ids,
            codec.readAll((byte[]) parts[3], ids.length),
            false);
    call.edgeAttributes = codec.readAll((byte[]) parts[5], (int) parts[4]);
    return call;
  }

  /** Takes what a worker's copy computed. */
  public void merge(byte[] reply) throws IOException, ClassNotFoundException {
    codec.read(reply, (row, attribute) -> attributes[row] = attribute);
  }

  @Override
  public ClassLoader loader() {
    return SparkCall.class.getClassLoader();
  }

  @Override
  public Program start(Host host) throws IOException, ClassNotFoundException {
    int[] rows = new int[host.innerCount()];
    Arrays.parallelSetAll(rows, inner -> Arrays.binarySearch(ids, host.longId(inner)));
    Property edgeRows = host.edgeData();
    return new PregelRun(
        host,
        codec,
        closures.byThread(host.threads()),
        inner -> attributes[rows[inner]],
        arc -> edgeAttributes[edgeRows == null ? 0 : (int) edgeRows.getLong(arc)]) {
      @Override
      public Output finish() throws IOException {
        ValueCodec.Writer writer = codec.new Writer();
        for (int inner = 0; inner < rows.length; ++inner) {
          if (isOriginal) {
            SparkCall.this.attributes[rows[inner]] = this.attributes[inner];
            hasReceived[rows[inner]] = isActive[inner];
          } else {
            writer.add(rows[inner], this.attributes[inner]);
          }
        }
        Cells reply = new Cells(Cells.Kind.BINARY);
        byte[] bytes = writer.finish();
        reply.addBytes(bytes, bytes.length);
        Cells count = new Cells(Cells.Kind.INT64);
        count.addLong(iterations);
        return new Output(Map.of("attributes", reply, "iterations", count));
      }
    };
  }
}
