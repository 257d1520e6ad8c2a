package com.alibaba.graphscope.giraph.internal.messages;

import com.alibaba.graphscope.giraph.internal.graph.Vertices;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import org.apache.hadoop.io.Writable;
import org.apache.hadoop.io.WritableComparable;

/** One message for each slot, a mirror's too, so that one crosses for each mirror. */
public abstract class CombiningMailbox extends Mailbox {
  /** A bit for each slot that has a message. A chunk is whole words of it. */
  long[] marks = new long[0];

  CombiningMailbox(Vertices vertices) {
    super(vertices);
  }

  abstract void resize(int slots);

  /** Leaves the slot's mark alone. */
  abstract Writable remove(int slot);

  final void makeRoom() {
    if (64L * marks.length < vertices.ids.count()) {
      marks = Arrays.copyOf(marks, vertices.isBusy.length << vertices.chunkBits - 6);
      resize(64 * marks.length);
    }
  }

  final boolean has(int slot) {
    return slot >> 6 < marks.length && (marks[slot >> 6] & 1L << slot) != 0;
  }

  private Writable take(int slot) {
    marks[slot >> 6] &= ~(1L << slot);
    return remove(slot);
  }

  public final void passOnToOwners(Outbox outbox) throws IOException {
    for (int slot = vertices.firstMirror; slot < vertices.endOfMirrors; ++slot) {
      if (marks[slot >> 6] == 0) {
        slot |= 63;
      } else if (has(slot)) {
        outbox.toOwner(slot, take(slot));
      }
    }
  }

  @Override
  public final boolean hasAnyIn(int chunk) {
    int words = 1 << vertices.chunkBits - 6;
    for (int at = chunk * words; at < Math.min(marks.length, (chunk + 1) * words); ++at) {
      if (marks[at] != 0) {
        return true;
      }
    }
    return false;
  }

  @Override
  public final Delivery deliveryOf(Mailbox[] mailboxes) {
    var all = Arrays.copyOf(mailboxes, mailboxes.length, CombiningMailbox[].class);
    WritableComparable id = vertices.ids.create();
    return new Delivery() {
      @Override
      public void open(int chunk) {}

      @Override
      public boolean has(int slot) {
        for (CombiningMailbox mailbox : all) {
          if (mailbox.has(slot)) {
            return true;
          }
        }
        return false;
      }

      @Override
      public Iterable<Writable> take(int slot) {
        Writable sum = null;
        for (CombiningMailbox mailbox : all) {
          if (mailbox.has(slot) && sum == null) {
            sum = mailbox.take(slot);
          } else if (mailbox.has(slot)) {
            combiner.combine(vertices.ids.read(slot, id), sum, mailbox.take(slot));
          }
        }
        return Collections.singleton(sum);
      }
    };
  }
}
