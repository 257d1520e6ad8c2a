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
import com.alibaba.graphscope.utils.TriConsumer;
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
      return bind(fragment, router, context, context::Init, program::PEval, program::IncEval);
    }
    if (type.base() == ParallelPropertyAppBase.class) {
      var fragment = new PropertyFragment(driver, graph, type.oidClass());
      var router = new ParallelMessageRouter(fragment, driver::send);
      var program = (ParallelPropertyAppBase) app;
      var context = (PropertyParallelContextBase) state;
      return bind(fragment, router, context, context::Init, program::PEval, program::IncEval);
    }
    if (type.base() == ProjectedDefaultAppBase.class) {
      var fragment = new ProjectedFragment(driver, graph, type);
      var router = new SequentialMessageRouter(fragment, driver::send);
      var program = (ProjectedDefaultAppBase) app;
      var context = (ProjectedDefaultContextBase) state;
      return bind(fragment, router, context, context::Init, program::PEval, program::IncEval);
    }
    if (type.base() == DefaultAppBase.class) {
      var fragment = new CurrentFragment(driver, graph, type);
      var router = new SequentialMessageRouter(fragment, driver::send);
      var program = (DefaultAppBase) app;
      var context = (DefaultContextBase) state;
      return bind(fragment, router, context, context::Init, program::PEval, program::IncEval);
    }
    if (type.base() == ParallelAppBase.class) {
      var fragment = new CurrentFragment(driver, graph, type);
      var router = new ParallelMessageRouter(fragment, driver::send);
      var program = (ParallelAppBase) app;
      var context = (ParallelContextBase) state;
      return bind(fragment, router, context, context::Init, program::PEval, program::IncEval);
    }
    // The interfaces of 2021 have the same simple names as today's.
    if (type.base() == com.alibaba.graphscope.early.DefaultAppBase.class) {
      var fragment = new EarlyFragment(driver, graph, type);
      var router = new SequentialMessageRouter(fragment, driver::send);
      var program = (com.alibaba.graphscope.early.DefaultAppBase) app;
      var context = (com.alibaba.graphscope.early.DefaultContextBase) state;
      return bind(fragment, router, context, context::Init, program::PEval, program::IncEval);
    }
    var fragment = new EarlyFragment(driver, graph, type);
    var router = new ParallelMessageRouter(fragment, driver::send);
    var program = (com.alibaba.graphscope.early.ParallelAppBase) app;
    var context = (com.alibaba.graphscope.early.ParallelContextBase) state;
    return bind(fragment, router, context, context::Init, program::PEval, program::IncEval);
  }

  /** The app interfaces share no supertype, but their methods take the same arguments in turn. */
  private static <F extends AbstractFragment<?>, R extends MessageRouter, C> Lifecycle bind(
      F fragment,
      R router,
      C context,
      TriConsumer<F, R, JSONObject> init,
      TriConsumer<F, C, R> peval,
      TriConsumer<F, C, R> inceval) {
    return new Lifecycle(
        fragment,
        router,
        context,
        json -> init.accept(fragment, router, json),
        () -> peval.accept(fragment, context, router),
        () -> inceval.accept(fragment, context, router));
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
