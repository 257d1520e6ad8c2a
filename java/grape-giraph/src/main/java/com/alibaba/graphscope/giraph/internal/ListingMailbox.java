package com.alibaba.graphscope.giraph.internal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.apache.giraph.utils.UnsafeByteArrayOutputStream;
import org.apache.giraph.utils.UnsafeReusableByteArrayInput;
import org.apache.hadoop.io.Writable;
import org.apache.hadoop.io.WritableComparable;

/**
 * Every message, serialized, in a list for each chunk. Appending to few lists and then sorting one
 * at a time both stay in the cache (Beamer, Asanovic and Patterson, "Reducing Pagerank
 * Communication via Propagation Blocking", IPDPS 2017).
 */
final class ListingMailbox extends Mailbox {
  private static final int HEADER_BYTES = 2 * Integer.BYTES; // the slot, and the record's end

  private UnsafeByteArrayOutputStream[] lists = new UnsafeByteArrayOutputStream[0];

  ListingMailbox(Vertices vertices) {
    super(vertices);
  }

  @Override
  void add(int slot, WritableComparable id, Writable message) throws IOException {
    int chunk = slot >> vertices.chunkBits;
    if (chunk >= lists.length) {
      UnsafeByteArrayOutputStream[] old = lists;
      lists = new UnsafeByteArrayOutputStream[vertices.isBusy.length];
      Arrays.setAll(lists, at -> at < old.length ? old[at] : new UnsafeByteArrayOutputStream());
    }
    UnsafeByteArrayOutputStream list = lists[chunk];
    int start = list.getPos();
    list.writeInt(slot);
    list.writeInt(0);
    message.write(list);
    list.writeInt(start + Integer.BYTES, list.getPos());
  }

  @Override
  boolean hasAnyIn(int chunk) {
    return chunk < lists.length && lists[chunk].getPos() > 0;
  }

  @Override
  Delivery deliveryOf(Mailbox[] all) {
    return new Sorter(all);
  }

  /** A counting sort of a chunk's messages by slot, which keeps each sender's order. */
  private final class Sorter implements Delivery {
    private final Mailbox[] all;
    private final ByteBuffer[] records;
    private final int mask = (1 << vertices.chunkBits) - 1;
    private final int[] starts = new int[mask + 3];
    private long[] places = new long[0]; // a mailbox, and an offset in its list

    Sorter(Mailbox[] all) {
      this.all = all;
      records = new ByteBuffer[all.length];
    }

    @Override
    public void open(int chunk) {
      Arrays.fill(starts, 0);
      for (int lane = 0; lane < all.length; ++lane) {
        ByteBuffer list = records[lane] = emptied((ListingMailbox) all[lane], chunk);
        for (int at = 0; at < list.limit(); at = list.getInt(at + Integer.BYTES)) {
          ++starts[(list.getInt(at) & mask) + 2];
        }
      }
      for (int i = 1; i < starts.length; ++i) {
        starts[i] += starts[i - 1];
      }
      if (places.length < starts[mask + 2]) {
        places = new long[starts[mask + 2]];
      }
      for (int lane = 0; lane < all.length; ++lane) {
        ByteBuffer list = records[lane];
        for (int at = 0; at < list.limit(); at = list.getInt(at + Integer.BYTES)) {
          places[starts[(list.getInt(at) & mask) + 1]++] = (long) lane << 32 | at + HEADER_BYTES;
        }
      }
    }

    /** The bytes stay as they are until the mailbox is used again, in the next superstep. */
    private ByteBuffer emptied(ListingMailbox mailbox, int chunk) {
      if (!mailbox.hasAnyIn(chunk)) {
        return ByteBuffer.allocate(0);
      }
      UnsafeByteArrayOutputStream list = mailbox.lists[chunk];
      ByteBuffer bytes = ByteBuffer.wrap(list.getByteArray(), 0, list.getPos());
      list.reset();
      return bytes.order(ByteOrder.nativeOrder());
    }

    @Override
    public boolean has(int slot) {
      return starts[slot & mask] < starts[(slot & mask) + 1];
    }

    @Override
    public Iterable<Writable> take(int slot) {
      return () -> new Messages(starts[slot & mask], starts[(slot & mask) + 1]);
    }

    /** Reuses its message, as Giraph does. */
    private final class Messages implements Iterator<Writable> {
      private final UnsafeReusableByteArrayInput input = new UnsafeReusableByteArrayInput();
      private final Writable message = factory.newInstance();
      private final int end;
      private int next;
      private int lane = -1;

      Messages(int begin, int end) {
        this.next = begin;
        this.end = end;
      }

      @Override
      public boolean hasNext() {
        return next < end;
      }

      @Override
      public Writable next() {
        if (next >= end) {
          throw new NoSuchElementException();
        }
        long place = places[next++];
        if (lane != place >>> 32) {
          lane = (int) (place >>> 32);
          input.initialize(records[lane].array(), 0, records[lane].limit());
        }
        input.setPosition((int) place);
        try {
          message.readFields(input);
        } catch (IOException error) {
          throw new UncheckedIOException(error);
        }
        return message;
      }
    }
  }
}
