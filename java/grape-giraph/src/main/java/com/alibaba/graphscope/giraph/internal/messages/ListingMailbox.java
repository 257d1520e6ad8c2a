package com.alibaba.graphscope.giraph.internal.messages;

import com.alibaba.graphscope.giraph.internal.graph.Vertices;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.stream.Stream;
import org.apache.giraph.utils.UnsafeByteArrayOutputStream;
import org.apache.giraph.utils.UnsafeReusableByteArrayInput;
import org.apache.hadoop.io.Writable;
import org.apache.hadoop.io.WritableComparable;

/**
 * Every message, in a list for each chunk. Appending to few lists and then sorting one at a time
 * both stay in the cache (Beamer, Asanovic and Patterson, "Reducing Pagerank Communication via
 * Propagation Blocking", IPDPS 2017). A list holds words: the message itself if it is a number, and
 * otherwise the place of its bytes.
 */
public final class ListingMailbox extends Mailbox {
  private static final int SHEET_BYTES = 1 << 20;

  private final PagePool pagePool;
  private PagePool.Page[] firsts = new PagePool.Page[0];
  private PagePool.Page[] lasts = new PagePool.Page[0];
  private final List<UnsafeByteArrayOutputStream> sheets = new ArrayList<>();

  public ListingMailbox(Vertices vertices, PagePool pagePool) {
    super(vertices);
    this.pagePool = pagePool;
  }

  @Override
  public void restart() {
    sheets.clear();
  }

  @Override
  public void add(int slot, WritableComparable id, Writable message) throws IOException {
    append(slot, wordOf(message));
  }

  @Override
  public void addAll(int[] slots, int count, Writable message) throws IOException {
    long word = wordOf(message);
    for (int at = 0; at < count; ++at) {
      append(slots[at], word);
    }
  }

  private long wordOf(Writable message) throws IOException {
    if (type.fitsWord()) {
      return type.toWord(message);
    }
    if (sheets.isEmpty() || sheets.get(sheets.size() - 1).getPos() >= SHEET_BYTES) {
      sheets.add(new UnsafeByteArrayOutputStream());
    }
    UnsafeByteArrayOutputStream sheet = sheets.get(sheets.size() - 1);
    long place = (long) (sheets.size() - 1) << 32 | sheet.getPos();
    message.write(sheet);
    return place;
  }

  private void append(int slot, long word) {
    int chunk = slot >> vertices.chunkBits;
    PagePool.Page page = chunk < lasts.length ? lasts[chunk] : null;
    if (page == null || page.count == PagePool.SIZE) {
      page = extend(chunk);
    }
    page.slots[page.count] = slot;
    page.words[page.count++] = word;
  }

  private PagePool.Page extend(int chunk) {
    if (chunk >= lasts.length) {
      firsts = Arrays.copyOf(firsts, vertices.isBusy.length);
      lasts = Arrays.copyOf(lasts, firsts.length);
    }
    PagePool.Page page = pagePool.take();
    if (lasts[chunk] == null) {
      firsts[chunk] = page;
    } else {
      lasts[chunk].next = page;
    }
    return lasts[chunk] = page;
  }

  @Override
  public boolean hasAnyIn(int chunk) {
    return chunk < firsts.length && firsts[chunk] != null;
  }

  @Override
  public Delivery deliveryOf(Mailbox[] all) {
    return new Sorter(Arrays.copyOf(all, all.length, ListingMailbox[].class));
  }

  /** A counting sort of a chunk's messages by slot, which keeps each sender's order. */
  private final class Sorter implements Delivery {
    private final ListingMailbox[] all;
    private final List<UnsafeByteArrayOutputStream> allSheets = new ArrayList<>();
    private final int mask = (1 << vertices.chunkBits) - 1;
    private final int[] starts = new int[mask + 3];
    private long[] sorted = new long[0];

    Sorter(ListingMailbox[] all) {
      this.all = all;
      Stream.of(all).forEach(mailbox -> allSheets.addAll(mailbox.sheets));
    }

    @Override
    public void open(int chunk) {
      Arrays.fill(starts, 0);
      for (ListingMailbox mailbox : all) {
        for (var page = mailbox.hasAnyIn(chunk) ? mailbox.firsts[chunk] : null;
            page != null;
            page = page.next) {
          count(page);
        }
      }
      for (int i = 1; i < starts.length; ++i) {
        starts[i] += starts[i - 1];
      }
      sorted = sorted.length < starts[mask + 2] ? new long[starts[mask + 2]] : sorted;
      long firstSheet = 0;
      for (ListingMailbox mailbox : all) {
        if (mailbox.hasAnyIn(chunk)) {
          for (var page = mailbox.firsts[chunk]; page != null; page = pagePool.give(page)) {
            place(page, firstSheet << 32);
          }
          mailbox.firsts[chunk] = mailbox.lasts[chunk] = null;
        }
        firstSheet += mailbox.sheets.size();
      }
    }

    private void count(PagePool.Page page) {
      for (int at = 0; at < page.count; ++at) {
        ++starts[(page.slots[at] & mask) + 2];
      }
    }

    private void place(PagePool.Page page, long shift) {
      for (int at = 0; at < page.count; ++at) {
        sorted[starts[(page.slots[at] & mask) + 1]++] = page.words[at] + shift;
      }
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
      private final Writable message = type.fitsWord() ? type.create() : factory.newInstance();
      private final int end;
      private int next;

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
        return type.fitsWord() ? type.withWord(message, sorted[next++]) : read(sorted[next++]);
      }

      private Writable read(long place) {
        UnsafeByteArrayOutputStream sheet = allSheets.get((int) (place >>> 32));
        var input = new UnsafeReusableByteArrayInput();
        input.initialize(sheet.getByteArray(), (int) place, sheet.getPos());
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
