"""Loaders of well-known graphs. Nothing is downloaded: `prefix` is the folder with the files."""

from graphscope.dataset.cora import load_cora
from graphscope.dataset.ldbc import load_ldbc
from graphscope.dataset.modern_graph import load_modern_graph
from graphscope.dataset.ogbl_collab import load_ogbl_collab
from graphscope.dataset.ogbl_ddi import load_ogbl_ddi
from graphscope.dataset.ogbn_arxiv import load_ogbn_arxiv
from graphscope.dataset.ogbn_mag import load_ogbn_mag
from graphscope.dataset.ogbn_proteins import load_ogbn_proteins
from graphscope.dataset.p2p_network import load_p2p_network
from graphscope.dataset.ppi import load_ppi
from graphscope.dataset.u2i import load_u2i

__all__ = [
    "load_cora",
    "load_ldbc",
    "load_modern_graph",
    "load_ogbl_collab",
    "load_ogbl_ddi",
    "load_ogbn_arxiv",
    "load_ogbn_mag",
    "load_ogbn_proteins",
    "load_p2p_network",
    "load_ppi",
    "load_u2i",
]
