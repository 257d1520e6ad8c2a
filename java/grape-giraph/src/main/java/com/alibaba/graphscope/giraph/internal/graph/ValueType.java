package com.alibaba.graphscope.giraph.internal.graph;

import com.alibaba.graphscope.internal.Cells;
import com.alibaba.graphscope.internal.Property;
import com.alibaba.graphscope.internal.Refusal;
import java.io.IOException;
import java.util.stream.Stream;
import org.apache.hadoop.io.BooleanWritable;
import org.apache.hadoop.io.DoubleWritable;
import org.apache.hadoop.io.FloatWritable;
import org.apache.hadoop.io.IntWritable;
import org.apache.hadoop.io.LongWritable;
import org.apache.hadoop.io.NullWritable;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.io.Writable;

/** How a {@code Writable} class is read from a property, and becomes a column. */
public enum ValueType {
  LONG(LongWritable.class, Cells.Kind.INT64),
  INT(IntWritable.class, Cells.Kind.INT32),
  DOUBLE(DoubleWritable.class, Cells.Kind.FLOAT64),
  FLOAT(FloatWritable.class, Cells.Kind.FLOAT32),
  BOOLEAN(BooleanWritable.class, Cells.Kind.BOOL),
  TEXT(Text.class, Cells.Kind.TEXT),
  NULL(NullWritable.class, Cells.Kind.NULL),
  OTHER(null, Cells.Kind.BINARY);

  private final Class<?> writable;
  public final Cells.Kind kind;

  ValueType(Class<?> writable, Cells.Kind kind) {
    this.writable = writable;
    this.kind = kind;
  }

  public static ValueType of(Class<?> type) {
    return Stream.of(values()).filter(item -> item.writable == type).findFirst().orElse(OTHER);
  }

  /** Any class can be read from a binary property, which holds what its {@code write} wrote. */
  static ValueType toRead(Class<?> type, Property property, String role) {
    ValueType own = property.type().contains("binary") ? OTHER : of(type);
    boolean fits =
        switch (own) {
          case LONG, INT -> property.kind() == Property.INTEGER;
          case DOUBLE, FLOAT -> property.kind() <= Property.REAL;
          case BOOLEAN -> property.type().equals("bool");
          case TEXT -> property.kind() == Property.TEXT;
          case NULL -> true;
          case OTHER -> property.type().contains("binary");
        };
    if (!fits) {
      throw Refusal.invalid(
          "the %s are %s, and the property '%s' is %s; load it as another type, or project it away"
              .formatted(role, type.getSimpleName(), property.name(), property.type()));
    }
    return own;
  }

  void read(Property property, long row, Writable into) {
    if (this == DOUBLE) {
      ((DoubleWritable) into).set(property.getDouble(row));
    } else if (this == FLOAT) {
      ((FloatWritable) into).set((float) property.getDouble(row));
    } else if (fitsWord()) {
      withWord(into, this == INT ? narrow(property.getLong(row)) : property.getLong(row));
    } else {
      readOther(property, row, into);
    }
  }

  private void readOther(Property property, long row, Writable into) {
    switch (this) {
      case BOOLEAN -> ((BooleanWritable) into).set(property.getLong(row) != 0);
      case TEXT -> ((Text) into).set(property.getBytes(row));
      case OTHER -> {
        byte[] bytes = property.getBytes(row);
        if (bytes.length > 0) { // none stand for the default value
          Writables.readWhole(bytes, into, "the property '" + property.name() + "'");
        }
      }
      default -> {}
    }
  }

  public boolean fitsWord() {
    return this == LONG || this == DOUBLE || this == INT || this == FLOAT;
  }

  // These three are chains of tests, which the JIT prunes better than a switch on an enum.
  public Writable create() {
    if (this == LONG) {
      return new LongWritable();
    } else if (this == DOUBLE) {
      return new DoubleWritable();
    }
    return this == INT ? new IntWritable() : new FloatWritable();
  }

  public long toWord(Writable value) {
    if (this == LONG) {
      return ((LongWritable) value).get();
    } else if (this == DOUBLE) {
      return Double.doubleToRawLongBits(((DoubleWritable) value).get());
    } else if (this == INT) {
      return ((IntWritable) value).get();
    }
    return Float.floatToRawIntBits(((FloatWritable) value).get());
  }

  public Writable withWord(Writable value, long word) {
    if (this == LONG) {
      ((LongWritable) value).set(word);
    } else if (this == DOUBLE) {
      ((DoubleWritable) value).set(Double.longBitsToDouble(word));
    } else if (this == INT) {
      ((IntWritable) value).set((int) word);
    } else {
      ((FloatWritable) value).set(Float.intBitsToFloat((int) word));
    }
    return value;
  }

  static int narrow(long value) {
    if (value != (int) value) {
      throw Refusal.invalid("the graph has " + value + ", which no IntWritable can hold");
    }
    return (int) value;
  }

  public void add(Writable value, Cells cells) throws IOException {
    switch (value == null ? NULL : this) {
      case LONG -> cells.addLong(((LongWritable) value).get());
      case INT -> cells.addLong(((IntWritable) value).get());
      case DOUBLE -> cells.addDouble(((DoubleWritable) value).get());
      case FLOAT -> cells.addDouble(((FloatWritable) value).get());
      case BOOLEAN -> cells.addLong(((BooleanWritable) value).get() ? 1 : 0);
      case TEXT -> cells.addText(value.toString());
      case NULL -> cells.addNull();
      case OTHER -> {
        byte[] bytes = Writables.bytesOf(value);
        cells.addBytes(bytes, bytes.length);
      }
    }
  }

  /** Whether its {@code toString} says more than its address. */
  public static boolean isPrintable(Class<?> type) {
    try {
      return type.getMethod("toString").getDeclaringClass() != Object.class;
    } catch (NoSuchMethodException error) {
      return false;
    }
  }
}
