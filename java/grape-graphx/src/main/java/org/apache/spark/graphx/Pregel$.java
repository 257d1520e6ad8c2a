package org.apache.spark.graphx;

import com.alibaba.graphscope.graphx.internal.SparkPregel;
import scala.Function1;
import scala.Function2;
import scala.Function3;
import scala.reflect.ClassTag;

/** Stands in for Scala's {@code object Pregel}, by coming before Spark on the class path. */
public final class Pregel$ {
  public static final Pregel$ MODULE$ = new Pregel$();

  private Pregel$() {}

  public Graph apply(
      Graph graph,
      Object initialMsg,
      int maxIterations,
      EdgeDirection activeDirection,
      Function3 vprog,
      Function1 sendMsg,
      Function2 mergeMsg,
      ClassTag vertexTag,
      ClassTag edgeTag,
      ClassTag messageTag) {
    return SparkPregel.run(
        graph, initialMsg, maxIterations, activeDirection, vprog, sendMsg, mergeMsg, vertexTag);
  }

  public int apply$default$3() {
    return Integer.MAX_VALUE;
  }

  public EdgeDirection apply$default$4() {
    return EdgeDirection.Either();
  }
}
