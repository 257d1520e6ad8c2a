package com.alibaba.graphscope.giraph.internal.graph;

import com.alibaba.graphscope.internal.Cells;
import com.alibaba.graphscope.internal.Host;
import com.alibaba.graphscope.internal.Refusal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.giraph.conf.ImmutableClassesGiraphConfiguration;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.io.WritableComparable;

/**
 * Numbers the ids that a worker knows. These slots are the fragment's local ids, and then those of
 * vertices that the job adds. Threads may look up together; adding is for one.
 */
public final class Ids {
  public static final int UNKNOWN = -1;

  private final ImmutableClassesGiraphConfiguration conf;
  private final ValueType type;
  private final boolean areNumbers;
  private int count;

  private long[] numbers = new long[16];
  private long[] table = new long[2 * 32]; // open addressing: a number, and then its slot + 1

  private final List<byte[]> serialized = new ArrayList<>();
  private final Map<WritableComparable, Integer> slots = new HashMap<>();

  Ids(ImmutableClassesGiraphConfiguration conf) {
    this.conf = conf;
    type = ValueType.of(conf.getVertexIdClass());
    areNumbers = type == ValueType.LONG || type == ValueType.INT;
  }

  public int count() {
    return count;
  }

  /** Tries the slot {@code guess} first, which saves the search for an edge's target. */
  public int find(WritableComparable id, int guess) {
    if (!areNumbers) {
      return slots.getOrDefault(id, UNKNOWN);
    }
    long number = type.toWord(id);
    return guess >= 0 && numbers[guess] == number ? guess : (int) table[place(number) + 1] - 1;
  }

  int findOrAdd(WritableComparable id) throws IOException {
    int slot = find(id, UNKNOWN);
    if (slot != UNKNOWN) {
      return slot;
    }
    if (areNumbers) {
      addNumber(type.toWord(id));
    } else {
      serialized.add(Writables.bytesOf(id));
      slots.put(copy(count), count);
    }
    return count++;
  }

  public WritableComparable copy(int slot) {
    return read(slot, create());
  }

  public WritableComparable create() {
    return areNumbers ? (WritableComparable) type.create() : conf.createVertexId();
  }

  public WritableComparable read(int slot, WritableComparable into) {
    if (areNumbers) {
      type.withWord(into, numbers[slot]);
      return into;
    }
    Writables.readWhole(serialized.get(slot), into, "an id");
    return into;
  }

  private int place(long number) {
    int mask = table.length - 2;
    int at = (int) (number * 0x9E3779B97F4A7C15L >>> 32) & mask;
    while (table[at + 1] != 0 && table[at] != number) {
      at = at + 2 & mask;
    }
    return at;
  }

  private void addNumber(long number) {
    int first = count;
    if (count == numbers.length) {
      numbers = Arrays.copyOf(numbers, 2 * count);
      table = new long[Math.multiplyExact(4, numbers.length)];
      first = 0;
    }
    numbers[count] = number;
    for (int slot = first; slot <= count; ++slot) {
      int at = place(numbers[slot]);
      table[at] = numbers[slot];
      table[at + 1] = slot + 1;
    }
  }

  /** Takes over the ids of the fragment's inner and outer vertices. */
  void addAll(Host host) throws IOException {
    WritableComparable id = conf.createVertexId();
    for (int local = 0; local < host.count(); ++local) {
      String text = host.hasTextIds() ? host.textId(local) : null;
      if (areNumbers && text == null) {
        long number = host.longId(local);
        type.withWord(id, type == ValueType.INT ? ValueType.narrow(number) : number);
      } else if (id instanceof Text own) {
        own.set(text == null ? Long.toString(host.longId(local)) : text);
      } else if (!areNumbers && text != null && text.matches("(?s).*#([0-9a-f]{2})*")) {
        String digits = text.substring(text.lastIndexOf('#') + 1);
        Writables.readWhole(java.util.HexFormat.of().parseHex(digits), id, "the id " + text);
      } else {
        throw Refusal.invalid(
            ("the ids are %s, and the graph has the id %s; use LongWritable or IntWritable for"
                    + " integers and Text for strings, or load the graph with a Giraph format")
                .formatted(
                    id.getClass().getSimpleName(),
                    text == null ? host.longId(local) : "'" + text + "'"));
      }
      if (findOrAdd(id) != local) {
        throw Refusal.invalid("two of the graph's ids are both the " + id.getClass() + " " + id);
      }
    }
  }

  public Cells newColumn() {
    return new Cells(areNumbers ? Cells.Kind.INT64 : Cells.Kind.TEXT);
  }

  /** An id of any other class becomes its text, a '#', and its bytes, which keep it distinct. */
  public void addTo(Cells column, WritableComparable id) throws IOException {
    if (areNumbers) {
      column.addLong(type.toWord(id));
    } else if (type == ValueType.TEXT) {
      column.addText(id.toString());
    } else {
      String shown = ValueType.isPrintable(id.getClass()) ? id.toString() : "";
      column.addText(shown + "#" + java.util.HexFormat.of().formatHex(Writables.bytesOf(id)));
    }
  }
}
