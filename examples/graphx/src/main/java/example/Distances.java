package example;

import com.alibaba.fastjson.JSONObject;
import com.alibaba.graphscope.graphx.PregelProgram;
import org.apache.spark.graphx.EdgeDirection;
import org.apache.spark.graphx.EdgeTriplet;
import scala.Function1;
import scala.Function2;
import scala.Function3;
import scala.Tuple2;

/** The same functions as {@link Main}'s, for a graph that is loaded in Python. */
public class Distances implements PregelProgram<Double, Double, Double> {
  private long source;

  @Override
  public void init(JSONObject parameters) {
    source = parameters.getLong("source");
  }

  @Override
  public Double attribute(long id, Object property) {
    return id == source ? 0 : Double.POSITIVE_INFINITY;
  }

  @Override
  public Double initialMsg() {
    return Double.POSITIVE_INFINITY;
  }

  @Override
  public EdgeDirection activeDirection() {
    return EdgeDirection.Out();
  }

  @Override
  public Function3<Object, Double, Double, Double> vprog() {
    return new PathFunctions.Update();
  }

  @Override
  public Function1<EdgeTriplet<Double, Double>, scala.collection.Iterator<Tuple2<Object, Double>>>
      sendMsg() {
    return new PathFunctions.Offer();
  }

  @Override
  public Function2<Double, Double, Double> mergeMsg() {
    return new PathFunctions.Least();
  }
}
