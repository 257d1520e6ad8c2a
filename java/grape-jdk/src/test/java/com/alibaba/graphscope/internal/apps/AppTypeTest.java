package com.alibaba.graphscope.internal.apps;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.alibaba.graphscope.app.DefaultAppBase;
import com.alibaba.graphscope.context.DefaultContextBase;
import org.junit.jupiter.api.Test;

class AppTypeTest {
  abstract static class Holder implements DefaultContextBase<String, Long, Integer, Double> {}

  abstract static class Open<E, O, C extends DefaultContextBase<O, Long, Integer, E>>
      implements DefaultAppBase<O, Long, Integer, E, C> {}

  abstract static class Closed extends Open<Double, String, Holder> {}

  @Test
  void followsTypeArgumentsThroughSuperclasses() {
    AppType type = AppType.of(Closed.class);
    assertArrayEquals(new String[] {"String", "Long", "Integer", "Double"}, type.dataTypeNames());
    assertEquals(Holder.class, type.contextClass());
  }

  @Test
  void namesAnArgumentThatIsLeftOpen() {
    Exception error = assertThrows(IllegalArgumentException.class, () -> AppType.of(Open.class));
    assertTrue(error.getMessage().contains("type argument OID open"));
  }
}
