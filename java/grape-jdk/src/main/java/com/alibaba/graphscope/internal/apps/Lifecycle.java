package com.alibaba.graphscope.internal.apps;

import com.alibaba.fastjson.JSONObject;
import com.alibaba.graphscope.app.DefaultAppBase;
import com.alibaba.graphscope.app.ParallelAppBase;
import com.alibaba.graphscope.app.ParallelPropertyAppBase;
import com.alibaba.graphscope.app.ProjectedDefaultAppBase;
import com.alibaba.graphscope.app.PropertyDefaultAppBase;
import com.alibaba.graphscope.context.ContextBase;
import com.alibaba.graphscope.context.DefaultContextBase;
import com.alibaba.graphscope.context.ParallelContextBase;
import com.alibaba.graphscope.context.ProjectedDefaultContextBase;
import com.alibaba.graphscope.context.PropertyDefaultContextBase;
import com.alibaba.graphscope.context.PropertyParallelContextBase;
import com.alibaba.graphscope.internal.Driver;
import com.alibaba.graphscope.internal.Graph;
import com.alibaba.graphscope.internal.Host;
import com.alibaba.graphscope.internal.Program;
import com.alibaba.graphscope.internal.ResultHolder;
import com.alibaba.graphscope.internal.fragment.AbstractFragment;
import com.alibaba.graphscope.internal.fragment.CurrentFragment;
import com.alibaba.graphscope.internal.fragment.EarlyFragment;
import com.alibaba.graphscope.internal.fragment.ProjectedFragment;
import com.alibaba.graphscope.internal.fragment.PropertyFragment;
import com.alibaba.graphscope.internal.messages.MessageRouter;
import com.alibaba.graphscope.internal.messages.ParallelMessageRouter;
import com.alibaba.graphscope.internal.messages.SequentialMessageRouter;
import java.util.Map;
import java.util.function.Consumer;

/** The calls of one run, for whichever of the app interfaces its class implements. */
record Lifecycle(
    AbstractFragment<?> fragment,
    MessageRouter router,
    Object context,
    Consumer<JSONObject> init,
    Runnable first,
    Runnable later) {
  @SuppressWarnings({"rawtypes", "unchecked"})
  static Lifecycle of(Driver driver, Graph graph, AppType type) throws Throwable {
    Object app = Reflection.construct(type.app());
    Object state = Reflection.construct(type.contextClass());
    if (type.base() == PropertyDefaultAppBase.class) {
      var fragment = new PropertyFragment(driver, graph, type.oidClass());
      var router = new SequentialMessageRouter(fragment, driver::send);
      var program = (PropertyDefaultAppBase) app;
      var context = (PropertyDefaultContextBase) state;
      return new Lifecycle(
          fragment,
          router,
          context,
          json -> context.Init(fragment, router, json),
          () -> program.PEval(fragment, context, router),
          () -> program.IncEval(fragment, context, router));
    }
    if (type.base() == ParallelPropertyAppBase.class) {
      var fragment = new PropertyFragment(driver, graph, type.oidClass());
      var router = new ParallelMessageRouter(fragment, driver::send);
      var program = (ParallelPropertyAppBase) app;
      var context = (PropertyParallelContextBase) state;
      return new Lifecycle(
          fragment,
          router,
          context,
          json -> context.Init(fragment, router, json),
          () -> program.PEval(fragment, context, router),
          () -> program.IncEval(fragment, context, router));
    }
    if (type.base() == ProjectedDefaultAppBase.class) {
      var fragment = new ProjectedFragment(driver, graph, type);
      var router = new SequentialMessageRouter(fragment, driver::send);
      var program = (ProjectedDefaultAppBase) app;
      var context = (ProjectedDefaultContextBase) state;
      return new Lifecycle(
          fragment,
          router,
          context,
          json -> context.Init(fragment, router, json),
          () -> program.PEval(fragment, context, router),
          () -> program.IncEval(fragment, context, router));
    }
    if (type.base() != DefaultAppBase.class && type.base() != ParallelAppBase.class) {
      return EarlyLifecycle.of(driver, new EarlyFragment(driver, graph, type), app, state);
    }
    var fragment = new CurrentFragment(driver, graph, type);
    if (type.base() == DefaultAppBase.class) {
      var router = new SequentialMessageRouter(fragment, driver::send);
      var program = (DefaultAppBase) app;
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

  @SuppressWarnings("unchecked")
  Program on(Host host) {
    return new Program() {
      @Override
      public boolean peval() {
        init.accept(host.parameters());
        first.run();
        return router.endRound();
      }

      @Override
      public boolean inceval() {
        router.inbox = host.inbox;
        later.run();
        return router.endRound();
      }

      @Override
      public Output finish() {
        ((ContextBase<Object>) context).Output(fragment);
        return context instanceof ResultHolder holder
            ? Output.of(holder, fragment.ids)
            : new Output(Map.of());
      }
    };
  }
}
