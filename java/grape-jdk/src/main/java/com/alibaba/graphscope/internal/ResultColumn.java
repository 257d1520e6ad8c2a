package com.alibaba.graphscope.internal;

import com.alibaba.graphscope.ds.EmptyType;
import com.alibaba.graphscope.ds.VertexRange;
import com.alibaba.graphscope.internal.fragment.LocalIds;
import java.io.ByteArrayOutputStream;
import java.lang.reflect.Array;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/**
 * A result's values for the inner vertices of one label, or of all if {@code label} is -1. They are
 * a primitive array; for text that is its UTF-8, with {@code offsets}. Internal.
 */
public record ResultColumn(int label, String name, Object values, long[] offsets) {
  static List<ResultColumn> of(ResultHolder holder, LocalIds ids) {
    List<ResultColumn> columns = new ArrayList<>();
    for (ResultHolder.Entry entry : holder.entries) {
      boolean all = entry.label() == ResultHolder.ALL_LABELS;
      long first = all ? 0 : ids.shown(entry.label()).from();
      int count = (int) (all ? ids.innerTotal() : ids.innerCount(entry.label()));
      VertexRange<Long> range = entry.values().GetVertexRange();
      if (range.beginValue() != first || range.size() < count) {
        throw new IllegalStateException(
            "a result's array no longer starts with the inner vertices; init it with those, or with"
                + " all");
      }
      if (entry.values().itemClass() != EmptyType.class) {
        columns.add(flatten(entry, count));
      }
    }
    return columns;
  }

  private static ResultColumn flatten(ResultHolder.Entry entry, int count) {
    Class<?> item = entry.values().itemClass();
    if (!(entry.values().items() instanceof Object[] boxed)) {
      return new ResultColumn(entry.label(), entry.name(), entry.values().items(), null);
    }
    if (item == Float.class || item == Boolean.class) {
      Object values = Array.newInstance(item == Float.class ? float.class : boolean.class, count);
      for (int i = 0; i < count; ++i) {
        Array.set(values, i, boxed[i]);
      }
      return new ResultColumn(entry.label(), entry.name(), values, null);
    }
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    long[] offsets = new long[count + 1];
    for (int i = 0; i < count; ++i) {
      text.writeBytes(boxed[i].toString().getBytes(StandardCharsets.UTF_8));
      offsets[i + 1] = text.size();
    }
    return new ResultColumn(entry.label(), entry.name(), text.toByteArray(), offsets);
  }
}
