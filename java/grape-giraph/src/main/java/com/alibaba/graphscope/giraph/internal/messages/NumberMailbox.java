package com.alibaba.graphscope.giraph.internal.messages;

import com.alibaba.graphscope.giraph.internal.graph.Vertices;
import java.util.Arrays;
import org.apache.hadoop.io.Writable;
import org.apache.hadoop.io.WritableComparable;

/** Combined messages that are numbers, in one array that stays in the cache. */
final class NumberMailbox extends CombiningMailbox {
  private long[] words = new long[0];
  private long initial;
  private Writable sum;
  private Writable addend;
  private WritableComparable target;
  private boolean readsIds;

  NumberMailbox(Vertices vertices) {
    super(vertices);
  }

  @Override
  public void restart() {
    long wanted = type.toWord(combiner.createInitialMessage());
    if (wanted != initial) {
      Arrays.fill(words, initial = wanted);
    }
    sum = type.create();
    addend = type.create();
    target = vertices.ids.create();
    readsIds = !combiner.getClass().getPackageName().equals("org.apache.giraph.combiner");
    makeRoom();
  }

  @Override
  void resize(int slots) {
    int old = words.length;
    words = Arrays.copyOf(words, slots);
    Arrays.fill(words, old, slots, initial);
  }

  @Override
  public void add(int slot, WritableComparable id, Writable message) {
    if (slot >= words.length) {
      makeRoom();
    }
    combine(slot, id, type.toWord(message));
  }

  @Override
  public void addAll(int[] slots, int count, Writable message) {
    long word = type.toWord(message);
    for (int at = 0; at < count; ++at) {
      combine(slots[at], readsIds ? vertices.ids.read(slots[at], target) : target, word);
    }
  }

  private void combine(int slot, WritableComparable id, long word) {
    combiner.combine(id, type.withWord(sum, words[slot]), type.withWord(addend, word));
    words[slot] = type.toWord(sum);
    marks[slot >> 6] |= 1L << slot;
  }

  @Override
  Writable remove(int slot) {
    long word = words[slot];
    words[slot] = initial;
    return type.withWord(type.create(), word);
  }
}
