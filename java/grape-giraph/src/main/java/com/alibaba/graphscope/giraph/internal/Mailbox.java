package com.alibaba.graphscope.giraph.internal;

import java.io.IOException;
import org.apache.giraph.conf.ImmutableClassesGiraphConfiguration;
import org.apache.giraph.factories.MessageValueFactory;
import org.apache.hadoop.io.Writable;
import org.apache.hadoop.io.WritableComparable;

/** The messages that one thread sends in one superstep, by their vertex's slot. */
abstract class Mailbox {
  /** Hands out the messages of all threads' mailboxes, chunk by chunk, and empties them. */
  interface Delivery {
    void open(int chunk);

    boolean has(int slot);

    /** Once for each slot that has any. */
    Iterable<Writable> take(int slot);
  }

  final Vertices vertices;
  MessageValueFactory<Writable> factory;

  Mailbox(Vertices vertices) {
    this.vertices = vertices;
  }

  /** For the coming superstep's messages. Takes over {@code spare} if it is of the right kind. */
  static Mailbox prepare(
      Mailbox spare, Vertices vertices, ImmutableClassesGiraphConfiguration conf) {
    Mailbox mailbox;
    if (conf.useOutgoingMessageCombiner()) {
      var combining =
          spare instanceof CombiningMailbox same ? same : new CombiningMailbox(vertices);
      combining.combiner = conf.createOutgoingMessageCombiner();
      combining.isPlain = ValueType.of(conf.getOutgoingMessageValueClass()) != ValueType.OTHER;
      mailbox = combining;
    } else {
      mailbox = spare instanceof ListingMailbox ? spare : new ListingMailbox(vertices);
    }
    mailbox.factory = conf.createOutgoingMessageValueFactory();
    return mailbox;
  }

  /** Keeps neither object. */
  abstract void add(int slot, WritableComparable id, Writable message) throws IOException;

  abstract boolean hasAnyIn(int chunk);

  abstract Delivery deliveryOf(Mailbox[] all);
}
