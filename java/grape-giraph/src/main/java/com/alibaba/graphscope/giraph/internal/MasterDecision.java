package com.alibaba.graphscope.giraph.internal;

import java.io.IOException;
import java.util.Arrays;
import org.apache.giraph.conf.ImmutableClassesGiraphConfiguration;
import org.apache.giraph.master.SuperstepClasses;
import org.apache.giraph.utils.UnsafeByteArrayInputStream;
import org.apache.giraph.utils.UnsafeByteArrayOutputStream;

/** What the master tells every worker between two supersteps. */
record MasterDecision(boolean halt, Totals totals, SuperstepClasses classes, byte[] reductions) {
  byte[] toBytes() throws IOException {
    var output = new UnsafeByteArrayOutputStream();
    output.writeBoolean(halt);
    totals.write(output);
    classes.write(output);
    output.write(reductions);
    return output.toByteArray();
  }

  static MasterDecision of(byte[] bytes, ImmutableClassesGiraphConfiguration conf)
      throws IOException {
    var input = new UnsafeByteArrayInputStream(bytes);
    boolean halt = input.readBoolean();
    Totals totals = new Totals();
    totals.readFields(input);
    SuperstepClasses classes = SuperstepClasses.createToRead(conf);
    classes.readFields(input);
    return new MasterDecision(
        halt, totals, classes, Arrays.copyOfRange(bytes, input.getPos(), bytes.length));
  }
}
