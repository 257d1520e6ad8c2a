package probe;

import com.alibaba.fastjson.JSONObject;
import com.alibaba.graphscope.app.DefaultAppBase;
import com.alibaba.graphscope.communication.Communicator;
import com.alibaba.graphscope.context.DefaultContextBase;
import com.alibaba.graphscope.context.VertexDataContext;
import com.alibaba.graphscope.ds.EmptyType;
import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.ds.adaptor.Nbr;
import com.alibaba.graphscope.fragment.IFragment;
import com.alibaba.graphscope.parallel.DefaultMessageManager;
import com.alibaba.graphscope.parallel.message.LongMsg;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.slf4j.LoggerFactory;

/** On the last fragment, does what {@code deed} names, in the phase that {@code when} names. */
public class Mischief extends Communicator
    implements DefaultAppBase<Long, Long, EmptyType, EmptyType, Mischief.Context> {
  private static final Map<String, Runnable> KEPT = new HashMap<>();

  /** Every vertex gets the heap's limit. */
  public static class Context
      extends VertexDataContext<IFragment<Long, Long, EmptyType, EmptyType>, Long>
      implements DefaultContextBase<Long, Long, EmptyType, EmptyType> {
    private JSONObject parameters;
    private DefaultMessageManager messages;

    @Override
    public void Init(
        IFragment<Long, Long, EmptyType, EmptyType> fragment,
        DefaultMessageManager manager,
        JSONObject given) {
      createFFIContext(fragment, Long.class, false);
      data().setValue(Runtime.getRuntime().maxMemory());
      parameters = given;
      messages = manager;
      act("Init", fragment);
    }

    @Override
    public void Output(IFragment<Long, Long, EmptyType, EmptyType> fragment) {
      act("Output", fragment);
    }

    void act(String phase, IFragment<Long, Long, EmptyType, EmptyType> fragment) {
      if (!phase.equals(parameters.getString("when")) || fragment.fid() != fragment.fnum() - 1) {
        return;
      }
      switch (parameters.getString("deed")) {
        case "throw" -> throw new IllegalStateException("on purpose é");
        case "recurse" -> act(phase, fragment);
        case "log" -> LoggerFactory.getLogger(Mischief.class).info("hello from {}", "Java");
        case "stray" -> fragment.getOutgoingAdjList(fragment.vertices().end());
        case "exit" -> {
          System.out.println("leaving now");
          System.exit(3);
        }
        case "walk" -> {
          while (true) {
            fragment.getOutgoingAdjList(fragment.innerVertices().begin());
          }
        }
        case "nap" -> {
          while (!Thread.interrupted()) {
            java.util.concurrent.locks.LockSupport.park();
          }
        }
        case "spin" -> {
          while (true) {
            Thread.yield();
          }
        }
        case "hoard" -> {
          for (List<long[]> hoard = new ArrayList<>(); ; ) {
            hoard.add(new long[1 << 16]);
          }
        }
        case "keep" -> {
          Vertex<Long> vertex = fragment.innerVertices().begin();
          Iterator<Nbr<Long, EmptyType>> edges =
              fragment.getOutgoingAdjList(vertex).iterable().iterator();
          KEPT.put("edges", edges::next);
          KEPT.put("list", () -> fragment.getOutgoingAdjList(vertex));
          KEPT.put("id", () -> fragment.getId(vertex));
          KEPT.put("search", () -> fragment.getVertex(1L, vertex));
          KEPT.put("send", () -> messages.sendToFragment(0, 1L));
        }
        default -> KEPT.get(parameters.getString("deed")).run();
      }
    }
  }

  @Override
  public void PEval(
      IFragment<Long, Long, EmptyType, EmptyType> fragment,
      DefaultContextBase<Long, Long, EmptyType, EmptyType> context,
      DefaultMessageManager messages) {
    ((Context) context).act("PEval", fragment);
    max(LongMsg.factory.create(1), LongMsg.factory.create()); // where the others wait
    messages.forceContinue();
  }

  @Override
  public void IncEval(
      IFragment<Long, Long, EmptyType, EmptyType> fragment,
      DefaultContextBase<Long, Long, EmptyType, EmptyType> context,
      DefaultMessageManager messages) {
    ((Context) context).act("IncEval", fragment);
  }
}
