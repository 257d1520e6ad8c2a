package com.alibaba.graphscope.ds.adaptor;

/** A vertex's edges, in the order in which they were loaded. */
public interface AdjList<VID, ED> {
  Nbr<VID, ED> begin();

  Nbr<VID, ED> end();

  long size();

  Iterable<Nbr<VID, ED>> iterator();

  Iterable<Nbr<VID, ED>> iterable();
}
