package com.alibaba.graphscope.internal;

/** An adapter can't do what was asked. The message is for the user, without a trace. Internal. */
public final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** The name of a class in Python's {@code graphscope.errors}. */
  public final String error;

  private Refusal(String error, String message) {
    super(message);
    this.error = error;
  }

  public static Refusal invalid(String message) {
    return new Refusal("InvalidArgumentError", message);
  }

  public static Refusal unsupported(String message) {
    return new Refusal("UnsupportedError", message);
  }

  public static Refusal noClass(String message) {
    return new Refusal("JavaClassError", message);
  }
}
