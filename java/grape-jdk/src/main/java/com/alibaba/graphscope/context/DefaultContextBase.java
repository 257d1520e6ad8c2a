package com.alibaba.graphscope.context;

import com.alibaba.graphscope.fragment.IFragment;

/** The context of a sequential app on an {@link IFragment}. */
public interface DefaultContextBase<OID, VID, VD, ED>
    extends ProjectedDefaultContextBase<IFragment<OID, VID, VD, ED>> {}
