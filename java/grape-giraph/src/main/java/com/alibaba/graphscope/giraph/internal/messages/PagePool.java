package com.alibaba.graphscope.giraph.internal.messages;

/** A thread's spare pages of messages. What it reads in a superstep, it can fill again at once. */
public final class PagePool {
  static final int SIZE = 512;

  /** Part of a chunk's list. */
  static final class Page {
    final int[] slots = new int[SIZE];
    final long[] words = new long[SIZE];
    int count;
    Page next;
  }

  private Page spare;

  Page take() {
    Page page = spare == null ? new Page() : spare;
    spare = page.next;
    page.next = null;
    page.count = 0;
    return page;
  }

  /** Returns the page that followed it. */
  Page give(Page page) {
    Page following = page.next;
    page.next = spare;
    spare = page;
    return following;
  }
}
