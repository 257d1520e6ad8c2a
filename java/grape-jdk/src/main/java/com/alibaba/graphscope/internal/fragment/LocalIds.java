package com.alibaba.graphscope.internal.fragment;

import com.alibaba.graphscope.ds.Vertex;

/**
 * Translates between the core's local ids and the ones that a property app sees. The core has all
 * inner vertices first; apps need each label's inner and outer vertices together.
 */
public final class LocalIds {
  private final long[] starts; // the core's: each label's inner ones, each label's outer, the end
  private final long[] shownStarts;
  private final int labels;
  final boolean same;

  public LocalIds(long[] starts, boolean byLabel) {
    this.starts = starts;
    labels = starts.length / 2;
    shownStarts = new long[labels + 1];
    for (int label = 0; label < labels; ++label) {
      shownStarts[label + 1] =
          shownStarts[label]
              + innerCount(label)
              + starts[labels + label + 1]
              - starts[labels + label];
    }
    same = !byLabel || labels <= 1 || innerTotal() == total();
  }

  int labelCount() {
    return labels;
  }

  public long innerTotal() {
    return starts[labels];
  }

  public long total() {
    return starts[2 * labels];
  }

  public long innerCount(int label) {
    return starts[label + 1] - starts[label];
  }

  /** The core's ids of the label's outer vertices. */
  IdRange outerLocals(int label) {
    return new IdRange(starts[labels + label], starts[labels + label + 1]);
  }

  public IdRange shown(int label) {
    if (label < 0 || label >= labels) {
      throw new IndexOutOfBoundsException(
          "there is no vertex label " + label + "; ids are below " + labels);
    }
    return new IdRange(shownStarts[label], shownStarts[label + 1]);
  }

  int labelOf(long local) {
    return rangeOf(starts, local) % labels;
  }

  public long toShown(long local) {
    if (same) {
      return local;
    }
    int range = rangeOf(starts, local);
    int label = range % labels;
    return shownStarts[label] + local - starts[range] + (range < labels ? 0 : innerCount(label));
  }

  public long toLocal(Vertex<Long> vertex) {
    long shown = LocalVertex.idOf(vertex);
    if (shown < 0 || shown >= total()) {
      throw new IndexOutOfBoundsException(
          "there is no local id " + shown + "; ids are below " + total());
    }
    if (same) {
      return shown;
    }
    int label = rangeOf(shownStarts, shown);
    long offset = shown - shownStarts[label];
    return offset < innerCount(label)
        ? starts[label] + offset
        : starts[labels + label] + offset - innerCount(label);
  }

  private static int rangeOf(long[] bounds, long id) {
    int range = 0;
    while (id >= bounds[range + 1]) {
      ++range;
    }
    return range;
  }
}
