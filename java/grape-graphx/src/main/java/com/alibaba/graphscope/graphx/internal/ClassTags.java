package com.alibaba.graphscope.graphx.internal;

import scala.reflect.ClassTag;

/** Scala's own constants for these have different types in its versions, and would not link. */
final class ClassTags {
  static final ClassTag ANY = of(Object.class);
  static final ClassTag INT = of(int.class);
  static final ClassTag LONG = of(long.class);
  static final ClassTag DOUBLE = of(double.class);

  private ClassTags() {}

  static ClassTag of(Class<?> type) {
    return scala.reflect.ClassTag$.MODULE$.apply(type);
  }
}
