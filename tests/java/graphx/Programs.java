package graphx;

import com.alibaba.fastjson.JSONObject;
import com.alibaba.graphscope.graphx.AggregateProgram;
import com.alibaba.graphscope.graphx.GraphXProgram;
import com.alibaba.graphscope.graphx.PregelProgram;
import java.util.List;
import org.apache.spark.graphx.EdgeContext;
import org.apache.spark.graphx.EdgeDirection;
import org.apache.spark.graphx.EdgeTriplet;
import scala.Function1;
import scala.Function2;
import scala.Function3;
import scala.Tuple2;
import scala.runtime.BoxedUnit;

/** {@link Gossip} for graphs that are loaded in Python. */
public abstract class Programs implements GraphXProgram<List<Long>, Integer, List<Long>> {
  JSONObject parameters;

  @Override
  public void init(JSONObject given) {
    parameters = given;
  }

  @Override
  public List<Long> attribute(long id, Object property) {
    return List.of(3 * id);
  }

  @Override
  public Function2<List<Long>, List<Long>, List<Long>> mergeMsg() {
    return new Gossip.Join();
  }

  public static class Iterated extends Programs
      implements PregelProgram<List<Long>, Integer, List<Long>> {
    @Override
    public List<Long> initialMsg() {
      return List.of(5L);
    }

    @Override
    public int maxIterations() {
      return parameters.getInteger("iterations");
    }

    @Override
    public EdgeDirection activeDirection() {
      return Gossip.direction(parameters.getString("direction"));
    }

    @Override
    public Function3<Object, List<Long>, List<Long>, List<Long>> vprog() {
      return new Gossip.Hear();
    }

    @Override
    public Function1<
            EdgeTriplet<List<Long>, Integer>, scala.collection.Iterator<Tuple2<Object, List<Long>>>>
        sendMsg() {
      return parameters.containsKey("astray")
          ? edge -> scala.collection.Iterator$.MODULE$.single(new Tuple2<>(-9L, List.of()))
          : new Gossip.Tell();
    }
  }

  public static class Once extends Programs
      implements AggregateProgram<List<Long>, Integer, List<Long>> {
    @Override
    public Function1<EdgeContext<List<Long>, Integer, List<Long>>, BoxedUnit> sendMsg() {
      return new Gossip.TellOnce();
    }
  }
}
