package com.alibaba.graphscope.giraph.internal;

import com.alibaba.graphscope.internal.Logging;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Sends what Giraph, Hadoop and their programs log with log4j to the session's log. */
final class LogBridge extends org.apache.log4j.AppenderSkeleton {
  private static final int LOG4J_PER_SLF4J = 1000;

  static void install() {
    var root = org.apache.log4j.Logger.getRootLogger();
    root.removeAllAppenders();
    root.addAppender(new LogBridge());
    int threshold = Math.min(Logging.threshold(), Integer.MAX_VALUE / LOG4J_PER_SLF4J);
    root.setLevel(
        org.apache.log4j.Level.toLevel(threshold * LOG4J_PER_SLF4J, org.apache.log4j.Level.OFF));
  }

  @Override
  protected void append(org.apache.log4j.spi.LoggingEvent event) {
    int level = Math.min(event.getLevel().toInt() / LOG4J_PER_SLF4J, Level.ERROR.toInt());
    var thrown = event.getThrowableInformation();
    LoggerFactory.getLogger(event.getLoggerName())
        .atLevel(Level.intToLevel(level - level % 10))
        .setCause(thrown == null ? null : thrown.getThrowable())
        .log("{}", event.getRenderedMessage());
  }

  @Override
  public void close() {}

  @Override
  public boolean requiresLayout() {
    return false;
  }
}
