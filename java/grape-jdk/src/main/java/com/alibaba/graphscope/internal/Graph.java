package com.alibaba.graphscope.internal;

/** A fragment as Python hands it over: views of the core's arrays. Internal. */
public final class Graph {
  public final Memory memory = new Memory();
  public int fid;
  public int fnum;
  public int threads;
  public boolean directed;
  public long[] labelStarts;
  public long[] totalByLabel;

  /** The ids: 64-bit integers, or with {@code idCharacters} the offsets of text. */
  public Memory.View ids;

  public Memory.View idCharacters;
  public Memory.View outerAddresses;
  public Property[][] vertexProperties;

  /** Null if they were not loaded. */
  public Side outgoing;

  public Side incoming;

  /** For each inner vertex, its mirrors: their local ids, and their fragments and roles. */
  public Memory.View mirrorOffsets;

  public Memory.View mirrorIds;
  public Memory.View mirrorPlaces;

  /** For a projected app, the indexes of the data, or else why there is none. */
  public int vertexData = -1;

  public int edgeData = -1;
  public String noVertexData;
  public String noEdgeData;

  public Side side(boolean out) {
    Side side = out ? outgoing : incoming;
    if (side == null) {
      throw new IllegalStateException(
          "the "
              + (out ? "outgoing" : "incoming")
              + " edges were not loaded; load the graph with load_strategy='both_out_in'");
    }
    return side;
  }

  public Side anySide() {
    return outgoing != null ? outgoing : incoming;
  }

  public int checkEdgeLabel(int label) {
    int count = anySide().properties().length;
    if (label < 0 || label >= count) {
      throw new IndexOutOfBoundsException(
          "there is no edge label " + label + "; ids are below " + count);
    }
    return label;
  }
}
