package com.alibaba.graphscope.giraph.internal.messages;

/**
 * The kinds of request between workers. A request starts with a vertex's slot there, and then has a
 * message; or with one of these, negated, and then has an id and its content.
 */
public enum RequestType {
  MESSAGE,
  ADD_VERTEX,
  REMOVE_VERTEX,
  ADD_EDGE,
  REMOVE_EDGES,
  INPUT_VERTEX,
  INPUT_EDGE,
  /** Has no id. */
  FOR_WORKER;

  private static final RequestType[] ALL = values();

  public int code() {
    return ~ordinal();
  }

  public static RequestType of(int code) {
    return ALL[~code];
  }
}
