package com.alibaba.graphscope.ds;

/** An edge of a projected fragment. A loop reuses one, and the vertex that it gives. */
public interface ProjectedNbr<VID, ED> {
  Vertex<VID> neighbor();

  ED data();
}
