package com.alibaba.graphscope.internal;

import com.alibaba.fastjson.JSON;
import com.alibaba.graphscope.internal.messages.Inbox;
import com.alibaba.graphscope.parallel.message.DoubleMsg;
import com.alibaba.graphscope.parallel.message.LongMsg;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import java.util.function.LongBinaryOperator;
import org.slf4j.LoggerFactory;

/** One run of one app on one fragment. The core's round loop calls {@link #step}. Internal. */
public final class Driver {
  // native/bindings/jni/java_app.h's Phase and Status.
  private static final int PEVAL = 0;
  private static final int INCEVAL = 1;
  private static final int DONE = 0;
  private static final int CONTINUE = 1;
  private static final int FAILED = 2;
  private static final ThreadLocal<Driver> RUNNING = new ThreadLocal<>();

  private final App app;
  private final Graph graph;
  private final long session;
  private final Host host;
  private final Object interrupting = new Object();
  private Thread interruptible;
  private Program program;
  private Throwable failure;
  private Program.Output output;

  public Driver(App app, Graph graph, String parameters, long session) {
    this.app = app;
    this.graph = graph;
    this.session = session;
    host = new Host(this, graph, JSON.parseObject(parameters));
    Native.attach(session, this);
  }

  private interface Work<T> {
    T run() throws Throwable;
  }

  /** {@code arrived} has an address and a length for each sender. */
  int step(int phase, long[] arrived) {
    return guarded(
        FAILED,
        () -> {
          host.inbox = new Inbox(arrived);
          if (phase == PEVAL) {
            program = app.start(host);
            return program.peval() ? CONTINUE : DONE;
          } else if (phase == INCEVAL) {
            return program.inceval() ? CONTINUE : DONE;
          }
          output = program.finish();
          return DONE;
        });
  }

  /** Null if it failed. */
  public byte[] save() {
    return guarded(null, () -> program.save());
  }

  public boolean restore(byte[] state) {
    return guarded(
        false,
        () -> {
          program = app.start(host);
          program.restore(state);
          return true;
        });
  }

  /** Never throws. */
  private <T> T guarded(T ifFailed, Work<T> work) {
    Thread thread = Thread.currentThread();
    ClassLoader before = thread.getContextClassLoader();
    try {
      thread.setContextClassLoader(app.loader());
      RUNNING.set(this);
      setInterruptible(thread);
      graph.memory.checkOpen();
      return work.run();
    } catch (Throwable error) {
      failure = error;
      Program failed = program;
      program = null; // its memory may be needed to report this
      setInterruptible(null);
      abandon(failed);
      return ifFailed;
    } finally {
      setInterruptible(null);
      host.inbox.close();
      RUNNING.remove();
      thread.setContextClassLoader(before);
    }
  }

  private void setInterruptible(Thread thread) {
    synchronized (interrupting) {
      interruptible = thread;
      Thread.interrupted();
    }
  }

  /** From any thread. The app's next read of the graph throws, and so does its next wait. */
  public void cancel() {
    graph.memory.close();
    synchronized (interrupting) {
      if (interruptible != null) {
        interruptible.interrupt();
      }
    }
  }

  private static void abandon(Program unfinished) {
    try {
      if (unfinished != null) {
        unfinished.abandon();
      }
    } catch (Throwable error) {
      LoggerFactory.getLogger(Driver.class).warn("could not clean up after the run", error);
    }
  }

  public Program.Output output() {
    return output;
  }

  /** The failure, if it is no fault of the app's code. */
  public Refusal refusal() {
    return failure instanceof Refusal refusal ? refusal : null;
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
    abandon(output == null ? program : null);
    graph.memory.close();
    host.close();
    program = null;
    failure = null;
    output = null;
  }

  public synchronized long findVertex(int label, byte[] id) {
    graph.memory.checkOpen();
    return Native.findVertex(session, label, id);
  }

  public synchronized void send(int fragment, ByteBuffer block, int bytes, int count) {
    graph.memory.checkOpen();
    Native.send(session, fragment, block, bytes, count);
  }

  byte[][] exchange(byte[][] parts) {
    return graph.fnum == 1 ? parts : Native.exchange(session, parts);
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
