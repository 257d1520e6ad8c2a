package com.alibaba.graphscope.internal.apps;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What users' classes say of themselves. Internal. */
public final class Reflection {
  private Reflection() {}

  /** A nested class may be named with a dot too. */
  public static Class<?> load(String name, ClassLoader loader) throws ClassNotFoundException {
    try {
      return Class.forName(name, false, loader);
    } catch (ClassNotFoundException error) {
      int dot = name.lastIndexOf('.');
      if (dot < 0) {
        throw error;
      }
      return load(name.substring(0, dot) + '$' + name.substring(dot + 1), loader);
    }
  }

  public static <T> T construct(Class<T> type) throws Throwable {
    try {
      var constructor = type.getDeclaredConstructor();
      constructor.setAccessible(true);
      return constructor.newInstance();
    } catch (InvocationTargetException error) {
      throw error.getCause();
    } catch (NoSuchMethodException | InstantiationException error) {
      throw new IllegalArgumentException(
          type.getName()
              + " must be a concrete class, static if nested, with a constructor without"
              + " parameters");
    }
  }

  /** The classes that {@code type} gives to the parameters of {@code base}; null if left open. */
  public static List<Class<?>> typeArguments(Class<?> type, Class<?> base) {
    Map<Type, Type> bound = new HashMap<>();
    bind(type, bound);
    List<Class<?>> arguments = new ArrayList<>();
    for (Type parameter : base.getTypeParameters()) {
      Type argument = parameter;
      while (argument instanceof TypeVariable && bound.containsKey(argument)) {
        argument = bound.get(argument);
      }
      Type raw = argument instanceof ParameterizedType generic ? generic.getRawType() : argument;
      arguments.add(raw instanceof Class<?> found ? found : null);
    }
    return arguments;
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

  public static Stream<Class<?>> supertypes(Class<?> type) {
    Stream<Class<?>> parents =
        Stream.concat(Stream.ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()));
    return Stream.concat(Stream.of(type), parents.flatMap(Reflection::supertypes));
  }
}
