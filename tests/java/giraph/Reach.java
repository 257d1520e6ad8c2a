package giraph;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;
import java.util.TreeSet;
import org.apache.giraph.combiner.MessageCombiner;
import org.apache.giraph.edge.Edge;
import org.apache.giraph.graph.BasicComputation;
import org.apache.giraph.graph.Vertex;
import org.apache.giraph.io.EdgeReader;
import org.apache.giraph.io.formats.TextEdgeInputFormat;
import org.apache.giraph.io.formats.TextVertexValueInputFormat;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.io.Writable;
import org.apache.hadoop.io.WritableComparable;
import org.apache.hadoop.mapreduce.InputSplit;
import org.apache.hadoop.mapreduce.TaskAttemptContext;

/** Who reaches each vertex, with ids, values, edges and messages of classes of its own. */
public class Reach extends BasicComputation<Reach.Cell, Reach.Names, Reach.Names, Reach.Names> {
  private final Names news = new Names();

  @Override
  public void compute(Vertex<Cell, Names, Names> vertex, Iterable<Names> messages) {
    boolean grew = vertex.getValue().all.add(vertex.getId().toString());
    for (Names message : messages) {
      grew |= vertex.getValue().all.addAll(message.all);
    }
    for (Edge<Cell, Names> edge : grew ? vertex.getEdges() : List.<Edge<Cell, Names>>of()) {
      news.all.addAll(vertex.getValue().all);
      news.all.addAll(edge.getValue().all);
      sendMessage(edge.getTargetVertexId(), news);
      news.all.clear();
    }
    vertex.voteToHalt();
  }

  public static class Cell implements WritableComparable<Cell> {
    private String name = "";

    static Cell of(String name) {
      Cell cell = new Cell();
      cell.name = name;
      return cell;
    }

    @Override
    public void write(DataOutput output) throws IOException {
      output.writeUTF(name);
    }

    @Override
    public void readFields(DataInput input) throws IOException {
      name = input.readUTF();
    }

    @Override
    public int compareTo(Cell other) {
      return name.compareTo(other.name);
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Cell cell && name.equals(cell.name);
    }

    @Override
    public int hashCode() {
      return name.hashCode();
    }

    @Override
    public String toString() {
      return name;
    }
  }

  public static class Names implements Writable {
    TreeSet<String> all = new TreeSet<>();

    static Names of(String name) {
      Names names = new Names();
      names.all.add(name);
      return names;
    }

    @Override
    public void write(DataOutput output) throws IOException {
      output.writeInt(all.size());
      for (String name : all) {
        output.writeUTF(name);
      }
    }

    @Override
    public void readFields(DataInput input) throws IOException {
      all = new TreeSet<>();
      for (int count = input.readInt(); count > 0; --count) {
        all.add(input.readUTF());
      }
    }

    @Override
    public String toString() {
      return all.toString();
    }
  }

  /** Keeps its argument's set, which is sound only if messages are copied. */
  public static class Union implements MessageCombiner<Cell, Names> {
    @Override
    public void combine(Cell id, Names into, Names other) {
      other.all.addAll(into.all);
      into.all = other.all;
    }

    @Override
    public Names createInitialMessage() {
      return new Names();
    }
  }

  public static class VertexFormat extends TextVertexValueInputFormat<Cell, Names, Names> {
    @Override
    public TextVertexValueReader createVertexValueReader(
        InputSplit split, TaskAttemptContext context) {
      return new TextVertexValueReaderFromEachLine() {
        @Override
        protected Cell getId(Text line) {
          return Cell.of(line.toString().split(" ")[0]);
        }

        @Override
        protected Names getValue(Text line) {
          return Names.of(line.toString().split(" ")[1]);
        }
      };
    }
  }

  public static class EdgeFormat extends TextEdgeInputFormat<Cell, Names> {
    @Override
    public EdgeReader<Cell, Names> createEdgeReader(InputSplit split, TaskAttemptContext context) {
      return new TextEdgeReaderFromEachLine() {
        @Override
        protected Cell getSourceVertexId(Text line) {
          return Cell.of(line.toString().split(" ")[0]);
        }

        @Override
        protected Cell getTargetVertexId(Text line) {
          return Cell.of(line.toString().split(" ")[1]);
        }

        @Override
        protected Names getValue(Text line) {
          return Names.of(line.toString().split(" ")[2]);
        }
      };
    }
  }
}
