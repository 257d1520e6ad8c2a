package com.alibaba.graphscope.internal;

import com.alibaba.graphscope.context.ContextDataType;
import com.alibaba.graphscope.ds.GSVertexArray;
import com.alibaba.graphscope.ds.VertexRange;
import com.alibaba.graphscope.fragment.SimpleFragment;
import com.alibaba.graphscope.internal.fragment.EarlyFragment;
import com.alibaba.graphscope.internal.fragment.VertexArray;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;

/** The columns that a context has created, which become the run's result. Internal. */
public abstract class ResultHolder {
  protected static final int ALL_LABELS = -1;

  record Entry(int label, String name, VertexArray<?> values) {}

  final String contextType;
  final List<Entry> entries = new ArrayList<>();

  protected ResultHolder(String contextType) {
    this.contextType = contextType;
  }

  @SuppressWarnings("unchecked")
  protected static SimpleFragment<?, Long, ?> simple(Object fragment) {
    if (fragment instanceof EarlyFragment<?, ?, ?> early) {
      return early.current;
    }
    if (!(fragment instanceof SimpleFragment)) {
      throw new IllegalArgumentException(
          "this context is for projected graphs; extend LabeledVertexDataContext or"
              + " LabeledVertexPropertyContext");
    }
    return (SimpleFragment<?, Long, ?>) fragment;
  }

  protected static <T> T created(T part) {
    if (part == null) {
      throw new IllegalStateException(
          "the context has no result yet; call createFFIContext in its Init");
    }
    return part;
  }

  protected final <T> GSVertexArray<T> addResult(
      int label, String name, Class<?> item, VertexRange<Long> vertices) {
    VertexArray<T> values = VertexArray.of(item);
    values.init(vertices);
    entries.removeIf(entry -> entry.label == label && entry.name.equals(name));
    entries.add(new Entry(label, name, values));
    return values;
  }

  protected final long addNamedResult(
      int label, String name, ContextDataType type, VertexRange<Long> vertices) {
    if (name.isEmpty() || of(label).stream().anyMatch(entry -> entry.name.equals(name))) {
      throw new IllegalArgumentException("a column needs a name of its own, got '" + name + "'");
    }
    Class<?> item =
        switch (type) {
          case kInt32 -> Integer.class;
          case kInt64 -> Long.class;
          case kDouble -> Double.class;
          default ->
              throw new IllegalArgumentException(
                  "a column can't be " + type + "; use kInt32, kInt64 or kDouble");
        };
    addResult(label, name, item, vertices);
    return of(label).size() - 1;
  }

  protected final long indexOf(int label, String name) {
    long index = 0;
    for (Entry entry : entries) {
      if (entry.label == label && entry.name.equals(name)) {
        return index;
      }
      index += entry.label == label ? 1 : 0;
    }
    throw new NoSuchElementException("there is no column '" + name + "'; call addColumn first");
  }

  @SuppressWarnings("unchecked")
  protected final <T> GSVertexArray<T> result(int label, long index, Class<T> item) {
    long remaining = index;
    for (Entry entry : entries) {
      if (entry.label == label && remaining-- == 0) {
        if (entry.values.itemClass() != item) {
          throw new IllegalArgumentException(
              "the column '"
                  + entry.name
                  + "' holds "
                  + entry.values.itemClass().getSimpleName()
                  + ", not "
                  + item.getSimpleName());
        }
        return (GSVertexArray<T>) entry.values;
      }
    }
    throw new IndexOutOfBoundsException("there is no column " + index + "; call addColumn first");
  }

  private List<Entry> of(int label) {
    return entries.stream().filter(entry -> entry.label == label).toList();
  }
}
