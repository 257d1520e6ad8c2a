package example;

import com.alibaba.graphscope.ds.Vertex;
import java.util.Comparator;
import java.util.PriorityQueue;

/** Dijkstra's queue, which both shortest-path examples use. */
final class Search {
  record Entry(double distance, Vertex<Long> vertex) {}

  private final PriorityQueue<Entry> queue =
      new PriorityQueue<>(Comparator.comparingDouble(Entry::distance));

  void add(Vertex<Long> vertex, double distance) {
    queue.add(new Entry(distance, vertex.copy()));
  }

  /** The nearest entry, or null. */
  Entry poll() {
    return queue.poll();
  }
}
