package com.alibaba.graphscope.giraph.internal;

import java.io.DataOutput;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.giraph.comm.GlobalCommType;
import org.apache.giraph.conf.ImmutableClassesGiraphConfiguration;
import org.apache.giraph.reducers.ReduceOperation;
import org.apache.giraph.reducers.Reducer;
import org.apache.giraph.utils.UnsafeByteArrayInputStream;
import org.apache.giraph.utils.WritableUtils;
import org.apache.giraph.worker.WorkerGlobalCommUsage;
import org.apache.hadoop.io.Writable;

/** One thread's reducers, and the master's broadcasts. Giraph builds aggregators from these. */
public final class Reductions implements WorkerGlobalCommUsage {
  private final ImmutableClassesGiraphConfiguration conf;
  private final Map<String, Writable> broadcasts = new HashMap<>();
  private final Map<String, ReduceOperation> operations = new HashMap<>();
  // Only those that were used, so that an idle thread's initial value overwrites nothing.
  private final Map<String, Reducer> reducers = new LinkedHashMap<>();

  Reductions(ImmutableClassesGiraphConfiguration conf) {
    this.conf = conf;
  }

  /** Reads what {@link Master} collected for the next superstep. */
  void restart(byte[] fromMaster) throws IOException {
    broadcasts.clear();
    operations.clear();
    for (var input = new UnsafeByteArrayInputStream(fromMaster); !input.endOfInput(); ) {
      String name = input.readUTF();
      boolean isBroadcast = input.readBoolean();
      Writable value = WritableUtils.readWritableObject(input, conf);
      if (isBroadcast) {
        broadcasts.put(name, value);
      } else {
        operations.put(name, (ReduceOperation) value);
      }
    }
  }

  /** In the form that Giraph's {@code MasterAggregatorHandler} reads. */
  void report(DataOutput output) throws IOException {
    output.writeInt(reducers.size());
    for (Map.Entry<String, Reducer> entry : reducers.entrySet()) {
      output.writeUTF(entry.getKey());
      output.writeByte(GlobalCommType.REDUCED_VALUE.ordinal());
      entry.getValue().getCurrentValue().write(output);
    }
    reducers.clear();
  }

  private Reducer reducer(String name) {
    Reducer reducer = reducers.get(name);
    if (reducer == null) {
      if (!operations.containsKey(name)) {
        throw new IllegalStateException(
            ("no aggregator or reducer '%s' is registered; pass the job's master_compute_class. If"
                    + " an input format uses it, let the job read its own input")
                .formatted(name));
      }
      reducers.put(name, reducer = new Reducer(operations.get(name)));
    }
    return reducer;
  }

  // Synchronized, since all threads can reach the first one's through the WorkerContext.
  @Override
  public synchronized void reduce(String name, Object value) {
    reducer(name).reduce(value);
  }

  @Override
  public synchronized void reduceMerge(String name, Writable value) {
    reducer(name).reduceMerge(value);
  }

  @Override
  public <B extends Writable> B getBroadcast(String name) {
    return (B) broadcasts.get(name);
  }
}
