package com.alibaba.graphscope.graphx;

import com.alibaba.fastjson.JSONObject;
import scala.Function2;

/**
 * What {@link PregelProgram} and {@link AggregateProgram} share. Each thread gets an instance of
 * its own, as each of Spark's tasks gets its own copy of a function.
 */
public interface GraphXProgram<VD, ED, A> {
  /** Gets the call's keywords, with numbers as strings. */
  default void init(JSONObject parameters) {}

  /** A vertex's first attribute, from the graph's one vertex property, or from null if none. */
  @SuppressWarnings("unchecked")
  default VD attribute(long id, Object property) {
    return (VD) property;
  }

  Function2<A, A, A> mergeMsg();
}
