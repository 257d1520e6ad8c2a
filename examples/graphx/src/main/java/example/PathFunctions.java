package example;

import java.io.Serializable;
import org.apache.spark.graphx.EdgeTriplet;
import scala.Function1;
import scala.Function2;
import scala.Function3;
import scala.Tuple2;

/** GraphX's three functions for shortest paths. */
final class PathFunctions {
  private PathFunctions() {}

  record Update() implements Function3<Object, Double, Double, Double>, Serializable {
    @Override
    public Double apply(Object id, Double distance, Double offer) {
      return offer < distance ? offer : distance;
    }
  }

  record Offer()
      implements Function1<
              EdgeTriplet<Double, Double>, scala.collection.Iterator<Tuple2<Object, Double>>>,
          Serializable {
    @Override
    @SuppressWarnings("unchecked")
    public scala.collection.Iterator<Tuple2<Object, Double>> apply(
        EdgeTriplet<Double, Double> edge) {
      double distance = edge.srcAttr() + edge.attr();
      return distance < edge.dstAttr()
          ? scala.collection.Iterator$.MODULE$.single(new Tuple2<>(edge.dstId(), distance))
          : (scala.collection.Iterator<Tuple2<Object, Double>>)
              (Object) scala.collection.Iterator$.MODULE$.empty();
    }
  }

  record Least() implements Function2<Double, Double, Double>, Serializable {
    @Override
    public Double apply(Double one, Double other) {
      return one < other ? one : other;
    }
  }
}
