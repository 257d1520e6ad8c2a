package com.alibaba.graphscope.giraph.internal;

import com.alibaba.graphscope.giraph.internal.graph.FragmentEdges;
import com.alibaba.graphscope.giraph.internal.graph.Vertices;
import com.alibaba.graphscope.giraph.internal.messages.Mailbox;
import com.alibaba.graphscope.internal.Refusal;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.stream.Stream;
import org.apache.giraph.conf.ImmutableClassesGiraphConfiguration;
import org.apache.giraph.edge.OutEdges;
import org.apache.giraph.graph.Vertex;
import org.apache.giraph.utils.UnsafeByteArrayInputStream;
import org.apache.giraph.utils.UnsafeByteArrayOutputStream;
import org.apache.hadoop.io.Writable;
import org.apache.hadoop.io.WritableComparable;

/** A worker's vertices and undelivered messages as bytes, between two supersteps. */
final class Checkpoint {
  private Checkpoint() {}

  /** Refuses a class with fields that its {@code write} would silently leave out. */
  static Writable savable(Writable part, Class<?> base) {
    for (Class<?> type = part.getClass(); type != base; type = type.getSuperclass()) {
      if (Stream.of(type.getDeclaredMethods())
          .anyMatch(method -> method.getName().equals("write"))) {
        break;
      }
      for (var field : type.getDeclaredFields()) {
        if ((field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0) {
          throw Refusal.unsupported(
              "it can't be checkpointed, as %s has the field %s and no write and readFields; add those, or make the field transient"
                  .formatted(type.getName(), field.getName()));
        }
      }
    }
    return part;
  }

  static void writeBytes(byte[] bytes, DataOutput output) throws IOException {
    output.writeInt(bytes.length);
    output.write(bytes);
  }

  static byte[] readBytes(DataInput input) throws IOException {
    byte[] bytes = new byte[input.readInt()];
    input.readFully(bytes);
    return bytes;
  }

  /** Leaves out the ids and the edges that the fragment has. */
  static void saveVertices(Vertices vertices, DataOutput output) throws IOException {
    output.writeInt(vertices.ids.count());
    output.writeInt(vertices.chunkBits);
    for (int slot = 0; slot < vertices.ids.count(); ++slot) {
      if (slot >= vertices.endOfMirrors) {
        vertices.ids.copy(slot).write(output);
      }
      Vertex vertex = vertices.bySlot[slot];
      output.writeBoolean(vertex != null);
      if (vertex != null) {
        vertex.getValue().write(output);
        output.writeBoolean(vertex.isHalted());
        boolean isOwn = vertex.getEdges() instanceof FragmentEdges edges && edges.areThoseOf(slot);
        output.writeBoolean(isOwn);
        if (!isOwn) {
          ((OutEdges) vertex.getEdges()).write(output);
        }
      }
    }
  }

  static void restoreVertices(
      Vertices vertices, ImmutableClassesGiraphConfiguration conf, DataInput input)
      throws IOException {
    int count = input.readInt();
    int chunkBits = input.readInt();
    WritableComparable id = vertices.ids.create();
    for (int slot = 0; slot < count; ++slot) {
      if (slot >= vertices.endOfMirrors) {
        id.readFields(input);
        vertices.slotFor(id);
      }
      vertices.bySlot[slot] = input.readBoolean() ? readVertex(vertices, slot, conf, input) : null;
    }
    vertices.cutIntoChunks(chunkBits);
  }

  private static Vertex readVertex(
      Vertices vertices, int slot, ImmutableClassesGiraphConfiguration conf, DataInput input)
      throws IOException {
    Writable value = conf.createVertexValue();
    value.readFields(input);
    boolean isHalted = input.readBoolean();
    OutEdges edges;
    if (input.readBoolean()) {
      edges = (OutEdges) vertices.bySlot[slot].getEdges();
    } else {
      edges = conf.createOutEdges();
      edges.readFields(input);
    }
    Vertex vertex = conf.createVertex();
    vertex.initialize(vertices.ids.copy(slot), value, edges);
    if (isHalted) {
      vertex.voteToHalt();
    }
    return vertex;
  }

  /** A mailbox can be read only by emptying it, so it is then filled again. */
  static void saveMessages(ThreadState thread, Vertices vertices, DataOutput output)
      throws IOException {
    var messages = new UnsafeByteArrayOutputStream();
    Mailbox.Delivery delivery = thread.outgoing.deliveryOf(new Mailbox[] {thread.outgoing});
    for (int slot = 0; slot < vertices.ids.count(); ++slot) {
      if (slot % (1 << vertices.chunkBits) == 0) {
        delivery.open(slot >> vertices.chunkBits);
      }
      for (Writable message : delivery.has(slot) ? delivery.take(slot) : List.<Writable>of()) {
        messages.writeInt(slot);
        message.write(messages);
      }
    }
    byte[] bytes = messages.toByteArray();
    writeBytes(bytes, output);
    restoreMessages(thread, vertices, bytes);
  }

  static void restoreMessages(ThreadState thread, Vertices vertices, byte[] messages)
      throws IOException {
    thread.renewOutgoing();
    WritableComparable id = vertices.ids.create();
    Writable message = messages.length == 0 ? null : thread.outgoing.factory.newInstance();
    for (var input = new UnsafeByteArrayInputStream(messages); !input.endOfInput(); ) {
      int slot = input.readInt();
      message.readFields(input);
      thread.outgoing.add(slot, vertices.ids.read(slot, id), message);
    }
  }
}
