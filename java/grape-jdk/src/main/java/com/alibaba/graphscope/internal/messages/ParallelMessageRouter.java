package com.alibaba.graphscope.internal.messages;

import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.fragment.FragmentBase;
import com.alibaba.graphscope.internal.Side;
import com.alibaba.graphscope.internal.Threads;
import com.alibaba.graphscope.internal.fragment.AbstractFragment;
import com.alibaba.graphscope.internal.fragment.LocalVertex;
import com.alibaba.graphscope.parallel.MessageInBuffer;
import com.alibaba.graphscope.parallel.ParallelMessageManager;
import com.alibaba.graphscope.parallel.ParallelPropertyMessageManager;
import java.util.concurrent.ExecutorService;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/** The message managers of apps that send and receive on many threads. */
public final class ParallelMessageRouter extends MessageRouter
    implements ParallelMessageManager, ParallelPropertyMessageManager {
  public ParallelMessageRouter(AbstractFragment<?> fragment, Channel.Sink sink) {
    super(fragment, sink);
  }

  @Override
  public void initChannels(int count) {
    ensureChannels(count);
  }

  @Override
  public void syncStateOnOuterVertex(
      FragmentBase<?, Long> fragment, Vertex<Long> vertex, Object message, int channel) {
    toOwner(vertex, message, channel);
  }

  @Override
  public void sendToFragment(int fid, Object message, int channel) {
    toFragment(fid, message, channel);
  }

  @Override
  public boolean getMessageInBuffer(MessageInBuffer buffer) {
    return inbox.take((MessageBatch) buffer, true) || inbox.take((MessageBatch) buffer, false);
  }

  @Override
  public <M> void parallelProcess(
      FragmentBase<?, Long> fragment,
      int threads,
      ExecutorService executor,
      Supplier<M> newMessage,
      BiConsumer<Vertex<Long>, M> consumer) {
    Threads.run(
        threads,
        executor,
        thread -> {
          MessageBatch batch = new MessageBatch();
          Vertex<Long> vertex = new LocalVertex(0);
          M message = newMessage.get();
          while (inbox.take(batch, true)) {
            while (batch.getMessage(fragment, vertex, message)) {
              consumer.accept(vertex, message);
            }
          }
        });
  }

  @Override
  public void sendMsgThroughOEdges(
      FragmentBase<?, Long> fragment, Vertex<Long> vertex, Object message, int channel) {
    toMirrors(vertex, THROUGH_OUT, Side.ALL_LABELS, message, channel);
  }

  @Override
  public void sendMsgThroughIEdges(
      FragmentBase<?, Long> fragment, Vertex<Long> vertex, Object message, int channel) {
    toMirrors(vertex, THROUGH_IN, Side.ALL_LABELS, message, channel);
  }

  @Override
  public void sendMsgThroughEdges(
      FragmentBase<?, Long> fragment, Vertex<Long> vertex, Object message, int channel) {
    toMirrors(vertex, THROUGH_ANY, Side.ALL_LABELS, message, channel);
  }

  @Override
  public void sendMsgThroughOEdges(
      FragmentBase<?, Long> fragment, Vertex<Long> vertex, int label, Object message, int channel) {
    toMirrors(vertex, THROUGH_OUT, checked(label), message, channel);
  }

  @Override
  public void sendMsgThroughIEdges(
      FragmentBase<?, Long> fragment, Vertex<Long> vertex, int label, Object message, int channel) {
    toMirrors(vertex, THROUGH_IN, checked(label), message, channel);
  }

  @Override
  public void sendMsgThroughEdges(
      FragmentBase<?, Long> fragment, Vertex<Long> vertex, int label, Object message, int channel) {
    toMirrors(vertex, THROUGH_ANY, checked(label), message, channel);
  }
}
