package com.alibaba.graphscope.giraph.internal;

import com.alibaba.fastjson.JSONObject;
import com.alibaba.graphscope.internal.Host;
import com.alibaba.graphscope.internal.Refusal;
import com.alibaba.graphscope.internal.apps.Reflection;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.giraph.conf.GiraphConfiguration;
import org.apache.giraph.conf.GiraphConstants;
import org.apache.giraph.conf.ImmutableClassesGiraphConfiguration;
import org.apache.giraph.graph.Computation;
import org.apache.giraph.io.EdgeInputFormat;
import org.apache.giraph.io.VertexInputFormat;
import org.apache.giraph.io.VertexValueInputFormat;
import org.apache.giraph.io.formats.GiraphFileInputFormat;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.NullWritable;
import org.apache.hadoop.mapreduce.Counter;
import org.apache.hadoop.mapreduce.Counters;
import org.apache.hadoop.mapreduce.Mapper;
import org.apache.hadoop.mapreduce.StatusReporter;
import org.apache.hadoop.mapreduce.TaskAttemptID;
import org.apache.hadoop.mapreduce.TaskType;
import org.apache.hadoop.mapreduce.lib.map.WrappedMapper;
import org.apache.hadoop.mapreduce.lib.output.FileOutputFormat;
import org.apache.hadoop.mapreduce.task.MapContextImpl;
import org.apache.hadoop.security.UserGroupInformation;
import org.slf4j.LoggerFactory;

/** Turns a call's keywords into Giraph's configuration, and a task's context. */
public final class Settings {
  private static final Map<String, String> KEYWORDS =
      Map.of(
          "master_compute_class", "giraph.masterComputeClass",
          "worker_context_class", "giraph.workerContextClass",
          "message_combiner_class", "giraph.messageCombinerClass",
          "vertex_input_format_class", "giraph.vertexInputFormatClass",
          "edge_input_format_class", "giraph.edgeInputFormatClass",
          "vertex_output_format_class", "giraph.vertexOutputFormatClass",
          "edge_output_format_class", "giraph.edgeOutputFormatClass");

  // Each changes what a job computes or emits. Options that only tune Giraph are ignored.
  private static final List<String> LACKING =
      List.of(
          "giraph.aggregatorWriterClass",
          "giraph.computation.language",
          "giraph.doOutputDuringComputation",
          "giraph.edgeTranslationClass",
          "giraph.gc.observers",
          "giraph.inputSplitSamplePercent",
          "giraph.InputSplitMaxEdges",
          "giraph.InputSplitMaxVertices",
          "giraph.jobObserverClass",
          "giraph.mapper.observers",
          "giraph.mappingInputFormatClass",
          "giraph.master.observers",
          "giraph.restartSuperstep",
          "giraph.useOutOfCoreGraph",
          "giraph.worker.observers");

  public final ImmutableClassesGiraphConfiguration conf;
  public final Mapper.Context context;

  private Settings(Host host, GiraphConfiguration given) {
    conf = new ImmutableClassesGiraphConfiguration(given);
    var task = new TaskAttemptID("grapeshot", 1, TaskType.MAP, host.fid(), 0);
    var inner = new MapContextImpl(conf, task, null, null, null, new Reporter(), null);
    context = new WrappedMapper().getMapContext(inner);
  }

  static Settings ofJob(Host host, Class<?> computation) throws Exception {
    GiraphConfiguration conf = fromKeywords(host);
    if (Computation.class.isAssignableFrom(computation)) {
      conf.setComputationClass(computation.asSubclass(Computation.class));
    } else {
      configureBlocks(conf, computation);
    }
    return new Settings(host, conf);
  }

  /** The Blocks framework is a library on top of Giraph, and knows the settings that it needs. */
  private static void configureBlocks(GiraphConfiguration conf, Class<?> factory) throws Exception {
    Class<?> blocks =
        Reflection.load(
            "org.apache.giraph.block_app.framework.BlockUtils", factory.getClassLoader());
    try {
      blocks
          .getMethod("setAndInitBlockFactoryClass", GiraphConfiguration.class, Class.class)
          .invoke(null, conf, factory);
    } catch (InvocationTargetException error) {
      throw error.getCause() instanceof Exception cause ? cause : error;
    }
  }

