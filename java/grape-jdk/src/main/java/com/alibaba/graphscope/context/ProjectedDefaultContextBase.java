package com.alibaba.graphscope.context;

import com.alibaba.fastjson.JSONObject;
import com.alibaba.graphscope.parallel.DefaultMessageManager;

/** The context of a sequential app on a projected graph. */
public interface ProjectedDefaultContextBase<F> extends ContextBase<F> {
  default void init(F fragment, DefaultMessageManager messages, JSONObject parameters) {}

  default void Init(F fragment, DefaultMessageManager messages, JSONObject parameters) {
    init(fragment, messages, parameters);
  }
}
