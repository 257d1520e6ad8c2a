package com.alibaba.graphscope.fragment;

import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.ds.VertexRange;

/** A fragment without labels. Inner vertices have the local ids from 0, and outer ones follow. */
public interface SimpleFragment<OID, VID, VD> extends FragmentBase<OID, VID> {
  /** The edges that are stored here, each counted at every end that lists it. */
  long getEdgeNum();

  long getTotalVerticesNum();

  VID getVerticesNum();

  default long getInnerVerticesNum() {
    return innerVertices().size();
  }

  default long getOuterVerticesNum() {
    return outerVertices().size();
  }

  VertexRange<VID> vertices();

  VertexRange<VID> innerVertices();

  VertexRange<VID> outerVertices();

  /** Sets {@code out} and returns true if the vertex is here. */
  boolean getVertex(OID id, Vertex<VID> out);

  boolean getInnerVertex(OID id, Vertex<VID> out);

  boolean getOuterVertex(OID id, Vertex<VID> out);

  VD getData(Vertex<VID> vertex);

  int getLocalOutDegree(Vertex<VID> vertex);

  int getLocalInDegree(Vertex<VID> vertex);
}
