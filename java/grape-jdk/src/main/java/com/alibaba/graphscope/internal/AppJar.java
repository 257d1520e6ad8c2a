package com.alibaba.graphscope.internal;

import com.alibaba.graphscope.internal.apps.AppType;
import com.alibaba.graphscope.internal.apps.Reflection;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;

/** A user's jar and its libraries in a class loader of their own, behind the SDK's. Internal. */
public final class AppJar {
  // Adapters are named, not linked, since they can be loaded only beside their framework.
  private static final Map<String, String> ADAPTERS =
      Map.of(
          "org.apache.giraph.graph.Computation", "com.alibaba.graphscope.giraph.internal.GiraphApp",
          "org.apache.giraph.block_app.framework.BlockFactory",
              "com.alibaba.graphscope.giraph.internal.GiraphApp",
          "com.alibaba.graphscope.graphx.GraphXProgram",
              "com.alibaba.graphscope.graphx.internal.GraphXApp");

  private final Path path;
  private final URLClassLoader loader;

  /** {@code file} is the one whose apps are listed in errors. */
  public AppJar(String file, String[] classPath) throws IOException {
    path = Path.of(file);
    URL[] urls = new URL[classPath.length];
    for (int i = 0; i < urls.length; ++i) {
      urls[i] = Path.of(classPath[i]).toUri().toURL();
    }
    loader = new PatchingLoader(urls, AppJar.class.getClassLoader());
  }

  public ClassLoader loader() {
    return loader;
  }

  /** The name of the jar's only app. */
  public String onlyApp() throws IOException {
    List<String> apps = apps();
    if (apps.size() != 1) {
      throw new IllegalArgumentException(
          "name the app to run, as in FILE.jar:CLASS; " + describeApps());
    }
    return apps.get(0);
  }

  /** Throws an IllegalArgumentException that says what is wrong. */
  public App find(String name) throws Throwable {
    try {
      Class<?> type = load(name);
      if (AppType.isApp(type)) {
        return AppType.of(type);
      } else if (adapterOf(type) != null) {
        type.getMethods(); // fails now if the framework is absent
        return (App) load(adapterOf(type)).getConstructor(Class.class).newInstance(type);
      }
    } catch (InvocationTargetException error) {
      throw error.getCause();
    } catch (ClassNotFoundException error) {
      throw new IllegalArgumentException("it has no class " + name + "; " + describeApps(), error);
    } catch (UnsupportedClassVersionError error) {
      int feature = Runtime.version().feature();
      throw new IllegalArgumentException(
          name
              + " was built for a newer Java than this one, "
              + feature
              + "; build it with --release "
              + feature
              + ", or point JAVA_HOME at a newer JDK ("
              + error.getMessage()
              + ")",
          error);
    } catch (LinkageError | TypeNotPresentException error) {
      throw new IllegalArgumentException(
          name
              + " can't be loaded ("
              + error
              + "); build the jar again, with its dependencies in it",
          error);
    }
    throw new IllegalArgumentException(
        name
            + " is no app: it must be a concrete class that implements an interface of"
            + " com.alibaba.graphscope.app or com.alibaba.graphscope.graphx, or Giraph's"
            + " Computation or BlockFactory; "
            + describeApps());
  }

  private String adapterOf(Class<?> type) {
    return Modifier.isAbstract(type.getModifiers())
        ? null
        : Reflection.supertypes(type)
            .map(parent -> ADAPTERS.get(parent.getName()))
            .filter(Objects::nonNull)
            .findFirst()
            .orElse(null);
  }

  private Class<?> load(String name) throws ClassNotFoundException {
    return Reflection.load(name, loader);
  }

  private String describeApps() throws IOException {
    List<String> apps = apps();
    return apps.isEmpty() ? "it holds no apps" : "its apps are " + String.join(", ", apps);
  }

  private List<String> apps() throws IOException {
    List<String> apps = new ArrayList<>();
    try (JarFile jar = new JarFile(path.toFile())) {
      for (JarEntry entry : Collections.list(jar.entries())) {
        String file = entry.getName();
        boolean isOwn =
            file.endsWith(".class")
                && !file.matches("(org/apache/(?!giraph/examples)|scala/|it/unimi/|org/python/).*")
                && AppJar.class.getClassLoader().getResource(file) == null;
        String name = file.replaceFirst("\\.class$", "").replace('/', '.');
        if (isOwn && isApp(name)) {
          apps.add(name);
        }
      }
    }
    Collections.sort(apps);
    return apps;
  }

  private boolean isApp(String name) {
    try {
      Class<?> type = Class.forName(name, false, loader);
      return AppType.isApp(type) || adapterOf(type) != null;
    } catch (ClassNotFoundException | LinkageError error) {
      return false;
    }
  }

  /** Whether a thread that an app started is busy, and so may be in the middle of a read. */
  public boolean hasBusyThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .anyMatch(
            thread ->
                thread.getContextClassLoader() == loader
                    && thread.getState() == Thread.State.RUNNABLE);
  }

  public void close() throws IOException {
    loader.close();
  }
}
