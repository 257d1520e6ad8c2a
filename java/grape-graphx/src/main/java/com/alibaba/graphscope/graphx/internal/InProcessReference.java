package com.alibaba.graphscope.graphx.internal;

import java.io.Serializable;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Passes objects to and from Spark's tasks by reference, which is possible because they run in this
 * process. Serializing a graph would take longer than computing on it. The content lives as long as
 * the original reference does; copies in tasks find it by its number.
 */
final class InProcessReference<T> implements Serializable {
  private static final long serialVersionUID = 1;
  private static final AtomicLong NUMBERS = new AtomicLong();
  private static final Map<Long, WeakReference<Object>> ALL = new ConcurrentHashMap<>();

  private final long number = NUMBERS.incrementAndGet();
  private transient T content;

  InProcessReference(T content) {
    this.content = content;
    ALL.values().removeIf(reference -> reference.get() == null);
    ALL.put(number, new WeakReference<>(content));
  }

  T get() {
    return content != null ? content : (content = (T) ALL.get(number).get());
  }
}
