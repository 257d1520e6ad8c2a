package com.alibaba.graphscope.ds;

import com.alibaba.graphscope.internal.fragment.LocalVertex;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.Objects;

/** A set of the vertices in a range. Threads may add and remove at the same time. */
public class VertexSet implements HasBitSet {
  private static final VarHandle WORDS = MethodHandles.arrayElementVarHandle(long[].class);
  private long start;
  private long end;
  private long[] words;

  public VertexSet(VertexRange<Long> range) {
    this(range.beginValue(), range.endValue());
  }

  public VertexSet(long start, long end) {
    this.start = start;
    this.end = end;
    words = new long[Math.toIntExact((end - start + 63) / 64)];
  }

  public boolean get(long id) {
    long bit = Objects.checkIndex(id - start, end - start);
    return ((long) WORDS.getOpaque(words, (int) (bit >>> 6)) >>> bit & 1) != 0;
  }

  public boolean get(int id) {
    return get((long) id);
  }

  public boolean get(Vertex<Long> vertex) {
    return get(LocalVertex.idOf(vertex));
  }

  public void set(long id, boolean member) {
    if (get(id) == member) {
      return;
    }
    long bit = id - start;
    if (member) {
      WORDS.getAndBitwiseOr(words, (int) (bit >>> 6), 1L << bit);
    } else {
      WORDS.getAndBitwiseAnd(words, (int) (bit >>> 6), ~(1L << bit));
    }
  }

  public void set(long id) {
    set(id, true);
  }

  public void set(int id) {
    set(id, true);
  }

  public void set(Vertex<Long> vertex) {
    set(vertex, true);
  }

  public void set(Vertex<Long> vertex, boolean member) {
    set(LocalVertex.idOf(vertex), member);
  }

  public void insert(Vertex<Long> vertex) {
    set(vertex, true);
  }

  public void clear() {
    Arrays.fill(words, 0);
  }

  public boolean empty() {
    return partialEmpty(start, end);
  }

  /** Whether no id from {@code from} up to but without {@code to} is a member. */
  public boolean partialEmpty(long from, long to) {
    long last = Math.min(to, end) - start;
    for (long bit = Math.max(from, start) - start; bit < last; bit = (bit | 63) + 1) {
      long rest = words[(int) (bit >>> 6)] >>> bit;
      if (rest != 0) {
        return bit + Long.numberOfTrailingZeros(rest) >= last;
      }
    }
    return true;
  }

  /** Makes this a copy of the other. */
  public void assign(VertexSet other) {
    start = other.start;
    end = other.end;
    words = other.words.clone();
  }

  /** A copy, whose bit 0 is the range's first id. */
  @Override
  public Bitset getBitSet() {
    return new Bitset(words);
  }

  public long count() {
    return Arrays.stream(words).map(Long::bitCount).sum();
  }

  public boolean exist(int id) {
    return get(id);
  }

  /** The range's first id. */
  public long getLeft() {
    return start;
  }

  /** The id after the range's last. */
  public long getRight() {
    return end;
  }
}
