package com.alibaba.graphscope.app;

import com.alibaba.graphscope.context.ProjectedDefaultContextBase;
import com.alibaba.graphscope.fragment.ArrowProjectedFragment;
import com.alibaba.graphscope.parallel.DefaultMessageManager;

/** A sequential PIE app on a graph without labels, whose vertices and edges have one value each. */
public interface ProjectedDefaultAppBase<
    OID,
    VID,
    VD,
    ED,
    C extends ProjectedDefaultContextBase<ArrowProjectedFragment<OID, VID, VD, ED>>> {
  void PEval(
      ArrowProjectedFragment<OID, VID, VD, ED> fragment,
      ProjectedDefaultContextBase<ArrowProjectedFragment<OID, VID, VD, ED>> context,
      DefaultMessageManager messages);

  void IncEval(
      ArrowProjectedFragment<OID, VID, VD, ED> fragment,
      ProjectedDefaultContextBase<ArrowProjectedFragment<OID, VID, VD, ED>> context,
      DefaultMessageManager messages);
}
