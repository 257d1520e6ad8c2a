package com.alibaba.graphscope.giraph.internal.messages;

import com.alibaba.graphscope.giraph.internal.graph.ValueType;
import com.alibaba.graphscope.giraph.internal.graph.Vertices;
import java.io.IOException;
import org.apache.giraph.combiner.MessageCombiner;
import org.apache.giraph.conf.ImmutableClassesGiraphConfiguration;
import org.apache.giraph.conf.MessageClasses;
import org.apache.giraph.factories.MessageValueFactory;
import org.apache.hadoop.io.Writable;
import org.apache.hadoop.io.WritableComparable;

/** The messages that one thread sends in one superstep, by their vertex's slot. */
public abstract class Mailbox {
  /** Hands out the messages of all threads' mailboxes, chunk by chunk, and empties them. */
  public interface Delivery {
    void open(int chunk);

    boolean has(int slot);

    /** Once for each slot that has any. */
    Iterable<Writable> take(int slot);
  }

  final Vertices vertices;
  public MessageValueFactory<Writable> factory;
  ValueType type;
  MessageCombiner<WritableComparable, Writable> combiner;

  Mailbox(Vertices vertices) {
    this.vertices = vertices;
  }

  /** For the coming superstep's messages. Takes over {@code spare} if it is of the right kind. */
  public static Mailbox prepare(
      Mailbox spare,
      Vertices vertices,
      ImmutableClassesGiraphConfiguration conf,
      MessageClasses classes,
      PagePool pagePool) {
    ValueType type = ValueType.of(classes.getMessageClass());
    Mailbox mailbox;
    if (!classes.useMessageCombiner()) {
      mailbox = spare instanceof ListingMailbox ? spare : new ListingMailbox(vertices, pagePool);
    } else if (type.fitsWord()) {
      mailbox = spare instanceof NumberMailbox ? spare : new NumberMailbox(vertices);
    } else {
      mailbox = spare instanceof ObjectMailbox ? spare : new ObjectMailbox(vertices);
    }
    mailbox.factory = classes.createMessageValueFactory(conf);
    mailbox.type = type;
    mailbox.combiner = classes.createMessageCombiner(conf);
    return mailbox;
  }

  /** On the thread that fills it, which keeps what it allocates off other threads' cache lines. */
  public abstract void restart();

  /** Keeps neither object. */
  public abstract void add(int slot, WritableComparable id, Writable message) throws IOException;

  /** To the first {@code count} of the slots. */
  public abstract void addAll(int[] slots, int count, Writable message) throws IOException;

  public abstract boolean hasAnyIn(int chunk);

  public abstract Delivery deliveryOf(Mailbox[] all);
}
