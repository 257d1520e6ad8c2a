package com.alibaba.graphscope.giraph.internal.graph;

import com.alibaba.graphscope.internal.Host;
import com.alibaba.graphscope.internal.Property;
import com.alibaba.graphscope.internal.Refusal;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.giraph.conf.ImmutableClassesGiraphConfiguration;
import org.apache.giraph.graph.Vertex;
import org.apache.giraph.graph.VertexMutations;
import org.apache.hadoop.io.NullWritable;
import org.apache.hadoop.io.Writable;
import org.apache.hadoop.io.WritableComparable;

/**
 * A worker's vertices by slot. The slot of a mirror, or of a vertex that does not exist, is null.
 * Slots come in chunks, and a superstep skips those in which nothing happens.
 */
public final class Vertices {
  private static final int LEAST_CHUNK_BITS = 8;
  // Messages are listed by chunk, and with more lists their ends would not stay in the cache.
  private static final int MOST_CHUNKS = 2048;
  // A null in this property marks a vertex that a Giraph format knew only as an edge's target.
  private static final String LOADED_VALUES = "vdata";

  public final Ids ids;
  public final int firstMirror;
  public final int endOfMirrors;
  public Vertex[] bySlot = new Vertex[0];
  public int chunkBits;

  /** By chunk: whether it has a vertex that is awake, or that is to be mutated. */
  public boolean[] isBusy;

  public final Map<Integer, VertexMutations> mutations = new HashMap<>();

  public Vertices(Host host, ImmutableClassesGiraphConfiguration conf) throws IOException {
    ids = new Ids(conf);
    ids.addAll(host);
    firstMirror = host.innerCount();
    endOfMirrors = host.count();
    bySlot = new Vertex[host.count()];
    if (host.totalCount() > 0) {
      takeOver(host, conf);
    }
  }

  private void takeOver(Host host, ImmutableClassesGiraphConfiguration conf) {
    Class<?> valueClass = conf.getVertexValueClass();
    Property values = valueClass == NullWritable.class ? loadedValues(host) : host.vertexData();
    ValueType type =
        values == null || valueClass == NullWritable.class
            ? ValueType.NULL
            : ValueType.toRead(valueClass, values, "vertex values");
    FragmentEdges.Source edges = new FragmentEdges.Source(host, conf, ids);
    for (int slot = 0; slot < firstMirror; ++slot) {
      if (values != null && values.isNull(slot) && values.name().equals(LOADED_VALUES)) {
        continue;
      }
      Writable value = conf.createVertexValue();
      type.read(values, slot, value);
      bySlot[slot] = conf.createVertex();
      bySlot[slot].initialize(ids.copy(slot), value, edges.of(slot));
    }
  }

  private static Property loadedValues(Host host) {
    try {
      return host.vertexData();
    } catch (Refusal severalProperties) {
      return null;
    }
  }

  public boolean isMirror(int slot) {
    return slot >= firstMirror && slot < endOfMirrors;
  }

  /** Not while threads compute. */
  public int slotFor(WritableComparable id) throws IOException {
    int slot = ids.findOrAdd(id);
    if (slot == bySlot.length) {
      bySlot = Arrays.copyOf(bySlot, slot + slot / 2 + 1);
    }
    if (isBusy != null && isBusy.length < chunkCount()) {
      isBusy = Arrays.copyOf(isBusy, 2 * chunkCount());
    }
    return slot;
  }

  /** Once the input is read. */
  public void cutIntoChunks() {
    cutIntoChunks(
        Math.max(LEAST_CHUNK_BITS, 32 - Integer.numberOfLeadingZeros(ids.count() / MOST_CHUNKS)));
  }

  public void cutIntoChunks(int bits) {
    chunkBits = bits;
    isBusy = new boolean[chunkCount()];
    Arrays.fill(isBusy, true);
  }

  public int chunkCount() {
    return (ids.count() >> chunkBits) + 1;
  }

  public VertexMutations mutationsOf(int slot) {
    isBusy[slot >> chunkBits] = true;
    return mutations.computeIfAbsent(slot, key -> new VertexMutations());
  }

  public List<Vertex> existing() {
    return Stream.of(bySlot).filter(Objects::nonNull).toList();
  }
}
