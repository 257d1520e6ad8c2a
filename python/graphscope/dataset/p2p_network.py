"""SNAP's Gnutella network."""

from __future__ import annotations

import os

from graphscope.api.graph.graph import Graph
from graphscope.api.session.default_session import get_default_session
from graphscope.api.session.session import Session
from graphscope.dataset._folders import Prefix, folder_at


def load_p2p_network(
    sess: Session | None = None,
    prefix: Prefix = None,
    directed: bool = False,
    generate_eid: bool = False,
) -> Graph:
    """SNAP's Gnutella network, with the labels "host" and "connect"."""
    folder = folder_at(prefix, "p2p-31_property_v_0 and p2p-31_property_e_0")
    return (sess or get_default_session()).load_from(
        {"connect": os.path.join(folder, "p2p-31_property_e_0")},
        {"host": os.path.join(folder, "p2p-31_property_v_0")},
        directed,
        generate_eid=generate_eid,
    )
