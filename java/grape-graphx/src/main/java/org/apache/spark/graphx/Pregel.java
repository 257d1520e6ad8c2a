package org.apache.spark.graphx;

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
    return Pregel$.MODULE$.apply(
        graph,
        initialMsg,
        maxIterations,
        activeDirection,
        vprog,
        sendMsg,
        mergeMsg,
        vertexTag,
        edgeTag,
        messageTag);
  }

  public static int apply$default$3() {
    return Pregel$.MODULE$.apply$default$3();
  }

  public static EdgeDirection apply$default$4() {
    return Pregel$.MODULE$.apply$default$4();
  }
}
