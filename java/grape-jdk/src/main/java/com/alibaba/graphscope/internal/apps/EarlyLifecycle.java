package com.alibaba.graphscope.internal.apps;

import com.alibaba.graphscope.early.DefaultAppBase;
import com.alibaba.graphscope.early.DefaultContextBase;
import com.alibaba.graphscope.early.ParallelAppBase;
import com.alibaba.graphscope.early.ParallelContextBase;
import com.alibaba.graphscope.internal.Driver;
import com.alibaba.graphscope.internal.fragment.EarlyFragment;
import com.alibaba.graphscope.internal.messages.ParallelMessageRouter;
import com.alibaba.graphscope.internal.messages.SequentialMessageRouter;

/** As {@link Lifecycle#of}, for the interfaces of 2021, which have the same simple names. */
final class EarlyLifecycle {
  private EarlyLifecycle() {}

  @SuppressWarnings({"rawtypes", "unchecked"})
  static Lifecycle of(Driver driver, EarlyFragment fragment, Object app, Object state) {
    if (app instanceof DefaultAppBase program) {
      var router = new SequentialMessageRouter(fragment, driver::send);
      var context = (DefaultContextBase) state;
      return new Lifecycle(
          fragment,
          router,
          context,
          json -> context.Init(fragment, router, json),
          () -> program.PEval(fragment, context, router),
          () -> program.IncEval(fragment, context, router));
    }
    var router = new ParallelMessageRouter(fragment, driver::send);
    var program = (ParallelAppBase) app;
    var context = (ParallelContextBase) state;
    return new Lifecycle(
        fragment,
        router,
        context,
        json -> context.Init(fragment, router, json),
        () -> program.PEval(fragment, context, router),
        () -> program.IncEval(fragment, context, router));
  }
}
