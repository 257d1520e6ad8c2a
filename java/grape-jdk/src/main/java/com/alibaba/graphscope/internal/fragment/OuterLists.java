package com.alibaba.graphscope.internal.fragment;

import com.alibaba.graphscope.internal.Side;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.IntBuffer;
import java.util.Arrays;

/**
 * The edges between inner and outer vertices, listed by the outer end. The core has them only by
 * the inner end, so these lists are made when an app first asks for one.
 */
record OuterLists(Side side, long firstOuter, int[] offsets, IntBuffer neighbours, long[] arcs) {
  /** Turns around the inner vertices' lists on that side. */
  static OuterLists of(Side side, int label, LocalIds ids) {
    int[] offsets = new int[Math.toIntExact(ids.total() - ids.innerTotal() + 1)];
    forEachCrossing(side, label, ids, (inner, outer, arc) -> ++offsets[outer + 1]);
    Arrays.parallelPrefix(offsets, Math::addExact);
    long[] arcs = new long[offsets[offsets.length - 1]];
    // Direct like the core's lists, so that the loops over edges meet one kind of buffer.
    IntBuffer neighbours =
        ByteBuffer.allocateDirect(Math.multiplyExact(arcs.length, Integer.BYTES))
            .order(ByteOrder.nativeOrder())
            .asIntBuffer();
    int[] next = offsets.clone();
    forEachCrossing(
        side,
        label,
        ids,
        (inner, outer, arc) -> {
          neighbours.put(next[outer], inner);
          arcs[next[outer]++] = arc;
        });
    return new OuterLists(side, ids.innerTotal(), offsets, neighbours, arcs);
  }

  int first(long local) {
    return offsets[(int) (local - firstOuter)];
  }

  int degree(long local) {
    return first(local + 1) - first(local);
  }

  private interface Visitor {
    void visit(int inner, int outer, long arc);
  }

  private static void forEachCrossing(Side side, int label, LocalIds ids, Visitor visitor) {
    for (int inner = 0; inner < ids.innerTotal(); ++inner) {
      for (long arc = side.firstArc(inner, label), end = side.endArc(inner, label);
          arc < end;
          ++arc) {
        long outer = side.neighbours().intAt(arc) - ids.innerTotal();
        if (outer >= 0) {
          visitor.visit(inner, (int) outer, arc);
        }
      }
    }
  }
}
