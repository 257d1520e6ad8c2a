package com.alibaba.graphscope.internal;

/**
 * The outgoing or the incoming edges of the inner vertices. A vertex lists its edges by number, and
 * each label has a range of numbers. If only one label has edges, {@code numbers} may be null.
 * Internal.
 */
public record Side(
    Memory.View offsets,
    Memory.View neighbours,
    Memory.View numbers,
    boolean wideNumbers,
    long[] labelStarts,
    Property[][] properties) {
  public static final int ALL_LABELS = -1;

  /** The first of the vertex's arcs whose label is not below {@code label}. */
  public long firstArc(long local, int label) {
    long low = offsets.longAt(local);
    if (label <= 0 || labelStarts[label] == 0) {
      return low;
    }
    long high = offsets.longAt(local + 1);
    if (labelStarts[label] == labelStarts[properties.length]) {
      return high;
    }
    while (low < high) {
      long middle = (low + high) >>> 1;
      long number =
          wideNumbers ? numbers.longAt(middle) : Integer.toUnsignedLong(numbers.intAt(middle));
      if (number < labelStarts[label]) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  public long endArc(long local, int label) {
    return label == ALL_LABELS ? offsets.longAt(local + 1) : firstArc(local, label + 1);
  }
}
