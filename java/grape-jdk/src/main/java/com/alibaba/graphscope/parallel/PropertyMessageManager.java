package com.alibaba.graphscope.parallel;

import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.fragment.FragmentBase;

/** The messages of a sequential app on a property graph. */
public interface PropertyMessageManager extends SequentialMessages {
  void sendMsgThroughOEdges(
      FragmentBase<?, Long> fragment, Vertex<Long> vertex, int edgeLabel, Object message);

  void sendMsgThroughIEdges(
      FragmentBase<?, Long> fragment, Vertex<Long> vertex, int edgeLabel, Object message);

  void sendMsgThroughEdges(
      FragmentBase<?, Long> fragment, Vertex<Long> vertex, int edgeLabel, Object message);
}
