package com.alibaba.graphscope.stdcxx;

import java.util.Objects;

/** Text that can be changed in place: a message, or a vertex's result. */
public final class StdString {
  public static final Factory factory = StdString::new;
  private String text = "";

  /** Makes empty text. */
  public interface Factory {
    StdString create();
  }

  public void fromJavaString(String value) {
    text = Objects.requireNonNull(value);
  }

  public String toJavaString() {
    return text;
  }

  @Override
  public String toString() {
    return text;
  }
}
