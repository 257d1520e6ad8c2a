package com.alibaba.graphscope.internal.fragment;

import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.ds.VertexRange;
import java.util.Iterator;
import java.util.NoSuchElementException;

/** The vertices whose ids start at {@code from} and end before {@code to}. */
public record IdRange(long from, long to) implements VertexRange<Long> {
  @Override
  public Vertex<Long> begin() {
    return new LocalVertex(from);
  }

  @Override
  public Vertex<Long> end() {
    return new LocalVertex(to);
  }

  @Override
  public Long beginValue() {
    return from;
  }

  @Override
  public Long endValue() {
    return to;
  }

  @Override
  public long size() {
    return to - from;
  }

  @Override
  public Iterator<Vertex<Long>> iterator() {
    return new Cursor(from, to);
  }

  private static final class Cursor extends LocalVertex implements Iterator<Vertex<Long>> {
    private long next;
    private final long end;

    Cursor(long from, long to) {
      super(from);
      next = from;
      end = to;
    }

    @Override
    public boolean hasNext() {
      return next < end;
    }

    @Override
    public Vertex<Long> next() {
      if (next >= end) {
        throw new NoSuchElementException();
      }
      id = next++;
      return this;
    }
  }
}
