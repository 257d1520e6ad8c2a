package com.alibaba.graphscope.internal;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;

/** A user's jar in a class loader of its own, behind the SDK's. Internal. */
public final class AppJar {
  private final Path path;
  private final URLClassLoader loader;

  public AppJar(String file) throws IOException {
    path = Path.of(file);
    loader = new URLClassLoader(new URL[] {path.toUri().toURL()}, AppJar.class.getClassLoader());
  }

  /** Throws an IllegalArgumentException that says what is wrong. */
  public AppType find(String name) throws IOException {
    Class<?> type;
    try {
      type = load(name);
      if (AppType.isApp(type)) {
        return AppType.of(type);
      }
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
            + " com.alibaba.graphscope.app; "
            + describeApps());
  }

  /** A nested class may be named with a dot too. */
  private Class<?> load(String name) throws ClassNotFoundException {
    try {
      return Class.forName(name, false, loader);
    } catch (ClassNotFoundException error) {
      int dot = name.lastIndexOf('.');
      if (dot < 0) {
        throw error;
      }
      return load(name.substring(0, dot) + '$' + name.substring(dot + 1));
    }
  }

  private String describeApps() throws IOException {
    List<String> apps = new ArrayList<>();
    try (JarFile jar = new JarFile(path.toFile())) {
      for (JarEntry entry : Collections.list(jar.entries())) {
        String file = entry.getName();
        boolean isOwn =
            file.endsWith(".class") && AppJar.class.getClassLoader().getResource(file) == null;
        String name = file.replaceFirst("\\.class$", "").replace('/', '.');
        if (isOwn && isApp(name)) {
          apps.add(name);
        }
      }
    }
    Collections.sort(apps);
    return apps.isEmpty() ? "it holds no apps" : "its apps are " + String.join(", ", apps);
  }

  private boolean isApp(String name) {
    try {
      return AppType.isApp(Class.forName(name, false, loader));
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
