package com.alibaba.graphscope.giraph.internal;

import com.alibaba.graphscope.giraph.internal.messages.Directory;
import com.alibaba.graphscope.giraph.internal.messages.Outbox;
import com.alibaba.graphscope.internal.Host;
import com.alibaba.graphscope.internal.Refusal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.giraph.bsp.CentralizedServiceMaster;
import org.apache.giraph.bsp.CentralizedServiceWorker;
import org.apache.giraph.comm.ServerData;
import org.apache.giraph.comm.WorkerClient;
import org.apache.giraph.comm.requests.WorkerRequest;
import org.apache.giraph.job.JobProgressTracker;
import org.apache.giraph.master.AggregatorToGlobalCommTranslation;
import org.apache.giraph.master.MasterGlobalCommHandler;
import org.apache.giraph.partition.BasicPartitionOwner;
import org.apache.giraph.partition.PartitionOwner;
import org.apache.giraph.worker.WorkerContext;
import org.apache.giraph.worker.WorkerInfo;
import org.apache.hadoop.io.Writable;
import org.apache.hadoop.io.WritableComparable;
import org.objenesis.ObjenesisStd;
import org.slf4j.LoggerFactory;

/**
 * The services that Giraph's base classes call. Their interfaces are mostly about Netty and
 * ZooKeeper, so each answers the methods that programs can reach, and refuses the rest by name.
 */
final class Services {
  interface Answer {
    Object to(Object[] arguments) throws IOException;
  }

  private final Host host;
  private final Settings settings;
  private final List<WorkerInfo> workers = new ArrayList<>();

  Services(Host host, Settings settings) {
    this.host = host;
    this.settings = settings;
    for (int index = 0; index < host.fnum(); ++index) {
      WorkerInfo worker = new WorkerInfo();
      String name = "worker" + index;
      worker.setInetSocketAddress(java.net.InetSocketAddress.createUnresolved(name, 0), name);
      worker.setTaskId(index);
      workers.add(worker);
    }
  }

  static Refusal lacking(String feature) {
    return Refusal.unsupported("Giraph's " + feature + " is not supported; run this job on Giraph");
  }

  static <T> T partOf(Class<T> service, Map<String, Answer> answers) {
    return service.cast(
        Proxy.newProxyInstance(
            service.getClassLoader(),
            new Class<?>[] {service},
            (proxy, method, arguments) -> {
              if (!answers.containsKey(method.getName())) {
                throw lacking(service.getSimpleName() + "." + method.getName());
              }
              return answers.get(method.getName()).to(arguments);
            }));
  }

  private Map<String, Answer> with(Map<String, Answer> own) {
    Answer log =
        arguments -> {
          LoggerFactory.getLogger("giraph").info("{}", arguments[0]);
          return null;
        };
    Map<String, Answer> answers = new HashMap<>(own);
    answers.put("getWorkerInfoList", none -> workers);
    answers.put("getConfiguration", none -> settings.conf);
    answers.put(
        "getJobProgressTracker", none -> partOf(JobProgressTracker.class, Map.of("logInfo", log)));
    return answers;
  }

  CentralizedServiceMaster forMaster(
      MasterGlobalCommHandler handler, AggregatorToGlobalCommTranslation aggregators) {
    return partOf(
        CentralizedServiceMaster.class,
        with(
            Map.of(
                "getGlobalCommHandler", none -> handler,
                "getAggregatorTranslationHandler", none -> aggregators)));
  }

  CentralizedServiceWorker forWorker(
      WorkerContext context, Directory directory, Outbox outbox, List<Writable> arrived) {
    Answer send =
        arguments -> {
          ((WorkerRequest) arguments[1])
              .doRequest(WorkerMessages.to((int) arguments[0], outbox, null));
          return null;
        };
    return partOf(
        CentralizedServiceWorker.class,
        with(
            Map.of(
                "getWorkerContext", none -> context,
                "getWorkerInfo", none -> workers.get(host.fid()),
                "getServerData", none -> WorkerMessages.to(host.fid(), outbox, arrived),
                "getWorkerClient",
                    none -> partOf(WorkerClient.class, Map.of("sendWritableRequest", send)),
                "getVertexPartitionOwner",
                    arguments -> owner(directory, (WritableComparable) arguments[0]))));
  }

  private PartitionOwner owner(Directory directory, WritableComparable id) {
    int worker = directory.ownerOf(id);
    if (worker == Directory.ASK_HOME) {
      throw Refusal.unsupported(
          "on a loaded graph, getWorkerForVertex knows a worker's own vertices and their"
              + " neighbours, and "
              + id
              + " is neither; let the job read its own input");
    }
    return new BasicPartitionOwner(worker, workers.get(worker));
  }

  /** Messages between worker contexts pass through this class of Giraph's, and only these. */
  private static final class WorkerMessages extends ServerData {
    private int worker;
    private Outbox outbox;
    private List<Writable> arrived;

    private WorkerMessages() {
      super(null, null, null, null);
    }

    /** Skips the constructor, which would build Giraph's own stores. */
    static WorkerMessages to(int worker, Outbox outbox, List<Writable> arrived) {
      WorkerMessages messages = OBJENESIS.newInstance(WorkerMessages.class);
      messages.worker = worker;
      messages.outbox = outbox;
      messages.arrived = arrived;
      return messages;
    }

    @Override
    public void addIncomingWorkerToWorkerMessage(Writable message) {
      try {
        outbox.toWorker(worker, message);
      } catch (IOException error) {
        throw new UncheckedIOException(error);
      }
    }

    @Override
    public List<Writable> getAndClearCurrentWorkerToWorkerMessages() {
      List<Writable> messages = new ArrayList<>(arrived);
      arrived.clear();
      return messages;
    }

    private static final ObjenesisStd OBJENESIS = new ObjenesisStd();
  }
}
