package com.alibaba.graphscope.app;

import com.alibaba.graphscope.context.PropertyDefaultContextBase;
import com.alibaba.graphscope.fragment.ArrowFragment;
import com.alibaba.graphscope.parallel.PropertyMessageManager;

/**
 * A sequential PIE app on a property graph. Each fragment makes one app and one context, calls
 * {@code PEval}, and then {@code IncEval} until no fragment sends a message or asks to continue.
 */
public interface PropertyDefaultAppBase<OID, C extends PropertyDefaultContextBase<OID>> {
  void PEval(
      ArrowFragment<OID> fragment,
      PropertyDefaultContextBase<OID> context,
      PropertyMessageManager messages);

  void IncEval(
      ArrowFragment<OID> fragment,
      PropertyDefaultContextBase<OID> context,
      PropertyMessageManager messages);
}
