package com.alibaba.graphscope.internal.fragment;

import com.alibaba.graphscope.ds.Vertex;

/** The one kind of vertex. The SDK reads its id without boxing. Internal. */
public class LocalVertex implements Vertex<Long> {
  public long id;

  public LocalVertex(long id) {
    this.id = id;
  }

  public static long idOf(Vertex<Long> vertex) {
    return ((LocalVertex) vertex).id;
  }

  public static void point(Vertex<Long> vertex, long id) {
    ((LocalVertex) vertex).id = id;
  }

  @Override
  public final Long getValue() {
    return id;
  }

  @Override
  public final void setValue(Long value) {
    id = value;
  }

  @Override
  public Vertex<Long> inc() {
    ++id;
    return this;
  }

  @Override
  public final Vertex<Long> copy() {
    return new LocalVertex(id);
  }

  @Override
  public final boolean eq(Vertex<Long> other) {
    return id == idOf(other);
  }

  @Override
  public final boolean equals(Object other) {
    return other instanceof LocalVertex vertex && id == vertex.id;
  }

  @Override
  public final int hashCode() {
    return Long.hashCode(id);
  }

  @Override
  public final String toString() {
    return "Vertex " + id;
  }
}
