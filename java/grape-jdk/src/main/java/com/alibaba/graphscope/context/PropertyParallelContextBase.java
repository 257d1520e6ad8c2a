package com.alibaba.graphscope.context;

import com.alibaba.fastjson.JSONObject;
import com.alibaba.graphscope.fragment.ArrowFragment;
import com.alibaba.graphscope.parallel.ParallelPropertyMessageManager;

/** The context of a parallel app on a property graph. */
public interface PropertyParallelContextBase<OID> extends ContextBase<ArrowFragment<OID>> {
  default void init(
      ArrowFragment<OID> fragment,
      ParallelPropertyMessageManager messages,
      JSONObject parameters) {}

  default void Init(
      ArrowFragment<OID> fragment, ParallelPropertyMessageManager messages, JSONObject parameters) {
    init(fragment, messages, parameters);
  }
}
