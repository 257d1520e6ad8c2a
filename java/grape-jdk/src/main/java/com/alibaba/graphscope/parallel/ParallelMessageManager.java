package com.alibaba.graphscope.parallel;

import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.fragment.FragmentBase;

/** The messages of a parallel app on a projected graph. */
public interface ParallelMessageManager extends ParallelMessages {
  void sendMsgThroughOEdges(
      FragmentBase<?, Long> fragment, Vertex<Long> vertex, Object message, int channel);

  void sendMsgThroughIEdges(
      FragmentBase<?, Long> fragment, Vertex<Long> vertex, Object message, int channel);

  void sendMsgThroughEdges(
      FragmentBase<?, Long> fragment, Vertex<Long> vertex, Object message, int channel);

  default void sendMsgThroughOEdges(
      FragmentBase<?, Long> fragment,
      Vertex<Long> vertex,
      Object message,
      int channel,
      Object unused) {
    sendMsgThroughOEdges(fragment, vertex, message, channel);
  }

  default void sendMsgThroughIEdges(
      FragmentBase<?, Long> fragment,
      Vertex<Long> vertex,
      Object message,
      int channel,
      Object unused) {
    sendMsgThroughIEdges(fragment, vertex, message, channel);
  }

  default void sendMsgThroughEdges(
      FragmentBase<?, Long> fragment,
      Vertex<Long> vertex,
      Object message,
      int channel,
      Object unused) {
    sendMsgThroughEdges(fragment, vertex, message, channel);
  }
}
