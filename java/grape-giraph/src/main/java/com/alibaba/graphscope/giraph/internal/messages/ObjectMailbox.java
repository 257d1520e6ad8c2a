package com.alibaba.graphscope.giraph.internal.messages;

import com.alibaba.graphscope.giraph.internal.graph.Vertices;
import java.io.IOException;
import java.util.Arrays;
import org.apache.giraph.utils.UnsafeByteArrayInputStream;
import org.apache.giraph.utils.UnsafeByteArrayOutputStream;
import org.apache.hadoop.io.Writable;
import org.apache.hadoop.io.WritableComparable;

/** Combined messages of any class. */
final class ObjectMailbox extends CombiningMailbox {
  private final UnsafeByteArrayOutputStream scratch = new UnsafeByteArrayOutputStream();
  private Writable[] sums = new Writable[0];

  ObjectMailbox(Vertices vertices) {
    super(vertices);
  }

  @Override
  public void restart() {
    makeRoom();
  }

  @Override
  void resize(int slots) {
    sums = Arrays.copyOf(sums, slots);
  }

  @Override
  public void add(int slot, WritableComparable id, Writable message) throws IOException {
    if (!has(slot)) {
      makeRoom();
      marks[slot >> 6] |= 1L << slot;
      sums[slot] = combiner.createInitialMessage();
    }
    // A combiner may keep parts of a message, which its sender may go on to change.
    scratch.reset();
    message.write(scratch);
    Writable copy = factory.newInstance();
    copy.readFields(new UnsafeByteArrayInputStream(scratch.getByteArray(), 0, scratch.getPos()));
    combiner.combine(id, sums[slot], copy);
  }

  @Override
  public void addAll(int[] slots, int count, Writable message) throws IOException {
    WritableComparable id = vertices.ids.create();
    for (int at = 0; at < count; ++at) {
      add(slots[at], vertices.ids.read(slots[at], id), message);
    }
  }

  @Override
  Writable remove(int slot) {
    Writable sum = sums[slot];
    sums[slot] = null;
    return sum;
  }
}
