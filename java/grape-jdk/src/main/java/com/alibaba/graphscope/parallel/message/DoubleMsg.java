package com.alibaba.graphscope.parallel.message;

/** A message of one double. It is copied when it is sent, so it can be reused. */
public final class DoubleMsg {
  public static final Factory factory = new Factory();
  private double data;

  /** Makes messages. */
  public static final class Factory {
    private Factory() {}

    public DoubleMsg create() {
      return new DoubleMsg();
    }

    public DoubleMsg create(double value) {
      DoubleMsg message = new DoubleMsg();
      message.data = value;
      return message;
    }
  }

  public double getData() {
    return data;
  }

  public void setData(double value) {
    data = value;
  }
}
