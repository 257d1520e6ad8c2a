package com.alibaba.graphscope.ds.adaptor;

import com.alibaba.graphscope.ds.Vertex;

/** An edge. A loop reuses one, and the vertex that it gives. */
public interface Nbr<VID, ED> {
  Vertex<VID> neighbor();

  ED data();
}
