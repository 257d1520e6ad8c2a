package com.alibaba.graphscope.context;

import com.alibaba.fastjson.JSONObject;
import com.alibaba.graphscope.fragment.IFragment;
import com.alibaba.graphscope.parallel.ParallelMessageManager;

/** The context of a parallel app on an {@link IFragment}. */
public interface ParallelContextBase<OID, VID, VD, ED>
    extends ContextBase<IFragment<OID, VID, VD, ED>> {
  default void init(
      IFragment<OID, VID, VD, ED> fragment,
      ParallelMessageManager messages,
      JSONObject parameters) {}

  default void Init(
      IFragment<OID, VID, VD, ED> fragment,
      ParallelMessageManager messages,
      JSONObject parameters) {
    init(fragment, messages, parameters);
  }
}
