package com.alibaba.graphscope.internal;

import com.alibaba.graphscope.ds.StringView;
import java.util.Arrays;

/** One property of one label: by local id for vertices, and by arc for edges. Internal. */
public record Property(
    String name,
    String type,
    int kind,
    boolean small,
    Memory.View cells,
    Memory.View present,
    Memory.View offsets,
    Memory.View characters) {
  public static final int INTEGER = 0;
  public static final int REAL = 1;
  public static final int TEXT = 2;

  /** For Python, which can't name an array type of this class loader. */
  public static Property[][] table(Object[][] byLabel) {
    return Arrays.stream(byLabel)
        .map(row -> Arrays.copyOf(row, row.length, Property[].class))
        .toArray(Property[][]::new);
  }

  public static Property at(Property[] properties, int index) {
    if (index < 0 || index >= properties.length || properties[index] == null) {
      throw new IndexOutOfBoundsException(
          "the label has no property "
              + index
              + "; indexes are below "
              + properties.length
              + ", less those dropped");
    }
    return properties[index];
  }

  private long cell(long row, boolean wantsText) {
    if (wantsText ? kind != TEXT : kind > REAL) {
      throw new ClassCastException(
          "the property '" + name + "' holds no " + (wantsText ? "text" : "numbers"));
    }
    if (isNull(row)) {
      throw new NullPointerException("the property '" + name + "' is null here");
    }
    return cells.longAt(row);
  }

  public boolean isNull(long row) {
    return present != null && present.unsignedByte(row) == 0;
  }

  public long getLong(long row) {
    if (small) {
      return cells.unsignedByte(row);
    }
    long cell = cell(row, false);
    return kind == REAL ? (long) Double.longBitsToDouble(cell) : cell;
  }

  public double getDouble(long row) {
    if (small) {
      return cells.unsignedByte(row);
    }
    long cell = cell(row, false);
    return kind == REAL ? Double.longBitsToDouble(cell) : cell;
  }

  public String getString(long row) {
    long at = cell(row, true);
    return characters.textAt(offsets, at);
  }

  public byte[] getBytes(long row) {
    long at = cell(row, true);
    return characters.bytesAt(offsets, at);
  }

  public Object get(long row, Class<?> type) {
    if (type == Double.class) {
      return getDouble(row);
    } else if (type == Long.class) {
      return getLong(row);
    } else if (type == Integer.class) {
      return Math.toIntExact(getLong(row));
    } else if (type == Float.class) {
      return (float) getDouble(row);
    } else if (type == Boolean.class) {
      return getLong(row) != 0;
    }
    return type == StringView.class ? new StringView(getString(row)) : getString(row);
  }
}
