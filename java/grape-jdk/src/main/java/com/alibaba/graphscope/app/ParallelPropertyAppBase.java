package com.alibaba.graphscope.app;

import com.alibaba.graphscope.context.PropertyParallelContextBase;
import com.alibaba.graphscope.fragment.ArrowFragment;
import com.alibaba.graphscope.parallel.ParallelPropertyMessageManager;

/** As {@link PropertyDefaultAppBase}, for an app that sends and receives on several threads. */
public interface ParallelPropertyAppBase<OID, C extends PropertyParallelContextBase<OID>> {
  void PEval(
      ArrowFragment<OID> fragment,
      PropertyParallelContextBase<OID> context,
      ParallelPropertyMessageManager messages);

  void IncEval(
      ArrowFragment<OID> fragment,
      PropertyParallelContextBase<OID> context,
      ParallelPropertyMessageManager messages);
}
