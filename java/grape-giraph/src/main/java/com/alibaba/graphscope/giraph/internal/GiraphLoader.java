package com.alibaba.graphscope.giraph.internal;

import com.alibaba.graphscope.giraph.internal.formats.InputFormats;
import com.alibaba.graphscope.giraph.internal.graph.ValueType;
import com.alibaba.graphscope.giraph.internal.graph.Vertices;
import com.alibaba.graphscope.giraph.internal.messages.Directory;
import com.alibaba.graphscope.internal.App;
import com.alibaba.graphscope.internal.Cells;
import com.alibaba.graphscope.internal.Host;
import com.alibaba.graphscope.internal.Program;
import java.io.IOException;
import java.util.Map;
import org.apache.giraph.conf.ImmutableClassesGiraphConfiguration;
import org.apache.giraph.edge.Edge;
import org.apache.giraph.graph.Vertex;

/** Reads Giraph's input formats into columns, of which Python makes an ordinary graph. Internal. */
public final class GiraphLoader implements App {
  @Override
  public ClassLoader loader() {
    return GiraphLoader.class.getClassLoader();
  }

  @Override
  public Program start(Host host) throws IOException {
    Settings settings = Settings.ofInput(host);
    Vertices vertices = new Vertices(host, settings.conf);
    InputFormats input = new InputFormats(host, settings);
    return new Program() {
      @Override
      public boolean peval() throws Exception {
        input.read(new Directory(host, settings.conf, vertices), new Reductions(settings.conf));
        return false;
      }

      @Override
      public boolean inceval() throws IOException {
        input.store(vertices);
        return false;
      }

      @Override
      public Output finish() throws IOException {
        return new Output(columnsOf(vertices, settings.conf));
      }
    };
  }

  private static Map<String, Cells> columnsOf(
      Vertices vertices, ImmutableClassesGiraphConfiguration conf) throws IOException {
    ValueType valueType = ValueType.of(conf.getVertexValueClass());
    // A null would say that the vertex is absent, so a NullWritable becomes its zero bytes.
    valueType = valueType == ValueType.NULL ? ValueType.OTHER : valueType;
    ValueType dataType = ValueType.of(conf.getEdgeValueClass());
    Cells ids = vertices.ids.newColumn();
    Cells sources = vertices.ids.newColumn();
    Cells targets = vertices.ids.newColumn();
    Cells values = new Cells(valueType.kind);
    Cells data = new Cells(dataType.kind);
    for (Vertex vertex : vertices.existing()) {
      vertices.ids.addTo(ids, vertex.getId());
      valueType.add(vertex.getValue(), values);
      for (Edge edge : (Iterable<Edge>) vertex.getEdges()) {
        vertices.ids.addTo(sources, vertex.getId());
        vertices.ids.addTo(targets, edge.getTargetVertexId());
        dataType.add(edge.getValue(), data);
      }
    }
    return Map.of("id", ids, "vdata", values, "src", sources, "dst", targets, "data", data);
  }
}
