package com.alibaba.graphscope.fragment;

import com.alibaba.graphscope.ds.ProjectedAdjList;
import com.alibaba.graphscope.ds.Vertex;

/** As {@link IFragment}, with the earlier types of adjacency. */
public interface ArrowProjectedFragment<OID, VID, VD, ED> extends SimpleFragment<OID, VID, VD> {
  ProjectedAdjList<VID, ED> getOutgoingAdjList(Vertex<VID> vertex);

  ProjectedAdjList<VID, ED> getIncomingAdjList(Vertex<VID> vertex);
}
