package com.alibaba.graphscope.parallel.message;

/** A message of one long. It is copied when it is sent, so it can be reused. */
public final class LongMsg {
  public static final Factory factory = new Factory();
  private long data;

  /** Makes messages. */
  public static final class Factory {
    private Factory() {}

    public LongMsg create() {
      return new LongMsg();
    }

    public LongMsg create(long value) {
      LongMsg message = new LongMsg();
      message.data = value;
      return message;
    }
  }

  public long getData() {
    return data;
  }

  public void setData(long value) {
    data = value;
  }
}
