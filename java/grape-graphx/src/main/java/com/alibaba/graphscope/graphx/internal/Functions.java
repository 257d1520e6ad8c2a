package com.alibaba.graphscope.graphx.internal;

import com.alibaba.graphscope.graphx.AggregateProgram;
import com.alibaba.graphscope.graphx.GraphXProgram;
import com.alibaba.graphscope.graphx.PregelProgram;
import com.alibaba.graphscope.internal.Refusal;
import java.io.Serializable;
import org.apache.spark.graphx.EdgeDirection;
import scala.Function1;
import scala.Function2;
import scala.Function3;

/** A user's functions. Without {@code vprog}, {@code sendMsg} is that of aggregateMessages. */
record Functions(
    Function3 vprog,
    Function1 sendMsg,
    Function2 mergeMsg,
    Object initialMsg,
    int maxIterations,
    EdgeDirection activeDirection)
    implements Serializable {
  Functions {
    if (maxIterations <= 0) {
      throw new IllegalArgumentException("maxIterations must be 1 or more, got " + maxIterations);
    }
  }

  static Functions of(GraphXProgram program) {
    if (program instanceof PregelProgram pregel) {
      return new Functions(
          pregel.vprog(),
          pregel.sendMsg(),
          pregel.mergeMsg(),
          pregel.initialMsg(),
          pregel.maxIterations(),
          pregel.activeDirection());
    } else if (program instanceof AggregateProgram once) {
      return new Functions(null, once.sendMsg(), once.mergeMsg(), null, 1, EdgeDirection.Either());
    }
    throw Refusal.noClass(
        program.getClass().getName() + " must implement PregelProgram or AggregateProgram");
  }
}
