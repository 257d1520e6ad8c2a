package com.alibaba.graphscope.graphx.internal;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.mapred.FileSplit;
import org.apache.spark.SparkContext;
import org.apache.spark.graphx.Edge;
import org.apache.spark.rdd.CoalescedRDDPartition;
import org.apache.spark.rdd.HadoopPartition;
import org.apache.spark.rdd.RDD;

/**
 * The edges that {@code GraphLoader.edgeListFile} would read, in its partitions. Only plain local
 * text is read here; all else, and so every error, is left to Spark.
 */
record EdgeList(List<Block> blocks, List<int[]> partitions) {
  private static final int LONGEST_LINE = 1 << 20;
  private static final int MOST_DIGITS = 19;

  /** One split's edges. */
  record Block(long[] sources, long[] targets) {}

  /** Null if it is not for us. */
  static EdgeList read(SparkContext spark, String path, boolean isCanonical, int wanted) {
    if (!spark.isLocal()
        || spark.hadoopConfiguration().get("textinputformat.record.delimiter") != null) {
      return null;
    }
    RDD<String> lines = spark.textFile(path, wanted > 0 ? wanted : spark.defaultMinPartitions());
    List<Block> blocks =
        Stream.of(lines.partitions())
            .parallel()
            .map(
                part ->
                    read((FileSplit) ((HadoopPartition) part).inputSplit().value(), isCanonical))
            .toList();
    if (blocks.isEmpty() || blocks.contains(null)) {
      return null;
    }
    Stream<int[]> partitions =
        wanted > 0
            ? Stream.of(lines.toJavaRDD().coalesce(wanted).rdd().partitions())
                .map(part -> ((CoalescedRDDPartition) part).parentsIndices())
            : IntStream.range(0, blocks.size()).mapToObj(block -> new int[] {block});
    return new EdgeList(blocks, partitions.toList());
  }

  private static Block read(FileSplit split, boolean isCanonical) {
    var place = split.getPath().toUri();
    if (!"file".equals(place.getScheme()) || split.getLength() > Integer.MAX_VALUE / 2) {
      return null;
    }
    try (FileChannel file = FileChannel.open(Path.of(place.getPath()))) {
      long rest = file.size() - split.getStart();
      ByteBuffer text =
          file.map(
              FileChannel.MapMode.READ_ONLY,
              split.getStart(),
              Math.min(rest, split.getLength() + LONGEST_LINE));
      return new Parser(text, text.limit() == rest)
          .parse(split.getStart() > 0, (int) split.getLength(), isCanonical);
    } catch (IOException | IllegalArgumentException error) {
      return null;
    }
  }

  Topology.Edges edges() {
    return new Topology.Edges(
        null,
        blocks.stream().map(Block::sources).toArray(long[][]::new),
        blocks.stream().map(Block::targets).toArray(long[][]::new),
        new Object[] {1});
  }

  RDD toRdd(SparkContext spark) {
    return new InProcessRDD(
        spark,
        partitions.size(),
        null,
        Edge.class,
        partition ->
            new Iterator<Edge>() {
              private final int[] own = partitions.get(partition);
              private int block;
              private int row;

              @Override
              public boolean hasNext() {
                while (block < own.length && row == blocks.get(own[block]).sources.length) {
                  ++block;
                  row = 0;
                }
                return block < own.length;
              }

              @Override
              public Edge next() {
                hasNext();
                Block edges = blocks.get(own[block]);
                return new Edge<>(edges.sources[row], edges.targets[row++], 1);
              }
            });
  }

  /**
   * Throws an IllegalArgumentException at anything but comments and lines that begin with two ids.
   */
  private static final class Parser {
    private final ByteBuffer text;
    private final boolean isWhole;
    private int at;

    Parser(ByteBuffer text, boolean isWhole) {
      this.text = text;
      this.isWhole = isWhole;
    }

    /** As in Hadoop, a split has the lines that begin after its start and up to its end. */
    Block parse(boolean skipsFirst, int end, boolean isCanonical) {
      long[] sources = new long[1024];
      long[] targets = new long[sources.length];
      int count = 0;
      if (skipsFirst) {
        skipLine();
      }
      for (; at <= end && at < text.limit(); skipLine()) {
        if (peek() == '#' || peek() == '\n' || peek() == '\r') {
          continue;
        }
        long source = id();
        while (peek() == ' ' || peek() == '\t') {
          ++at;
        }
        long target = id();
        if (count == sources.length) {
          int expected = (int) Math.min(end / 4 + 1, 1.05 * count * end / at) + 1024;
          sources = Arrays.copyOf(sources, Math.max(expected, count + count / 4));
          targets = Arrays.copyOf(targets, sources.length);
        }
        sources[count] = isCanonical ? Math.min(source, target) : source;
        targets[count++] = isCanonical ? Math.max(source, target) : target;
      }
      return new Block(Arrays.copyOf(sources, count), Arrays.copyOf(targets, count));
    }

    private int peek() {
      if (at < text.limit()) {
        return text.get(at);
      }
      if (!isWhole) {
        throw new IllegalArgumentException("a very long line");
      }
      return '\n';
    }

    private long id() {
      boolean isNegative = peek() == '-';
      int first = isNegative ? ++at : at;
      long value = 0;
      int next;
      for (; (next = peek()) >= '0' && next <= '9'; ++at) {
        value = 10 * value + (next - '0');
      }
      boolean isEnded = next == ' ' || next == '\t' || next == '\n' || next == '\r';
      if (!isEnded || at == first || at - first > MOST_DIGITS || value < 0) {
        throw new IllegalArgumentException("no id");
      }
      return isNegative ? -value : value;
    }

    private void skipLine() {
      int last;
      do {
        last = peek();
        ++at;
      } while (last != '\n' && last != '\r');
      if (last == '\r' && peek() == '\n') {
        ++at;
      }
    }
  }
}
