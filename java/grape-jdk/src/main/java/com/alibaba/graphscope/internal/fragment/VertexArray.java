package com.alibaba.graphscope.internal.fragment;

import com.alibaba.graphscope.ds.EmptyType;
import com.alibaba.graphscope.ds.GSVertexArray;
import com.alibaba.graphscope.ds.StringView;
import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.ds.VertexRange;
import com.alibaba.graphscope.stdcxx.StdString;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;

/** Vertex arrays on primitive Java arrays. Internal. */
public abstract class VertexArray<T> implements GSVertexArray<T> {
  private VertexRange<Long> range = new IdRange(0, 0);
  private long start;

  @SuppressWarnings("unchecked")
  public static <T> VertexArray<T> of(Class<?> item) {
    VertexArray<?> array;
    if (item == Double.class) {
      array = new Doubles();
    } else if (item == Long.class) {
      array = new Longs();
    } else if (item == Integer.class) {
      array = new Ints();
    } else if (item == StdString.class) {
      array = new Boxed<>(StdString.class, StdString::new);
    } else {
      Map<Class<?>, Object> zeros =
          Map.of(
              Float.class,
              0f,
              Boolean.class,
              false,
              String.class,
              "",
              StringView.class,
              new StringView(""),
              EmptyType.class,
              EmptyType.factory.create());
      if (!zeros.containsKey(item)) {
        throw new IllegalArgumentException(
            "a vertex array can't hold "
                + item.getName()
                + "; use Double, Float, Long, Integer, Boolean, String or StdString");
      }
      array = new Boxed<>(item, () -> zeros.get(item));
    }
    array.allocate(0);
    return (VertexArray<T>) array;
  }

  @Override
  public void init(VertexRange<Long> vertices) {
    range = vertices;
    start = vertices.beginValue();
    allocate(Math.toIntExact(vertices.size()));
  }

  @Override
  public VertexRange<Long> GetVertexRange() {
    return range;
  }

  @Override
  public void swap(GSVertexArray<T> array) {
    VertexArray<T> other = (VertexArray<T>) array;
    VertexRange<Long> ownRange = range;
    Object ownItems = items();
    adopt(other.range, other.items());
    other.adopt(ownRange, ownItems);
  }

  private void adopt(VertexRange<Long> vertices, Object items) {
    setItems(items);
    range = vertices;
    start = vertices.beginValue();
  }

  final int index(Vertex<Long> vertex) {
    return Math.toIntExact(LocalVertex.idOf(vertex) - start);
  }

  abstract void allocate(int size);

  public abstract Class<?> itemClass();

  /** The array itself. */
  public abstract Object items();

  abstract void setItems(Object array);

  private static final class Doubles extends VertexArray<Double> {
    private double[] items;

    @Override
    public Double get(Vertex<Long> vertex) {
      return items[index(vertex)];
    }

    @Override
    public void setValue(Vertex<Long> vertex, Double value) {
      items[index(vertex)] = value;
    }

    @Override
    void allocate(int size) {
      items = new double[size];
    }

    @Override
    public Class<?> itemClass() {
      return Double.class;
    }

    @Override
    public Object items() {
      return items;
    }

    @Override
    void setItems(Object array) {
      items = (double[]) array;
    }
  }

  private static final class Longs extends VertexArray<Long> {
    private long[] items;

    @Override
    public Long get(Vertex<Long> vertex) {
      return items[index(vertex)];
    }

    @Override
    public void setValue(Vertex<Long> vertex, Long value) {
      items[index(vertex)] = value;
    }

    @Override
    void allocate(int size) {
      items = new long[size];
    }

    @Override
    public Class<?> itemClass() {
      return Long.class;
    }

    @Override
    public Object items() {
      return items;
    }

    @Override
    void setItems(Object array) {
      items = (long[]) array;
    }
  }

  private static final class Ints extends VertexArray<Integer> {
    private int[] items;

    @Override
    public Integer get(Vertex<Long> vertex) {
      return items[index(vertex)];
    }

    @Override
    public void setValue(Vertex<Long> vertex, Integer value) {
      items[index(vertex)] = value;
    }

    @Override
    void allocate(int size) {
      items = new int[size];
    }

    @Override
    public Class<?> itemClass() {
      return Integer.class;
    }

    @Override
    public Object items() {
      return items;
    }

    @Override
    void setItems(Object array) {
      items = (int[]) array;
    }
  }

  private static final class Boxed<T> extends VertexArray<T> {
    private final Class<?> item;
    private final Supplier<T> zero;
    private Object[] items;

    Boxed(Class<?> item, Supplier<T> zero) {
      this.item = item;
      this.zero = zero;
    }

    @Override
    @SuppressWarnings("unchecked")
    public T get(Vertex<Long> vertex) {
      return (T) items[index(vertex)];
    }

    @Override
    public void setValue(Vertex<Long> vertex, T value) {
      if (value instanceof StdString text) { // each vertex has its own, which can be changed
        ((StdString) items[index(vertex)]).fromJavaString(text.toJavaString());
      } else {
        items[index(vertex)] = item.cast(Objects.requireNonNull(value));
      }
    }

    @Override
    void allocate(int size) {
      items = new Object[size];
      Arrays.setAll(items, index -> zero.get());
    }

    @Override
    public Class<?> itemClass() {
      return item;
    }

    @Override
    public Object items() {
      return items;
    }

    @Override
    void setItems(Object array) {
      items = (Object[]) array;
    }
  }
}
