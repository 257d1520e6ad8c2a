package com.alibaba.graphscope.giraph.internal;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.apache.giraph.combiner.MessageCombiner;
import org.apache.giraph.utils.UnsafeByteArrayInputStream;
import org.apache.giraph.utils.UnsafeByteArrayOutputStream;
import org.apache.hadoop.io.Writable;
import org.apache.hadoop.io.WritableComparable;

/** One message for each slot, a mirror's too, so that one crosses for each mirror. */
final class CombiningMailbox extends Mailbox {
  MessageCombiner<WritableComparable, Writable> combiner;
  boolean isPlain;
  private Writable[] combined = new Writable[0];
  private boolean[] isUsed = new boolean[0];
  private final UnsafeByteArrayOutputStream scratch = new UnsafeByteArrayOutputStream();

  CombiningMailbox(Vertices vertices) {
    super(vertices);
  }

  @Override
  void add(int slot, WritableComparable id, Writable message) throws IOException {
    Writable sum = slot < combined.length ? combined[slot] : null;
    combiner.combine(id, sum == null ? start(slot) : sum, isPlain ? message : copyOf(message));
  }

  private Writable start(int slot) {
    if (slot >= combined.length) {
      combined = Arrays.copyOf(combined, vertices.bySlot.length);
      isUsed = Arrays.copyOf(isUsed, (combined.length >> vertices.chunkBits) + 1);
    }
    isUsed[slot >> vertices.chunkBits] = true;
    return combined[slot] = combiner.createInitialMessage();
  }

  /** A combiner may keep parts of a message, which its sender may go on to change. */
  private Writable copyOf(Writable message) throws IOException {
    scratch.reset();
    message.write(scratch);
    Writable copy = factory.newInstance();
    copy.readFields(new UnsafeByteArrayInputStream(scratch.getByteArray(), 0, scratch.getPos()));
    return copy;
  }

  void passOnToOwners(Outbox outbox) throws IOException {
    int end = Math.min(vertices.endOfMirrors, combined.length);
    for (int slot = vertices.firstMirror; slot < end; ++slot) {
      if (!hasAnyIn(slot >> vertices.chunkBits)) {
        slot |= (1 << vertices.chunkBits) - 1;
      } else if (combined[slot] != null) {
        outbox.toOwner(slot, combined[slot]);
        combined[slot] = null;
      }
    }
  }

  @Override
  boolean hasAnyIn(int chunk) {
    return chunk < isUsed.length && isUsed[chunk];
  }

  @Override
  Delivery deliveryOf(Mailbox[] all) {
    return new Delivery() {
      private final List<Writable[]> used = new ArrayList<>();

      @Override
      public void open(int chunk) {
        used.clear();
        for (Mailbox mailbox : all) {
          if (mailbox.hasAnyIn(chunk)) {
            used.add(((CombiningMailbox) mailbox).combined);
            ((CombiningMailbox) mailbox).isUsed[chunk] = false;
          }
        }
      }

      @Override
      public boolean has(int slot) {
        for (Writable[] messages : used) {
          if (slot < messages.length && messages[slot] != null) {
            return true;
          }
        }
        return false;
      }

      @Override
      public Iterable<Writable> take(int slot) {
        Writable sum = null;
        for (Writable[] messages : used) {
          if (slot < messages.length && messages[slot] != null) {
            if (sum == null) {
              sum = messages[slot];
            } else {
              combiner.combine(vertices.ids.copy(slot), sum, messages[slot]);
            }
            messages[slot] = null;
          }
        }
        return Collections.singleton(sum);
      }
    };
  }
}
