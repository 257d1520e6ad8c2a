package com.alibaba.graphscope.internal;

/** Something that can run on a fragment: an app of the SDK, or an adapter with a user's class. */
public interface App {
  ClassLoader loader();

  Program start(Host host) throws Throwable;

  /** Whether its programs implement {@link Program#save} and {@link Program#restore}. */
  default boolean canBeSaved() {
    return false;
  }

  /**
   * The simple names of OID and, for a projected app, of VID, VD and ED. An adapter has none, and
   * checks the graph itself.
   */
  default String[] dataTypeNames() {
    return new String[0];
  }
}
