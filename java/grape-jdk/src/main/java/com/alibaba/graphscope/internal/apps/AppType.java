package com.alibaba.graphscope.internal.apps;

import com.alibaba.graphscope.app.DefaultAppBase;
import com.alibaba.graphscope.app.ParallelAppBase;
import com.alibaba.graphscope.app.ParallelPropertyAppBase;
import com.alibaba.graphscope.app.ProjectedDefaultAppBase;
import com.alibaba.graphscope.app.PropertyDefaultAppBase;
import com.alibaba.graphscope.internal.App;
import com.alibaba.graphscope.internal.Host;
import com.alibaba.graphscope.internal.Program;
import java.lang.reflect.Modifier;
import java.util.List;

/** What an app's class says of itself through its interface and its type arguments. Internal. */
public record AppType(Class<?> app, Class<?> base, List<Class<?>> arguments) implements App {
  private static final List<Class<?>> BASES =
      List.of(
          PropertyDefaultAppBase.class,
          ParallelPropertyAppBase.class,
          ProjectedDefaultAppBase.class,
          DefaultAppBase.class,
          ParallelAppBase.class,
          com.alibaba.graphscope.early.DefaultAppBase.class,
          com.alibaba.graphscope.early.ParallelAppBase.class);

  public static boolean isApp(Class<?> type) {
    return !Modifier.isAbstract(type.getModifiers())
        && BASES.stream().anyMatch(base -> base.isAssignableFrom(type));
  }

  public static AppType of(Class<?> app) {
    Class<?> base =
        BASES.stream().filter(item -> item.isAssignableFrom(app)).findFirst().orElseThrow();
    List<Class<?>> arguments = Reflection.typeArguments(app, base);
    if (arguments.contains(null)) {
      throw new IllegalArgumentException(
          app.getName()
              + " leaves "
              + base.getSimpleName()
              + "'s type argument "
              + base.getTypeParameters()[arguments.indexOf(null)]
              + " open; name a class for it");
    }
    return new AppType(app, base, arguments);
  }

  @Override
  public ClassLoader loader() {
    return app.getClassLoader();
  }

  @Override
  public Program start(Host host) throws Throwable {
    return Lifecycle.of(host.driver, host.graph, this).on(host);
  }

  @Override
  public String[] dataTypeNames() {
    return arguments.stream()
        .limit(arguments.size() - 1)
        .map(Class::getSimpleName)
        .toArray(String[]::new);
  }

  public Class<?> oidClass() {
    return arguments.get(0);
  }

  public Class<?> vertexClass() {
    return arguments.get(2);
  }

  public Class<?> edgeClass() {
    return arguments.get(3);
  }

  Class<?> contextClass() {
    return arguments.get(arguments.size() - 1);
  }
}
