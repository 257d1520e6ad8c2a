package com.alibaba.graphscope.context;

import com.alibaba.fastjson.JSONObject;
import com.alibaba.graphscope.fragment.ArrowFragment;
import com.alibaba.graphscope.parallel.PropertyMessageManager;

/** The context of a sequential app on a property graph. */
public interface PropertyDefaultContextBase<OID> extends ContextBase<ArrowFragment<OID>> {
  default void init(
      ArrowFragment<OID> fragment, PropertyMessageManager messages, JSONObject parameters) {}

  default void Init(
      ArrowFragment<OID> fragment, PropertyMessageManager messages, JSONObject parameters) {
    init(fragment, messages, parameters);
  }
}
