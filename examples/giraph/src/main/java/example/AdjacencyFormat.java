package example;

import java.util.ArrayList;
import java.util.List;
import org.apache.giraph.edge.Edge;
import org.apache.giraph.edge.EdgeFactory;
import org.apache.giraph.io.formats.TextVertexInputFormat;
import org.apache.hadoop.io.DoubleWritable;
import org.apache.hadoop.io.LongWritable;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.mapreduce.InputSplit;
import org.apache.hadoop.mapreduce.TaskAttemptContext;

/** Reads lines of an id and then pairs of a neighbour and a weight, such as "1 2 0.5 3 4". */
public class AdjacencyFormat
    extends TextVertexInputFormat<LongWritable, DoubleWritable, DoubleWritable> {
  @Override
  public TextVertexReader createVertexReader(InputSplit split, TaskAttemptContext context) {
    return new TextVertexReaderFromEachLineProcessed<String[]>() {
      @Override
      protected String[] preprocessLine(Text line) {
        return line.toString().split(" ");
      }

      @Override
      protected LongWritable getId(String[] words) {
        return new LongWritable(Long.parseLong(words[0]));
      }

      @Override
      protected DoubleWritable getValue(String[] words) {
        return new DoubleWritable();
      }

      @Override
      protected List<Edge<LongWritable, DoubleWritable>> getEdges(String[] words) {
        List<Edge<LongWritable, DoubleWritable>> edges = new ArrayList<>();
        for (int at = 1; at < words.length; at += 2) {
          edges.add(
              EdgeFactory.create(
                  new LongWritable(Long.parseLong(words[at])),
                  new DoubleWritable(Double.parseDouble(words[at + 1]))));
        }
        return edges;
      }
    };
  }
}