  /** Without a computation, the types are the input formats'. */
  static Settings ofInput(Host host) throws IOException {
    GiraphConfiguration conf = fromKeywords(host);
    Class<?> ofVertices = GiraphConstants.VERTEX_INPUT_FORMAT_CLASS.get(conf);
    if (ofVertices != null && VertexValueInputFormat.class.isAssignableFrom(ofVertices)) {
      conf.setIfUnset("giraph.edgeValueClass", NullWritable.class.getName());
    }
    adoptTypes(
        conf,
        ofVertices,
        VertexInputFormat.class,
        List.of("giraph.vertexIdClass", "giraph.vertexValueClass", "giraph.edgeValueClass"));
    adoptTypes(
        conf,
        GiraphConstants.EDGE_INPUT_FORMAT_CLASS.get(conf),
        EdgeInputFormat.class,
        List.of("giraph.vertexIdClass", "giraph.edgeValueClass"));
    conf.setIfUnset("giraph.vertexValueClass", NullWritable.class.getName());
    conf.setIfUnset("giraph.outgoingMessageValueClass", NullWritable.class.getName());
    return new Settings(host, conf);
  }

  /** The edge format has the last word on edge values, since vertex files often have no edges. */
  private static void adoptTypes(
      GiraphConfiguration conf, Class<?> format, Class<?> base, List<String> keys) {
    for (int i = 0; format != null && i < keys.size(); ++i) {
      Class<?> type = Reflection.typeArguments(format, base).get(i);
      if (type != null && !type.isInterface()) {
        conf.set(keys.get(i), type.getName());
      } else if (conf.get(keys.get(i)) == null) {
        throw Refusal.invalid(
            "%s leaves a type open; name its class, as in format_options={'%s': CLASS}"
                .formatted(format.getName(), keys.get(i)));
      }
    }
  }

  private static GiraphConfiguration fromKeywords(Host host) throws IOException {
    LogBridge.install();
    try {
      UserGroupInformation.getCurrentUser();
    } catch (UnsupportedOperationException error) {
      throw Refusal.unsupported(
          "this Hadoop does not run on Java %d (%s); point JAVA_HOME at a JDK from 17 to 22"
              .formatted(Runtime.version().feature(), error.getMessage()));
    }
    GiraphConfiguration conf = new GiraphConfiguration();
    conf.setWorkerConfiguration(host.fnum(), host.fnum(), 100);
    conf.setInt("mapreduce.task.partition", host.fid());
    for (Map.Entry<String, Object> keyword : host.parameters().entrySet()) {
      String key = KEYWORDS.getOrDefault(keyword.getKey(), keyword.getKey());
      if (keyword.getValue() instanceof List<?> items) {
        conf.set(key, items.stream().map(String::valueOf).collect(Collectors.joining(",")));
      } else if (keyword.getValue() != null) {
        String value = keyword.getValue().toString();
        conf.set(key, key.matches("giraph\\..*Class") ? className(keyword.getKey(), value) : value);
      }
    }
    for (String option : LACKING) {
      if (!List.of("false", "java").contains(conf.get(option, "false").toLowerCase())) {
        throw Refusal.unsupported("Giraph's option " + option + " is not supported; leave it out");
      }
    }
    addPaths(host.parameters(), conf);
    return conf;
  }

  private static String className(String keyword, String given) {
    String name = given.replaceFirst("^giraph:", "").replace('/', '.');
    try {
      return Reflection.load(name, Settings.class.getClassLoader()).getName();
    } catch (ClassNotFoundException error) {
      throw Refusal.noClass(
          "there is no class %s for %s; put it in the jar".formatted(name, keyword));
    }
  }

  private static void addPaths(JSONObject keywords, Configuration conf) throws IOException {
    for (Path path : files(keywords, "vertex_input_path")) {
      GiraphFileInputFormat.addVertexInputPath(conf, path);
    }
    for (Path path : files(keywords, "edge_input_path")) {
      GiraphFileInputFormat.addEdgeInputPath(conf, path);
    }
    if (keywords.get("vertex_output_path") instanceof String folder) {
      conf.set(FileOutputFormat.OUTDIR, new Path("file", null, folder).toString());
    }
  }

  /** Python has expanded the globs, so Hadoop must not. */
  private static List<Path> files(JSONObject keywords, String key) {
    List<?> names = keywords.get(key) instanceof List<?> given ? given : List.of();
    return names.stream()
        .map(
            name ->
                new Path("file", null, name.toString().replaceAll("[*?\\[\\]{}\\\\]", "\\\\$0")))
        .toList();
  }

  private static final class Reporter extends StatusReporter {
    private final Counters counters = new Counters();

    @Override
    public Counter getCounter(Enum<?> name) {
      return counters.findCounter(name);
    }

    @Override
    public Counter getCounter(String group, String name) {
      return counters.findCounter(group, name);
    }

    @Override
    public void progress() {}

    @Override
    public float getProgress() {
      return 0;
    }

    @Override
    public void setStatus(String status) {
      LoggerFactory.getLogger("giraph").debug(status);
    }
  }
}
