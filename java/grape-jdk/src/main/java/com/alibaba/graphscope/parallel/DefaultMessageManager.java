package com.alibaba.graphscope.parallel;

import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.fragment.FragmentBase;

/** The messages of a sequential app on a projected graph. */
public interface DefaultMessageManager extends SequentialMessages {
  void sendMsgThroughOEdges(FragmentBase<?, Long> fragment, Vertex<Long> vertex, Object message);

  void sendMsgThroughIEdges(FragmentBase<?, Long> fragment, Vertex<Long> vertex, Object message);

  void sendMsgThroughEdges(FragmentBase<?, Long> fragment, Vertex<Long> vertex, Object message);
}
