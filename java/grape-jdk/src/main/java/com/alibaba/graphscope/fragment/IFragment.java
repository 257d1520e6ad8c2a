package com.alibaba.graphscope.fragment;

import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.ds.adaptor.AdjList;

/** A fragment whose vertices have data of the type VD, and its edges of the type ED. */
public interface IFragment<OID, VID, VD, ED> extends SimpleFragment<OID, VID, VD> {
  AdjList<VID, ED> getOutgoingAdjList(Vertex<VID> vertex);

  AdjList<VID, ED> getIncomingAdjList(Vertex<VID> vertex);
}
