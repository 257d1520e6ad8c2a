package com.alibaba.graphscope.parallel;

import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.fragment.FragmentBase;

/** The messages of a parallel app on a property graph. */
public interface ParallelPropertyMessageManager extends ParallelMessages {
  void sendMsgThroughOEdges(
      FragmentBase<?, Long> fragment,
      Vertex<Long> vertex,
      int edgeLabel,
      Object message,
      int channel);

  void sendMsgThroughIEdges(
      FragmentBase<?, Long> fragment,
      Vertex<Long> vertex,
      int edgeLabel,
      Object message,
      int channel);

  void sendMsgThroughEdges(
      FragmentBase<?, Long> fragment,
      Vertex<Long> vertex,
      int edgeLabel,
      Object message,
      int channel);
}
