package com.alibaba.graphscope.internal.fragment;

import com.alibaba.graphscope.internal.Side;
import java.util.ArrayList;
import java.util.List;

/** Reads edges as an app does, for the tests of other packages. */
public final class EdgeLists {
  private EdgeLists() {}

  public static List<Long> neighbours(Side side, long firstArc, int count) {
    var edges = new PropertyEdges(side, null, firstArc, count, new LocalIds(new long[3], false), 0);
    List<Long> ids = new ArrayList<>();
    while (edges.hasNext()) {
      ids.add(edges.next().vid());
    }
    return ids;
  }
}
