package com.alibaba.graphscope.app;

import com.alibaba.graphscope.context.ProjectedDefaultContextBase;
import com.alibaba.graphscope.fragment.ArrowProjectedFragment;

/** Another name of {@link ProjectedDefaultAppBase}. */
public interface DefaultProjectedAppBase<
        OID,
        VID,
        VD,
        ED,
        C extends ProjectedDefaultContextBase<ArrowProjectedFragment<OID, VID, VD, ED>>>
    extends ProjectedDefaultAppBase<OID, VID, VD, ED, C> {}
