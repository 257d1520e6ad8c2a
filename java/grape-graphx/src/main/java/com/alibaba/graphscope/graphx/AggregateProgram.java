package com.alibaba.graphscope.graphx;

import org.apache.spark.graphx.EdgeContext;
import scala.Function1;
import scala.runtime.BoxedUnit;

/**
 * The arguments of GraphX's {@code aggregateMessages}. The result has the vertices that got a
 * message, each with the merged one.
 */
public interface AggregateProgram<VD, ED, A> extends GraphXProgram<VD, ED, A> {
  Function1<EdgeContext<VD, ED, A>, BoxedUnit> sendMsg();
}
