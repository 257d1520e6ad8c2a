package com.alibaba.graphscope.internal;

import java.nio.ByteBuffer;

/** The JNI layer, in native/bindings/jni. Internal. */
public final class Native {
  private Native() {}

  /** The library is Python's own extension module, which is in the process already. */
  public static void load(String library) {
    System.load(library);
  }

  static native ByteBuffer view(long address, int bytes);

  static native void attach(long session, Driver driver);

  /** The local id, or -1. */
  static native long findVertex(long session, int label, byte[] id);

  /** Copies a block of messages into the round's outgoing buffer. */
  static native void send(long session, int fragment, ByteBuffer block, int bytes, int count);

  static native long[] allGather(long session, long word);

  /** Part i goes to fragment i. Returns what each sent here. */
  static native byte[][] exchange(long session, byte[][] parts);
}
