package org.apache.spark.graphx;

import com.alibaba.graphscope.graphx.internal.SparkPregel;
import scala.Function1;
import scala.Function2;
import scala.Function3;
import scala.reflect.ClassTag;

/** The static methods that Scala makes of {@code object Pregel}, which Java programs call. */
public final class Pregel {

  private Pregel() {}

  public static Graph apply(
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

  public static int apply$default$3() {
    return Integer.MAX_VALUE;
  }

  public static EdgeDirection apply$default$4() {
    return EdgeDirection.Either();
  }
}
