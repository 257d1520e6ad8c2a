package graphx;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.graphx.EdgeContext;
import org.apache.spark.graphx.EdgeDirection;
import org.apache.spark.graphx.EdgeTriplet;
import scala.Function1;
import scala.Function2;
import scala.Function3;
import scala.Tuple2;
import scala.runtime.BoxedUnit;

/** Functions on lists, whose result shows each message, and which send to either end. */
public final class Gossip {
  private Gossip() {}

  record Hear() implements Function3<Object, List<Long>, List<Long>, List<Long>>, Serializable {
    @Override
    public List<Long> apply(Object id, List<Long> heard, List<Long> news) {
      List<Long> all = new ArrayList<>(heard);
      all.add(news.stream().mapToLong(n -> n).sum() % 1000 + 1000L * news.size() + (Long) id % 2);
      return all;
    }
  }

  record Tell()
      implements Function1<
              EdgeTriplet<List<Long>, Integer>,
              scala.collection.Iterator<Tuple2<Object, List<Long>>>>,
          Serializable {
    @Override
    public scala.collection.Iterator<Tuple2<Object, List<Long>>> apply(
        EdgeTriplet<List<Long>, Integer> edge) {
      long mix =
          Math.abs(31L * edge.srcAttr().hashCode() + edge.dstAttr().hashCode() + edge.attr());
      List<Tuple2<Object, List<Long>>> messages = new ArrayList<>();
      if (mix % 3 == 0) {
        messages.add(new Tuple2<>(edge.dstId(), List.of(mix, edge.srcId())));
      }
      if (mix % 4 == 0) {
        messages.add(
            new Tuple2<>(edge.srcId(), List.of((long) edge.otherVertexAttr(edge.srcId()).size())));
      }
      Iterator<Tuple2<Object, List<Long>>> items = messages.iterator();
      return new scala.collection.AbstractIterator<>() {
        @Override
        public boolean hasNext() {
          return items.hasNext();
        }

        @Override
        public Tuple2<Object, List<Long>> next() {
          return items.next();
        }
      };
    }
  }

  record Join() implements Function2<List<Long>, List<Long>, List<Long>>, Serializable {
    @Override
    public List<Long> apply(List<Long> one, List<Long> other) {
      return Stream.concat(one.stream(), other.stream()).sorted().toList();
    }
  }

  record TellOnce()
      implements Function1<EdgeContext<List<Long>, Integer, List<Long>>, BoxedUnit>, Serializable {
    @Override
    public BoxedUnit apply(EdgeContext<List<Long>, Integer, List<Long>> edge) {
      if (edge.attr() % 3 == 0) {
        edge.sendToDst(List.of(edge.srcId(), edge.srcAttr().get(0)));
      } else if (edge.attr() % 3 == 1) {
        edge.sendToSrc(List.of(-edge.dstId(), edge.toEdgeTriplet().dstAttr().get(0)));
      }
      return BoxedUnit.UNIT;
    }
  }

  static EdgeDirection direction(String name) {
    return Stream.of(
            EdgeDirection.In(), EdgeDirection.Out(), EdgeDirection.Either(), EdgeDirection.Both())
        .filter(direction -> direction.toString().endsWith(name))
        .findFirst()
        .orElseThrow();
  }
}
