package com.alibaba.graphscope.ds;

/** An edge of a property graph. A loop reuses one, and the vertex that it gives. */
public interface PropertyNbr<VID> {
  Vertex<VID> neighbor();

  long getLong(int property);

  int getInt(int property);

  double getDouble(int property);

  String getString(int property);
}
