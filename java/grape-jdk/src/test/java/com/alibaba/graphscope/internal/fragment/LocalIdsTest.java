package com.alibaba.graphscope.internal.fragment;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Random;
import org.junit.jupiter.api.Test;

class LocalIdsTest {
  @Test
  void eachLabelIsOneRangeWithItsInnerVerticesFirst() {
    Random random = new Random(2);
    for (int trial = 0; trial < 300; ++trial) {
      int labels = 1 + random.nextInt(4);
      long[] starts = new long[2 * labels + 1];
      for (int i = 1; i < starts.length; ++i) {
        starts[i] = starts[i - 1] + random.nextInt(4);
      }
      LocalIds ids = new LocalIds(starts, true);
      long shown = 0;
      for (int label = 0; label < labels; ++label) {
        assertEquals(shown, ids.shown(label).from());
        for (int range : new int[] {label, labels + label}) {
          for (long local = starts[range]; local < starts[range + 1]; ++local, ++shown) {
            assertEquals(shown, ids.toShown(local));
            assertEquals(local, ids.toLocal(new LocalVertex(shown)));
            assertEquals(label, ids.labelOf(local));
          }
        }
      }
      assertThrows(
          IndexOutOfBoundsException.class, () -> ids.toLocal(new LocalVertex(ids.total())));
    }
  }
}
