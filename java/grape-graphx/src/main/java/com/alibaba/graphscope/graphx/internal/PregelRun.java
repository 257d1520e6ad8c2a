package com.alibaba.graphscope.graphx.internal;

import com.alibaba.graphscope.internal.Host;
import com.alibaba.graphscope.internal.Program;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.LongFunction;
import org.apache.spark.graphx.EdgeDirection;
import scala.Function3;

/**
 * GraphX's Pregel on the round loop. Each edge is visited where its source lives, so an iteration
 * has two halves: vertices take their messages and refresh their mirrors, and then edges send and
 * mirrors pass their merged messages to their owners. A lone fragment does both in one round.
 * aggregateMessages is the first iteration without a vertex program.
 */
abstract class PregelRun implements Program {
  // Threads take runs of vertices in turn, which spreads the hubs and makes runs repeat exactly.
  private static final int RUN_LENGTH = 64;

  final Host host;

  /** By local id. For aggregateMessages, at the end, the merged message where it is active. */
  final Object[] attributes;

  /** By local id: whether it got a message in the last iteration. */
  final boolean[] isActive;

  int iterations;
  private final Sender[] senders;
  private final Functions functions;
  private final MessageExchange exchange;
  private boolean edgesAreNext;

  PregelRun(
      Host host,
      ValueCodec codec,
      List<Functions> byThread,
      IntFunction<Object> vertexAttributes,
      LongFunction<Object> edgeAttributes) {
    this.host = host;
    functions = byThread.get(0);
    exchange = new MessageExchange(host, codec);
    isActive = new boolean[host.count()];
    attributes = new Object[host.count()];
    Arrays.setAll(attributes, v -> v < host.innerCount() ? vertexAttributes.apply(v) : null);
    long[] ids = new long[host.count()];
    Arrays.setAll(ids, host::longId);
    senders =
        byThread.stream()
            .map(own -> new Sender(host, own, ids, attributes, edgeAttributes))
            .toArray(Sender[]::new);
  }

  private interface Visitor {
    void visit(Sender sender, int inner);
  }

  private void forEachInner(Visitor visitor) throws Exception {
    host.inParallel(
        senders.length,
        thread -> {
          for (long run = thread; run * RUN_LENGTH < host.innerCount(); run += senders.length) {
            host.checkRunning();
            int end = (int) Math.min((run + 1) * RUN_LENGTH, host.innerCount());
            for (int inner = (int) run * RUN_LENGTH; inner < end; ++inner) {
              visitor.visit(senders[thread], inner);
            }
          }
        });
  }

  @Override
  public final boolean peval() throws Exception {
    Arrays.fill(isActive, true);
    if (functions.vprog() != null) {
      forEachInner((sender, inner) -> update(sender, inner, sender.functions.initialMsg()));
    }
    return publish();
  }

  @Override
  public final boolean inceval() throws Exception {
    if (edgesAreNext) {
      exchange.receive(
          (mirror, attribute) -> {
            attributes[mirror] = attribute;
            isActive[mirror] = true;
          });
      return send();
    }
    exchange.receive(senders[0]::add);
    Arrays.fill(isActive, false);
    forEachInner(this::deliver);
    return ++iterations < functions.maxIterations() && publish();
  }

  private void deliver(Sender own, int inner) {
    Object merged = null;
    for (Sender sender : senders) {
      if (sender.has(inner)) {
        Object message = sender.take(inner);
        merged = isActive[inner] ? own.functions.mergeMsg().apply(merged, message) : message;
        isActive[inner] = true;
      }
    }
    if (isActive[inner]) {
      update(own, inner, merged);
    }
  }

  private void update(Sender own, int inner, Object message) {
    Function3 vprog = own.functions.vprog();
    attributes[inner] =
        vprog == null ? message : vprog.apply(host.longId(inner), attributes[inner], message);
  }

  private boolean publish() throws Exception {
    if (host.fnum() == 1) {
      return send();
    }
    for (int inner = 0; inner < host.innerCount(); ++inner) {
      if (isActive[inner]) {
        Object attribute = attributes[inner];
        host.forEachMirror(inner, (fragment, there) -> exchange.add(fragment, there, attribute));
      }
    }
    exchange.flush();
    edgesAreNext = true;
    return true;
  }

  private boolean send() throws Exception {
    EdgeDirection direction = functions.activeDirection();
    boolean sourceSuffices =
        direction.equals(EdgeDirection.Out()) || direction.equals(EdgeDirection.Either());
    boolean sourceIsNeeded =
        direction.equals(EdgeDirection.Out()) || direction.equals(EdgeDirection.Both());
    forEachInner(
        (sender, inner) -> {
          if (isActive[inner] || !sourceIsNeeded) {
            sender.visit(inner, isActive[inner] && sourceSuffices ? null : isActive);
          }
        });
    Arrays.fill(isActive, false);
    edgesAreNext = false;

    boolean hasMessages = false;
    for (Sender sender : senders) {
      for (int inner = 0; inner < host.innerCount() && !hasMessages; ++inner) {
        hasMessages = sender.has(inner);
      }
      for (int mirror = host.innerCount(); mirror < host.count(); ++mirror) {
        if (sender.has(mirror)) {
          exchange.add(host.ownerOf(mirror), host.localAtOwner(mirror), sender.take(mirror));
        }
      }
    }
    exchange.flush();
    return hasMessages;
  }
}
