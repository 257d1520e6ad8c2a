package com.alibaba.graphscope.internal;

import com.alibaba.graphscope.internal.fragment.LocalIds;
import java.util.List;
import java.util.Map;

/** One run on one fragment, as the round loop sees it. Internal. */
public interface Program {
  /** An app of the SDK gives {@code columns}, and an adapter {@code cells}. */
  record Output(String contextType, List<ResultColumn> columns, Map<String, Cells> cells) {
    public Output(Map<String, Cells> cells) {
      this("vertex_data", List.of(), cells);
    }

    public static Output of(ResultHolder holder, LocalIds ids) {
      return new Output(holder.contextType, ResultColumn.of(holder, ids), Map.of());
    }
  }

  /** Returns whether another round is needed, even if nothing was sent. */
  boolean peval() throws Exception;

  boolean inceval() throws Exception;

  Output finish() throws Exception;

  /** Between two rounds. Messages on their way are the core's to keep. */
  default byte[] save() throws Exception {
    throw new UnsupportedOperationException();
  }

  /** In place of {@link #peval}. */
  default void restore(byte[] state) throws Exception {
    throw new UnsupportedOperationException();
  }

  /** The run has failed, here or on another worker. */
  default void abandon() throws Exception {}
}
