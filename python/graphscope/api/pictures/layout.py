"""Places for the dots of a picture, such that distances are about those along the edges."""

from __future__ import annotations

from typing import Any

import numpy as np

from graphscope.engine.lookups.numbers import Floats
from graphscope.support.arrays import Ints
from graphscope.support.extras import require

_SEPARATING_ROUNDS = 150


def libraries() -> tuple[Any, Any]:
    return require("networkx", "all", "draw"), require("scipy.sparse.csgraph", "all", "draw")


def positions(count: int, pairs: Ints) -> Floats:
    """Within the unit square. Each component is laid out alone, and they are set in rows."""
    networkx, _ = libraries()
    graph = networkx.empty_graph(count)
    graph.add_edges_from(pairs.tolist())
    components = sorted(map(sorted, networkx.connected_components(graph)), key=len, reverse=True)
    parts = [_connected(graph, members) for members in components]
    boxes = [own.max(axis=0) + 1 for own in parts]
    width = max([np.sqrt(sum(box.prod() for box in boxes)) * 1.1, *(box[0] for box in boxes)])
    places, left, top, height = np.zeros((count, 2)), 0.0, 0.0, 0.0
    for members, own, box in zip(components, parts, boxes, strict=True):
        if left + box[0] > width:
            left, top, height = 0.0, top - height, 0.0
        places[members] = own + np.array([left, top - box[1]])
        left, height = left + box[0], max(height, box[1])
    if count:
        places -= (places.min(axis=0) + places.max(axis=0)) / 2
    scaled: Floats = places / (2 * np.abs(places).max(initial=0) or 1) + 0.5
    return scaled


def _connected(graph: Any, members: list[int]) -> Floats:
    """From (0, 0), with about a unit of area for each vertex."""
    if len(members) <= 2:
        return np.array([[0.0, 0.0], [1.0, 0.0]])[: len(members)]
    networkx, csgraph = libraries()
    matrix = networkx.to_scipy_sparse_array(graph, members).toarray()
    # Hubs' edges are longer, which leaves room around them for their neighbours.
    degrees = matrix.sum(axis=1)
    distances = csgraph.shortest_path(matrix * np.add.outer(degrees, degrees) ** 0.25, "D")
    distances /= distances.max()
    # Kamada and Kawai's method folds a mesh unless it starts from classical scaling.
    squares = distances**2 - (distances**2).mean(axis=0)
    values, vectors = np.linalg.eigh((squares.mean(axis=1, keepdims=True) - squares) / 2)
    start = vectors[:, :-3:-1] * np.sqrt(np.abs(values[:-3:-1]))
    start += np.random.default_rng(0).normal(0, 1e-3, start.shape)  # twins would never part
    found = networkx.kamada_kawai_layout(
        networkx.empty_graph(len(members)),
        dist={at: dict(enumerate(row)) for at, row in enumerate(distances.tolist())},
        pos=dict(enumerate(start)),
    )
    places = np.array([found[at] for at in range(len(members))])
    scaled: Floats = (places - places.min(axis=0)) * np.sqrt(len(members)) * 0.7
    return scaled


def separated(places: Floats, radii: Floats) -> Floats:
    """Pushes overlapping discs apart."""
    places, least = places.copy(), np.add.outer(radii, radii)
    np.fill_diagonal(least, 0)
    for _ in range(_SEPARATING_ROUNDS):
        offsets = places[:, None] - places
        distances = np.hypot(offsets[..., 0], offsets[..., 1])
        first, second = np.nonzero(distances < 0.98 * least)
        if len(first) == 0:
            break
        apart = distances[first, second]
        shares = (least[first, second] - apart) / np.maximum(apart, 1e-9) / 2
        np.add.at(places, first, offsets[first, second] * shares[:, None])
    return places
