package com.alibaba.graphscope.internal;

import com.alibaba.fastjson.JSON;
import com.alibaba.graphscope.parallel.message.DoubleMsg;
import com.alibaba.graphscope.parallel.message.LongMsg;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.LongBinaryOperator;

/** One run of one app on one fragment. The core's round loop calls {@link #step}. Internal. */
public final class Driver {
  // native/bindings/jni/java_app.h's Phase and Status.
  private static final int PEVAL = 0;
  private static final int INCEVAL = 1;
  private static final int DONE = 0;
  private static final int CONTINUE = 1;
  private static final int FAILED = 2;
  private static final ThreadLocal<Driver> RUNNING = new ThreadLocal<>();

  private final AppType type;
  private final Graph graph;
  private final String parameters;
  private final long session;
  private Lifecycle lifecycle;
  private Throwable failure;
  private String contextType = "vertex_data";
  private List<ResultColumn> columns = List.of();

  public Driver(AppType type, Graph graph, String parameters, long session) {
    this.type = type;
    this.graph = graph;
    this.parameters = parameters;
    this.session = session;
    Native.attach(session, this);
  }

  /** {@code arrived} has an address and a length for each sender. Never throws. */
  int step(int phase, long[] arrived) {
    Thread thread = Thread.currentThread();
    ClassLoader before = thread.getContextClassLoader();
    Inbox inbox = null;
    try {
      thread.setContextClassLoader(type.app().getClassLoader());
      RUNNING.set(this);
      if (phase == PEVAL) {
        lifecycle = Lifecycle.of(this, graph, type);
        lifecycle.init().accept(JSON.parseObject(parameters));
        lifecycle.peval().run();
      } else if (phase == INCEVAL) {
        lifecycle.post().inbox = inbox = new Inbox(arrived);
        lifecycle.inceval().run();
      } else {
        finish();
        return DONE;
      }
      return lifecycle.post().endRound() ? CONTINUE : DONE;
    } catch (Throwable error) {
      failure = error;
      lifecycle = null; // its memory may be needed to report this
      return FAILED;
    } finally {
      if (inbox != null) {
        inbox.close();
      }
      RUNNING.remove();
      thread.setContextClassLoader(before);
    }
  }

  private void finish() {
    lifecycle.output();
    if (lifecycle.context() instanceof ResultHolder holder) {
      contextType = holder.contextType;
      columns = ResultColumn.of(holder, lifecycle.fragment().ids);
    }
  }

  public String contextType() {
    return contextType;
  }

  public List<ResultColumn> columns() {
    return columns;
  }

  public boolean ranOutOfMemory() {
    return failure instanceof OutOfMemoryError;
  }

  public String stackTrace() {
    StringWriter text = new StringWriter();
    failure.printStackTrace(new PrintWriter(text));
    return text.toString();
  }

  /** From here on, views throw and the session is not called. */
  public synchronized void close() {
    graph.memory.close();
    lifecycle = null;
    failure = null;
    columns = List.of();
  }

  synchronized long findVertex(int label, byte[] id) {
    graph.memory.checkOpen();
    return Native.findVertex(session, label, id);
  }

  synchronized void send(int fragment, ByteBuffer block, int bytes, int count) {
    graph.memory.checkOpen();
    Native.send(session, fragment, block, bytes, count);
  }

  /** Folds in the order of the fragments, so that all get the very same value. */
  public static void allReduce(
      Object in, Object out, LongBinaryOperator wholes, DoubleBinaryOperator reals) {
    Driver driver = RUNNING.get();
    if (driver == null) {
      throw new IllegalStateException(
          "sum, min and max work only on the thread that runs Init, PEval and IncEval");
    }
    if (in instanceof LongMsg mine && out instanceof LongMsg total) {
      total.setData(
          Arrays.stream(Native.allGather(driver.session, mine.getData()))
              .reduce(wholes)
              .orElseThrow());
    } else if (in instanceof DoubleMsg mine && out instanceof DoubleMsg total) {
      long[] all = Native.allGather(driver.session, Double.doubleToRawLongBits(mine.getData()));
      total.setData(
          Arrays.stream(all).mapToDouble(Double::longBitsToDouble).reduce(reals).orElseThrow());
    } else {
      throw new IllegalArgumentException("sum, min and max take two DoubleMsg or two LongMsg");
    }
  }
}
