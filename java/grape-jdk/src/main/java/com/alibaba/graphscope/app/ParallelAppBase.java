package com.alibaba.graphscope.app;

import com.alibaba.graphscope.context.ParallelContextBase;
import com.alibaba.graphscope.fragment.IFragment;
import com.alibaba.graphscope.parallel.ParallelMessageManager;

/** As {@link DefaultAppBase}, for an app that sends and receives on several threads. */
public interface ParallelAppBase<
    OID, VID, VD, ED, C extends ParallelContextBase<OID, VID, VD, ED>> {
  void PEval(
      IFragment<OID, VID, VD, ED> fragment,
      ParallelContextBase<OID, VID, VD, ED> context,
      ParallelMessageManager messages);

  void IncEval(
      IFragment<OID, VID, VD, ED> fragment,
      ParallelContextBase<OID, VID, VD, ED> context,
      ParallelMessageManager messages);
}
