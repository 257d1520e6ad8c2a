package com.alibaba.graphscope.app;

import com.alibaba.graphscope.context.DefaultContextBase;
import com.alibaba.graphscope.fragment.IFragment;
import com.alibaba.graphscope.parallel.DefaultMessageManager;

/** As {@link ProjectedDefaultAppBase}, on an {@link IFragment}. */
public interface DefaultAppBase<OID, VID, VD, ED, C extends DefaultContextBase<OID, VID, VD, ED>> {
  void PEval(
      IFragment<OID, VID, VD, ED> fragment,
      DefaultContextBase<OID, VID, VD, ED> context,
      DefaultMessageManager messages);

  void IncEval(
      IFragment<OID, VID, VD, ED> fragment,
      DefaultContextBase<OID, VID, VD, ED> context,
      DefaultMessageManager messages);
}
