package com.alibaba.graphscope.giraph.internal.formats;

import com.alibaba.graphscope.giraph.internal.Settings;
import com.alibaba.graphscope.giraph.internal.graph.Vertices;
import com.alibaba.graphscope.internal.Host;
import com.alibaba.graphscope.internal.Refusal;
import java.io.IOException;
import java.util.List;
import org.apache.giraph.conf.ImmutableClassesGiraphConfiguration;
import org.apache.giraph.edge.Edge;
import org.apache.giraph.graph.Vertex;
import org.apache.giraph.io.EdgeOutputFormat;
import org.apache.giraph.io.EdgeWriter;
import org.apache.giraph.io.VertexOutputFormat;
import org.apache.giraph.io.VertexWriter;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.mapreduce.JobStatus;
import org.apache.hadoop.mapreduce.Mapper;
import org.apache.hadoop.mapreduce.OutputCommitter;
import org.apache.hadoop.mapreduce.lib.output.FileOutputFormat;

/** Writes a job's output formats, each worker as one task, through Hadoop's commit protocol. */
public final class OutputFormats {
  private final Host host;
  private final Mapper.Context context;
  private final ImmutableClassesGiraphConfiguration conf;
  private final VertexOutputFormat ofVertices;
  private final EdgeOutputFormat ofEdges;
  private OutputCommitter uncommitted;

  /** Fails now if the output could not be written at the end. */
  public OutputFormats(Host host, Settings settings) throws Exception {
    this.host = host;
    context = settings.context;
    conf = settings.conf;
    ofVertices = conf.hasVertexOutputFormat() ? conf.createWrappedVertexOutputFormat() : null;
    ofEdges = conf.hasEdgeOutputFormat() ? conf.createWrappedEdgeOutputFormat() : null;
    try {
      if (ofVertices != null) {
        ofVertices.checkOutputSpecs(context);
      }
      if (ofEdges != null) {
        ofEdges.checkOutputSpecs(context);
      }
    } catch (org.apache.hadoop.mapred.InvalidJobConfException error) {
      throw Refusal.invalid("the output format needs a folder; pass vertex_output_path");
    }
  }

  /** Collective. */
  public void write(Vertices vertices) throws Exception {
    if (ofVertices == null && ofEdges == null) {
      return;
    }
    OutputCommitter committer =
        ofVertices != null
            ? ofVertices.getOutputCommitter(context)
            : ofEdges.getOutputCommitter(context);
    if (host.fid() == 0) {
      uncommitted = committer;
      committer.setupJob(context);
    }
    host.sum(0);
    // A worker that fails waits for the others, or they would write into what it cleans up.
    long failures = 1;
    try {
      writeShare(vertices, committer);
      failures = 0;
    } finally {
      failures = host.sum(failures);
    }
    if (host.fid() == 0 && failures == 0) {
      committer.commitJob(context);
      uncommitted = null;
    }
  }

  private void writeShare(Vertices vertices, OutputCommitter committer) throws Exception {
    committer.setupTask(context);
    if (ofVertices != null) {
      writeVertices(vertices.existing());
    }
    if (ofEdges != null) {
      writeEdges(vertices.existing());
    }
    if (committer.needsTaskCommit(context)) {
      committer.commitTask(context);
    }
  }

  private void writeVertices(List<Vertex> vertices) throws Exception {
    ofVertices.preWriting(context);
    VertexWriter writer = ofVertices.createVertexWriter(context);
    writer.setConf(conf);
    writer.initialize(context);
    for (Vertex vertex : vertices) {
      host.checkRunning();
      writer.writeVertex(vertex);
    }
    writer.close(context);
    ofVertices.postWriting(context);
  }

  private void writeEdges(List<Vertex> vertices) throws Exception {
    ofEdges.preWriting(context);
    EdgeWriter writer = ofEdges.createEdgeWriter(context);
    writer.setConf(conf);
    writer.initialize(context);
    for (Vertex vertex : vertices) {
      host.checkRunning();
      for (Edge edge : (Iterable<Edge>) vertex.getEdges()) {
        writer.writeEdge(vertex.getId(), vertex.getValue(), edge);
      }
    }
    writer.close(context);
    ofEdges.postWriting(context);
  }

  /** Removes the folder too if it is empty, so that the job can be run again. */
  public void abandon() throws IOException {
    if (uncommitted != null) {
      uncommitted.abortJob(context, JobStatus.State.FAILED);
      Path folder = FileOutputFormat.getOutputPath(context);
      if (folder != null) {
        folder.getFileSystem(conf).delete(folder, false);
      }
    }
  }
}
