package com.alibaba.graphscope.internal;

import com.alibaba.graphscope.app.DefaultAppBase;
import com.alibaba.graphscope.app.ParallelAppBase;
import com.alibaba.graphscope.app.ParallelPropertyAppBase;
import com.alibaba.graphscope.app.ProjectedDefaultAppBase;
import com.alibaba.graphscope.app.PropertyDefaultAppBase;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What an app's class says of itself through its interface and its type arguments. Internal. */
public record AppType(Class<?> app, Class<?> base, List<Class<?>> arguments) {
  private static final List<Class<?>> BASES =
      List.of(
          PropertyDefaultAppBase.class,
          ParallelPropertyAppBase.class,
          ProjectedDefaultAppBase.class,
          DefaultAppBase.class,
          ParallelAppBase.class);

  static boolean isApp(Class<?> type) {
    return !Modifier.isAbstract(type.getModifiers())
        && BASES.stream().anyMatch(base -> base.isAssignableFrom(type));
  }

  static AppType of(Class<?> app) {
    Class<?> base =
        BASES.stream().filter(item -> item.isAssignableFrom(app)).findFirst().orElseThrow();
    Map<Type, Type> bound = new HashMap<>();
    bind(app, bound);
    List<Class<?>> arguments = new ArrayList<>();
    for (Type parameter : base.getTypeParameters()) {
      Type type = parameter;
      while (type instanceof TypeVariable && bound.containsKey(type)) {
        type = bound.get(type);
      }
      if (!((type instanceof ParameterizedType generic ? generic.getRawType() : type)
          instanceof Class<?> found)) {
        throw new IllegalArgumentException(
            app.getName()
                + " leaves "
                + base.getSimpleName()
                + "'s type argument "
                + parameter
                + " open; name a class for it");
      }
      arguments.add(found);
    }
    return new AppType(app, base, arguments);
  }

  private static void bind(Type type, Map<Type, Type> bound) {
    if (type instanceof ParameterizedType generic) {
      Type[] parameters = ((Class<?>) generic.getRawType()).getTypeParameters();
      for (int i = 0; i < parameters.length; ++i) {
        bound.put(parameters[i], generic.getActualTypeArguments()[i]);
      }
      bind(generic.getRawType(), bound);
    } else if (type instanceof Class<?> plain) {
      bind(plain.getGenericSuperclass(), bound);
      for (Type parent : plain.getGenericInterfaces()) {
        bind(parent, bound);
      }
    }
  }

  /** The simple names of OID and, for a projected app, of VID, VD and ED. */
  public String[] dataTypeNames() {
    return arguments.stream()
        .limit(arguments.size() - 1)
        .map(Class::getSimpleName)
        .toArray(String[]::new);
  }

  Class<?> oidClass() {
    return arguments.get(0);
  }

  Class<?> vertexClass() {
    return arguments.get(2);
  }

  Class<?> edgeClass() {
    return arguments.get(3);
  }

  Class<?> contextClass() {
    return arguments.get(arguments.size() - 1);
  }
}
