package com.alibaba.graphscope.internal.fragment;

import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.internal.Memory;
import com.alibaba.graphscope.internal.Side;
import java.nio.IntBuffer;
import java.util.NoSuchElementException;

/**
 * An edge list, its iterator, the current edge and that edge's other end, all in one object. A loop
 * then needs no allocation once it is compiled, and at most one for each list before that.
 */
public abstract class EdgeCursor extends LocalVertex {
  final Side side;
  final OuterLists outer;
  final long firstArc;
  final int count;
  private final IntBuffer window;
  private final int start;
  private final int end;
  private int next;

  /**
   * {@code outer} is null for an inner vertex. With it, {@code firstArc} is a place in its lists.
   */
  EdgeCursor(Side side, OuterLists outer, long firstArc, int count) {
    super(-1);
    this.side = side;
    this.outer = outer;
    this.firstArc = firstArc;
    this.count = count;
    window = outer != null ? outer.neighbours() : side.neighbours().intWindowAt(firstArc << 2);
    start = outer != null ? (int) firstArc : Memory.View.within(firstArc << 2) >> 2;
    end = start + count;
    next = start;
  }

  public final boolean hasNext() {
    return next < end;
  }

  public final boolean empty() {
    return count == 0;
  }

  public final Vertex<Long> neighbor() {
    return this;
  }

  /** Moves on, and returns the core's local id of the edge's other end. */
  final long advance() {
    if (next >= end) {
      throw new NoSuchElementException();
    }
    return window.get(next++);
  }

  /** Steps to any place, and returns the other end's local id, or -1 outside the list. */
  final long step(int edges) {
    next += edges;
    return next > start && next <= end ? window.get(next - 1) : -1;
  }

  final boolean isAt(Object place) {
    return place instanceof EdgeCursor other && side == other.side && place() == other.place();
  }

  private long place() {
    return firstArc + next - start - 1;
  }

  /** A list must lie within one window. */
  public static int lengthOf(long begin, long end) {
    if (end - begin >= (1 << Memory.WINDOW_BITS - 2) - 2) {
      throw new IllegalStateException(
          "a vertex has " + (end - begin) + " edges, and Java apps take under 2^28");
    }
    return (int) (end - begin);
  }

  final long arc() {
    if (next <= start || next > end) {
      throw new NoSuchElementException("this position has no edge");
    }
    return outer == null ? place() : outer.arcs()[next - 1];
  }
}
