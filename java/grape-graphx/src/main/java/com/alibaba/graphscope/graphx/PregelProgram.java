package com.alibaba.graphscope.graphx;

import org.apache.spark.graphx.EdgeDirection;
import org.apache.spark.graphx.EdgeTriplet;
import scala.Function1;
import scala.Function3;
import scala.Tuple2;

/** The arguments of GraphX's {@code Pregel.apply}. The result is each vertex's last attribute. */
public interface PregelProgram<VD, ED, A> extends GraphXProgram<VD, ED, A> {
  A initialMsg();

  default int maxIterations() {
    return Integer.MAX_VALUE;
  }

  default EdgeDirection activeDirection() {
    return EdgeDirection.Either();
  }

  Function3<Object, VD, A, VD> vprog();

  Function1<EdgeTriplet<VD, ED>, scala.collection.Iterator<Tuple2<Object, A>>> sendMsg();
}
