package com.alibaba.graphscope.ds;

/** The local ids from {@code begin} up to but without {@code end}. */
public interface VertexRange<VID> extends Iterable<Vertex<VID>> {
  Vertex<VID> begin();

  Vertex<VID> end();

  VID beginValue();

  VID endValue();

  long size();

  default Iterable<Vertex<VID>> locals() {
    return this;
  }

  default Iterable<Vertex<VID>> longIterable() {
    return this;
  }
}
