package com.alibaba.graphscope.giraph.internal;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.apache.giraph.comm.GlobalCommType;
import org.apache.giraph.comm.MasterClient;
import org.apache.giraph.graph.GraphState;
import org.apache.giraph.master.AggregatorToGlobalCommTranslation;
import org.apache.giraph.master.MasterAggregatorHandler;
import org.apache.giraph.master.MasterCompute;
import org.apache.giraph.master.MasterGlobalCommHandler;
import org.apache.giraph.master.SuperstepClasses;
import org.apache.giraph.utils.UnsafeByteArrayInputStream;
import org.apache.giraph.utils.UnsafeByteArrayOutputStream;
import org.apache.giraph.utils.WritableUtils;
import org.apache.hadoop.io.Writable;

/** Runs the job's {@code MasterCompute}, on the first worker, with Giraph's own aggregator code. */
final class Master {
  private static final int NO_LIMIT = 1; // the default of giraph.maxNumberOfSupersteps

  private final Settings settings;
  private final MasterCompute program;
  private final MasterAggregatorHandler reducers;
  private final AggregatorToGlobalCommTranslation aggregators;
  // As in Giraph, the master learns the totals one superstep after the workers do.
  private Totals known = new Totals();

  Master(Settings settings, Services services) {
    this.settings = settings;
    reducers = new MasterAggregatorHandler(settings.conf, settings.context);
    var handler = new MasterGlobalCommHandler(reducers, null);
    aggregators = new AggregatorToGlobalCommTranslation(settings.conf, handler);
    program = settings.conf.createMasterCompute();
    program.setMasterService(services.forMaster(handler, aggregators));
  }

  /** The reductions of the input superstep. */
  byte[] initialize() throws ReflectiveOperationException {
    prepare(GiraphRun.INPUT_SUPERSTEP);
    program.initialize();
    return nextReductions();
  }

  /** From each worker's report on a superstep: its totals, and then its threads' reducers. */
  MasterDecision conclude(long superstep, byte[][] reports) throws IOException {
    Totals totals = new Totals();
    for (byte[] report : reports) {
      var input = new UnsafeByteArrayInputStream(report);
      Totals theirs = new Totals();
      theirs.readFields(input);
      totals.add(theirs);
      while (!input.endOfInput()) {
        reducers.acceptReducedValues(input);
      }
    }
    SuperstepClasses classes = prepare(superstep + 1);
    aggregators.prepareSuperstep();
    program.compute();
    known = totals;

    int limit = settings.conf.getMaxNumberOfSupersteps();
    boolean halt =
        program.isHalted()
            || totals.awake == 0 && totals.messages == 0
            || limit != NO_LIMIT && superstep + 1 == limit;
    if (halt) {
      return new MasterDecision(true, totals, classes, nextReductions());
    }
    classes.verifyTypesMatch(superstep >= 0);
    if (classes.getOutgoingMessageClasses().ignoreExistingVertices()) {
      throw Services.lacking("MessageClasses.ignoreExistingVertices");
    }
    return new MasterDecision(false, totals, classes, nextReductions());
  }

  /** In the order in which they are saved. */
  List<Writable> state() {
    return List.of(Checkpoint.savable(program, MasterCompute.class), reducers, aggregators, known);
  }

  private SuperstepClasses prepare(long superstep) {
    reducers.prepareSuperstep();
    SuperstepClasses classes = SuperstepClasses.createAndExtractTypes(settings.conf);
    program.setGraphState(new GraphState(superstep, known.vertices, known.edges, settings.context));
    program.setSuperstepClasses(classes);
    return classes;
  }

  private byte[] nextReductions() {
    aggregators.postMasterCompute();
    reducers.finishSuperstep();
    var output = new UnsafeByteArrayOutputStream();
    Services.Answer collect =
        arguments -> {
          output.writeUTF((String) arguments[0]);
          output.writeBoolean(arguments[1] == GlobalCommType.BROADCAST);
          WritableUtils.writeWritableObject((Writable) arguments[2], output);
          return null;
        };
    reducers.sendDataToOwners(
        Services.partOf(
            MasterClient.class,
            Map.of("sendToOwner", collect, "finishSendingValues", none -> null)));
    return output.toByteArray();
  }
}
