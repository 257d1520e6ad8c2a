package com.alibaba.graphscope.communication;

import com.alibaba.graphscope.internal.Driver;

/**
 * Lets an app that extends it combine a {@code DoubleMsg} or a {@code LongMsg} over all fragments,
 * within a round. Every fragment must make the same calls, on the thread that runs the round.
 */
public class Communicator {
  public <M> void sum(M in, M out) {
    Driver.allReduce(in, out, Math::addExact, Double::sum);
  }

  public <M> void min(M in, M out) {
    Driver.allReduce(in, out, Math::min, Math::min);
  }

  public <M> void max(M in, M out) {
    Driver.allReduce(in, out, Math::max, Math::max);
  }
}
