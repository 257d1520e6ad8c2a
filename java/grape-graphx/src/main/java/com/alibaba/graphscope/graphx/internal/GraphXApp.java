package com.alibaba.graphscope.graphx.internal;

import com.alibaba.graphscope.graphx.AggregateProgram;
import com.alibaba.graphscope.graphx.GraphXProgram;
import com.alibaba.graphscope.internal.App;
import com.alibaba.graphscope.internal.Cells;
import com.alibaba.graphscope.internal.Host;
import com.alibaba.graphscope.internal.Program;
import com.alibaba.graphscope.internal.Property;
import com.alibaba.graphscope.internal.Refusal;
import com.alibaba.graphscope.internal.apps.Reflection;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A {@link GraphXProgram} as an app on a loaded graph. Internal. */
public record GraphXApp(Class<?> program) implements App {
  private static final Map<String, Class<?>> CLASS_OF_COLUMN =
      Map.of("bool", Boolean.class, "int32", Integer.class, "float", Float.class);
  private static final List<Class<?>> CLASS_OF_KIND =
      List.of(Long.class, Double.class, String.class);
  private static final Map<String, Cells.Kind> KIND_OF_CLASS =
      Map.of(
          "", Cells.Kind.NULL,
          "java.lang.Boolean", Cells.Kind.BOOL,
          "java.lang.Integer", Cells.Kind.INT32,
          "java.lang.Long", Cells.Kind.INT64,
          "java.lang.Float", Cells.Kind.FLOAT32,
          "java.lang.Double", Cells.Kind.FLOAT64);

  @Override
  public ClassLoader loader() {
    return program.getClassLoader();
  }

  @Override
  public Program start(Host host) throws Throwable {
    if (host.hasTextIds()) {
      throw Refusal.invalid("GraphX's ids are Long, and the graph's are strings; number them");
    }
    List<Functions> byThread = new ArrayList<>();
    GraphXProgram instance = null;
    while (byThread.size() < host.threads()) {
      instance = (GraphXProgram) Reflection.construct(program);
      instance.init(host.parameters());
      byThread.add(Functions.of(instance));
    }
    GraphXProgram last = instance;
    List<Class<?>> types = Reflection.typeArguments(program, GraphXProgram.class);
    boolean convertsItself = !program.getMethod("attribute", long.class, Object.class).isDefault();
    var ofVertices = reader(host.vertexData(), convertsItself ? null : types.get(0), null);
    var ofEdges = reader(host.edgeData(), types.get(1), one(types.get(1)));
    return new PregelRun(
        host,
        ValueCodec.JAVA,
        byThread,
        v -> last.attribute(host.longId(v), ofVertices.apply(v)),
        ofEdges) {
      @Override
      public Output finish() {
        return new Output(resultOf(this, last instanceof AggregateProgram));
      }
    };
  }

  /** What GraphX's {@code GraphLoader} gives an edge that has no attribute. */
  private static Object one(Class<?> type) {
    return Map.<Class<?>, Object>of(Long.class, 1L, Double.class, 1.0, Float.class, 1f)
        .getOrDefault(type == null ? Object.class : type, 1);
  }

  /** Scala's primitives show as Object, and then the property's own type decides. */
  private static LongFunction<Object> reader(Property property, Class<?> wanted, Object absent) {
    if (property == null) {
      return row -> absent;
    }
    Class<?> own =
        property.kind() > Property.TEXT
            ? Void.class
            : CLASS_OF_COLUMN.getOrDefault(property.type(), CLASS_OF_KIND.get(property.kind()));
    Class<?> type = wanted == null || wanted.isAssignableFrom(own) ? own : wanted;
    boolean fits =
        type == own && own != Void.class
            || (type == Double.class || type == Float.class) && property.kind() <= Property.REAL
            || (type == Long.class || type == Integer.class) && property.kind() == Property.INTEGER;
    if (!fits) {
      throw Refusal.invalid(
          "the property '%s' is %s, which is no %s; load it as another type, or project it away"
              .formatted(
                  property.name(),
                  property.type(),
                  wanted == null ? "attribute" : wanted.getSimpleName()));
    }
    return row -> property.isNull(row) ? null : property.get(row, type);
  }

  /** Numbers of one class keep their type, and all else becomes its text. Collective. */
  private static Map<String, Cells> resultOf(PregelRun run, boolean onlyReceivers) {
    Host host = run.host;
    int[] rows =
        IntStream.range(0, host.innerCount())
            .filter(inner -> !onlyReceivers || run.isActive[inner])
            .toArray();
    String mine =
        IntStream.of(rows)
            .mapToObj(inner -> run.attributes[inner])
            .filter(Objects::nonNull)
            .map(value -> value.getClass().getName())
            .distinct()
            .collect(Collectors.joining(" "));
    String all =
        Stream.of(host.allGather(mine.getBytes(StandardCharsets.UTF_8)))
            .map(bytes -> new String(bytes, StandardCharsets.UTF_8))
            .filter(names -> !names.isEmpty())
            .distinct()
            .collect(Collectors.joining(" "));

    Cells ids = new Cells(Cells.Kind.INT64);
    Cells values = new Cells(KIND_OF_CLASS.getOrDefault(all, Cells.Kind.TEXT));
    for (int inner : rows) {
      ids.addLong(host.longId(inner));
      add(run.attributes[inner], values);
    }
    return onlyReceivers ? Map.of("ids", ids, "values", values) : Map.of("values", values);
  }

  private static void add(Object value, Cells cells) {
    switch (value == null ? Cells.Kind.NULL : cells.kind) {
      case NULL -> cells.addNull();
      case BOOL -> cells.addLong((Boolean) value ? 1 : 0);
      case INT32, INT64 -> cells.addLong(((Number) value).longValue());
      case FLOAT32, FLOAT64 -> cells.addDouble(((Number) value).doubleValue());
      default -> {
        String text = Arrays.deepToString(new Object[] {value}); // arrays have no text of their own
        cells.addText(text.substring(1, text.length() - 1));
      }
    }
  }
}
