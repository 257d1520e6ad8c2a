package com.alibaba.graphscope.internal.messages;

import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.fragment.FragmentBase;
import com.alibaba.graphscope.internal.Side;
import com.alibaba.graphscope.internal.fragment.AbstractFragment;
import com.alibaba.graphscope.parallel.DefaultMessageManager;
import com.alibaba.graphscope.parallel.PropertyMessageManager;

/** The message managers of apps that send and receive on one thread. */
public final class SequentialMessageRouter extends MessageRouter
    implements DefaultMessageManager, PropertyMessageManager {
  private final MessageBatch forVertices = new MessageBatch();
  private final MessageBatch forFragment = new MessageBatch();

  public SequentialMessageRouter(AbstractFragment<?> fragment, Channel.Sink sink) {
    super(fragment, sink);
  }

  @Override
  public void syncStateOnOuterVertex(
      FragmentBase<?, Long> fragment, Vertex<Long> vertex, Object message) {
    toOwner(vertex, message, 0);
  }

  @Override
  public void sendToFragment(int fid, Object message) {
    toFragment(fid, message, 0);
  }

  @Override
  public boolean getMessage(FragmentBase<?, Long> fragment, Vertex<Long> vertex, Object message) {
    return forVertices.getMessage(fragment, vertex, message)
        || inbox.take(forVertices, true) && forVertices.getMessage(fragment, vertex, message);
  }

  @Override
  public boolean getPureMessage(Object message) {
    return forFragment.getPureMessage(message)
        || inbox.take(forFragment, false) && forFragment.getPureMessage(message);
  }

  @Override
  public void sendMsgThroughOEdges(
      FragmentBase<?, Long> fragment, Vertex<Long> vertex, Object message) {
    toMirrors(vertex, THROUGH_OUT, Side.ALL_LABELS, message, 0);
  }

  @Override
  public void sendMsgThroughIEdges(
      FragmentBase<?, Long> fragment, Vertex<Long> vertex, Object message) {
    toMirrors(vertex, THROUGH_IN, Side.ALL_LABELS, message, 0);
  }

  @Override
  public void sendMsgThroughEdges(
      FragmentBase<?, Long> fragment, Vertex<Long> vertex, Object message) {
    toMirrors(vertex, THROUGH_ANY, Side.ALL_LABELS, message, 0);
  }

  @Override
  public void sendMsgThroughOEdges(
      FragmentBase<?, Long> fragment, Vertex<Long> vertex, int label, Object message) {
    toMirrors(vertex, THROUGH_OUT, checked(label), message, 0);
  }

  @Override
  public void sendMsgThroughIEdges(
      FragmentBase<?, Long> fragment, Vertex<Long> vertex, int label, Object message) {
    toMirrors(vertex, THROUGH_IN, checked(label), message, 0);
  }

  @Override
  public void sendMsgThroughEdges(
      FragmentBase<?, Long> fragment, Vertex<Long> vertex, int label, Object message) {
    toMirrors(vertex, THROUGH_ANY, checked(label), message, 0);
  }
}
