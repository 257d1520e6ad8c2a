package com.alibaba.graphscope.app;

import com.alibaba.graphscope.context.PropertyDefaultContextBase;

/** The later name of {@link PropertyDefaultAppBase}. */
public interface DefaultPropertyAppBase<OID, C extends PropertyDefaultContextBase<OID>>
    extends PropertyDefaultAppBase<OID, C> {}
