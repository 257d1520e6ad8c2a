package example;

import com.alibaba.fastjson.JSONObject;
import com.alibaba.graphscope.app.ParallelAppBase;
import com.alibaba.graphscope.communication.Communicator;
import com.alibaba.graphscope.context.ParallelContextBase;
import com.alibaba.graphscope.context.VertexDataContext;
import com.alibaba.graphscope.ds.EmptyType;
import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.ds.adaptor.Nbr;
import com.alibaba.graphscope.fragment.IFragment;
import com.alibaba.graphscope.parallel.ParallelEngine;
import com.alibaba.graphscope.parallel.ParallelMessageManager;
import com.alibaba.graphscope.parallel.message.DoubleMsg;
import com.alibaba.graphscope.utils.DoubleArrayWrapper;
import java.util.Arrays;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Ten rounds of PageRank on {@code threads} threads, by default as many as there are cores. */
public class PageRank extends Communicator
    implements ParallelAppBase<Long, Long, EmptyType, EmptyType, PageRank.Context>, ParallelEngine {
  private static final double DAMPING = 0.85;
  private static final int ROUNDS = 10;

  /** The ranks, and the threads. */
  public static class Context
      extends VertexDataContext<IFragment<Long, Long, EmptyType, EmptyType>, Double>
      implements ParallelContextBase<Long, Long, EmptyType, EmptyType> {
    int threads;
    ExecutorService executor;

    @Override
    public void Init(
        IFragment<Long, Long, EmptyType, EmptyType> fragment,
        ParallelMessageManager messages,
        JSONObject parameters) {
      createFFIContext(fragment, Double.class, false);
      threads =
          parameters.containsKey("threads")
              ? parameters.getInteger("threads")
              : Runtime.getRuntime().availableProcessors();
      executor = Executors.newFixedThreadPool(threads);
      messages.initChannels(threads);
    }

    @Override
    public void Output(IFragment<Long, Long, EmptyType, EmptyType> fragment) {
      executor.shutdown();
    }
  }

  // A vertex's rank over its out-degree, from the last round and from this one.
  private DoubleArrayWrapper shares;
  private DoubleArrayWrapper nextShares;
  private double dangling;
  private int round;

  @Override
  public void PEval(
      IFragment<Long, Long, EmptyType, EmptyType> fragment,
      ParallelContextBase<Long, Long, EmptyType, EmptyType> base,
      ParallelMessageManager messages) {
    shares = new DoubleArrayWrapper(fragment.getVerticesNum().intValue(), 0);
    nextShares = new DoubleArrayWrapper(shares.getSize(), 0);
    step(fragment, (Context) base, messages);
  }

  @Override
  public void IncEval(
      IFragment<Long, Long, EmptyType, EmptyType> fragment,
      ParallelContextBase<Long, Long, EmptyType, EmptyType> base,
      ParallelMessageManager messages) {
    Context context = (Context) base;
    messages.parallelProcess(
        fragment,
        context.threads,
        context.executor,
        DoubleMsg.factory::create,
        (Vertex<Long> vertex, DoubleMsg message) -> shares.set(vertex, message.getData()));
    ++round;
    step(fragment, context, messages);
  }

  private void step(
      IFragment<Long, Long, EmptyType, EmptyType> fragment,
      Context context,
      ParallelMessageManager messages) {
    double start = 1.0 / fragment.getTotalVerticesNum();
    double base = (1 - DAMPING + DAMPING * dangling) * start;
    double[] danglingByThread = new double[context.threads];
    forEachVertexSendMsg(
        fragment.innerVertices(),
        context.threads,
        context.executor,
        (vertex, thread, message) -> {
          double rank = round == 0 ? start : base + DAMPING * pull(fragment, vertex, shares);
          int degree = fragment.getLocalOutDegree(vertex);
          if (round == ROUNDS) {
            context.data().setValue(vertex, rank);
          } else if (degree == 0) {
            danglingByThread[thread] += rank;
          } else {
            message.setData(rank / degree);
            nextShares.set(vertex, message.getData());
            messages.sendMsgThroughOEdges(fragment, vertex, message, thread);
          }
        },
        DoubleMsg.factory::create);
    if (round == ROUNDS) {
      return;
    }
    DoubleArrayWrapper used = shares;
    shares = nextShares;
    nextShares = used;
    DoubleMsg total = DoubleMsg.factory.create();
    sum(DoubleMsg.factory.create(Arrays.stream(danglingByThread).sum()), total);
    dangling = total.getData();
    messages.forceContinue();
  }

  private static double pull(
      IFragment<Long, Long, EmptyType, EmptyType> fragment,
      Vertex<Long> vertex,
      DoubleArrayWrapper shares) {
    double sum = 0;
    for (Nbr<Long, EmptyType> edge : fragment.getIncomingAdjList(vertex).iterable()) {
      sum += shares.get(edge.neighbor());
    }
    return sum;
  }
}
