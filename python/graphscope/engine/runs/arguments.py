"""Arguments of kernels that each worker makes from its part of the graph.

They are frozen dataclasses, so the check that all ranks made the same call covers their fields.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope import _core
from graphscope.engine.fragments.numbering import join_rows
from graphscope.engine.fragments.weights import edge_weights, wide_weights
from graphscope.engine.runs.digests import Digest
from graphscope.engine.runs.ordinals import Ordinals
from graphscope.engine.runs.results import Result
from graphscope.engine.runs.run import Run
from graphscope.engine.runs.selection import Item, vertex_column_for
from graphscope.engine.tables.directory import Directory
from graphscope.engine.tables.edge_weights import narrow_weights, refuse_if
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.errors import InvalidArgumentError, InvalidDataError, UnknownNameError
from graphscope.support import arrays
from graphscope.support.arrays import Ints
from graphscope.support.wording import listed, shown


class KernelRun(Run):
    @cached_property
    def ordinals(self) -> Ordinals:
        return Ordinals(self.graph, self.communicator)

    @cached_property
    def inner_ordinals(self) -> Ints:
        return self.ordinals.by_inner(self.topology.placement)


class Argument(ABC):
    @abstractmethod
    def resolve(self, run: KernelRun) -> NDArray[Any] | None:
        """What the kernel gets on this worker. Collective."""

    def identity(self, graph: PropertyGraph) -> object:
        """Its repr goes into the key of a checkpoint, so it covers any values that are read."""
        return self


class VertexKey(NamedTuple):
    id: int | str
    label: str | None


@dataclass(frozen=True)
class Vertices(Argument):
    """The local ids of those that this fragment owns."""

    vertices: tuple[VertexKey, ...]
    parameter: str = "src"

    def resolve(self, run: KernelRun) -> NDArray[Any]:
        names = self.names(run)
        own: Ints = names[names >> 32 == run.communicator.rank]
        return own.astype(np.uint32)

    def names(self, run: KernelRun, may_lack: bool = False) -> Ints:
        """As the core's VertexName. One that is lacking is -1, as all are in an empty graph."""
        if not any(label.directory.total for label in run.graph.vertices.values()):
            return np.full(len(self.vertices), -1)
        found = np.stack([self._names_in(run, label) for label in run.graph.vertices])
        counts = (found >= 0).sum(axis=0)
        for at in np.flatnonzero(counts > 1 if may_lack else counts != 1)[:1]:
            labels = [
                name for name, own in zip(run.graph.vertices, found, strict=True) if own[at] >= 0
            ]
            raise self._refusal(run, self.vertices[at], labels)
        names: Ints = found.max(axis=0)
        return names

    def _names_in(self, run: KernelRun, label: str) -> Ints:
        is_text = run.graph.settings.oid_type == "string"
        rows = [
            at
            for at, (id, own) in enumerate(self.vertices)
            if own in (None, label)
            and (is_text or (isinstance(id, int) and -(2**63) <= id < 2**63))
        ]
        ids: list[Any] = [self.vertices[at].id for at in rows]
        found = np.full(len(self.vertices), -1)
        found[rows] = run.topology.find(run.graph, label, ids)
        return found

    def _refusal(self, run: KernelRun, vertex: VertexKey, labels: list[str]) -> Exception:
        if labels:
            return InvalidArgumentError(
                f"the labels {listed(labels)} each have a vertex {shown(vertex.id)}; say which, "
                f"as in {self.parameter}=({labels[0]!r}, {shown(vertex.id)})"
            )
        searched = [v for name, v in run.graph.vertices.items() if vertex.label in (None, name)]
        mine = [id for label in searched for id in label.directory.ids[:3].to_pylist()]
        some = sorted({id for part in run.communicator.all_gather(mine) for id in part})[:3]
        where = "the graph" if vertex.label is None else f"the label {vertex.label!r}"
        return UnknownNameError(
            f"the {'source ' * (self.parameter == 'src')}vertex {shown(vertex.id)} is not in "
            f"{where}; pass one of its ids as {self.parameter}, such as {listed(some)}"
        )


@dataclass(frozen=True)
class VertexNames(Vertices):
    """Each one's name in the core, on every fragment."""

    def resolve(self, run: KernelRun) -> NDArray[Any]:
        return self.names(run, may_lack=True)


@dataclass(frozen=True)
class VertexShares(Vertices):
    """A number for each inner vertex, which is 0 for those that are not named."""

    shares: tuple[float, ...] = ()

    def resolve(self, run: KernelRun) -> NDArray[Any]:
        names, values = self.names(run), np.zeros(run.topology.placement.inner_count)
        is_own = names >> 32 == run.communicator.rank
        np.add.at(values, names[is_own].astype(np.uint32), np.array(self.shares)[is_own])
        return values


@dataclass(frozen=True)
class Weight(Argument):
    """An edge property in the order of one adjacency. Without a name, every edge weighs 1."""

    name: str | None
    direction: Literal["out", "in"] = "out"
    may_be_negative: bool = False
    is_wide: bool = False  # int64 or float64 as the property is, for `WideWeights`
    may_be_zero: bool = True

    def resolve(self, run: KernelRun) -> NDArray[Any] | None:
        if self.name is None:
            return None
        direction = _core.Direction.OUT if self.direction == "out" else _core.Direction.IN
        if self.is_wide:
            return wide_weights(run.graph, run.cut, self.name, direction)
        if not self.may_be_zero:
            rule = "lengths must be above 0 here, as paths are counted"
            refuse_if(
                run.graph, self.name, narrow_weights(run.graph, self.name), lambda w: w <= 0, rule
            )
        return edge_weights(run.graph, run.cut, self.name, direction, self.may_be_negative)

    def identity(self, graph: PropertyGraph) -> object:
        digest = Digest(self)
        for label in graph.edges.values() if self.name else ():
            digest.add(label.id, label.columns[str(self.name)].values)
        return digest.value()


@dataclass(frozen=True)
class VertexOrder(Argument):
    """Each inner vertex's ordinal. A kernel names vertices by these in its `References`."""

    def resolve(self, run: KernelRun) -> NDArray[Any]:
        return run.inner_ordinals


@dataclass(frozen=True)
class EdgeOrder(Argument):
    """By edge number, each edge's place in the order of loading. None where those are the same."""

    def resolve(self, run: KernelRun) -> NDArray[Any] | None:
        if run.communicator.size == 1:
            return None
        parts, start = [], 0
        for block in run.graph.blocks():
            counts = run.communicator.all_gather_counts(len(block))
            parts.append(start + counts[: run.communicator.rank].sum() + np.arange(len(block)))
            start += int(counts.sum())
        return run.cut.shuffle.column(join_rows(parts, np.int64))


@dataclass(frozen=True)
class VertexValues(Argument):
    """Columns of the graph or of a result. On the way to the workers, `holder` is a position."""

    description: str
    items: Mapping[str, Sequence[Item]]  # by label
    holder: Any

    def columns(self, graph: PropertyGraph) -> list[pa.ChunkedArray]:
        """For all labels' rows, end to end. Collective."""
        held = self.holder if isinstance(self.holder, Result) else Result(self.holder)
        by_label = [
            [vertex_column_for(label.directory, held, name, item) for item in self.items[name]]
            for name, label in graph.vertices.items()
        ]
        for label, (column, *_) in zip(graph.vertices.values(), by_label, strict=True):
            if column.null_count:
                vertex = label.directory.ids[int(column.is_null().to_numpy().argmax())].as_py()
                raise InvalidDataError(
                    f"{self.description} has no value for the vertex {shown(vertex)}; fill it in"
                )
        return [self._joined(parts) for parts in zip(*by_label, strict=True)]

    def _joined(self, parts: Sequence[pa.ChunkedArray]) -> pa.ChunkedArray:
        try:
            tables = [pa.Table.from_arrays([part], [""]) for part in parts]
            return pa.concat_tables(tables, promote_options="permissive").column(0)
        except (pa.ArrowInvalid, pa.ArrowTypeError):
            raise InvalidDataError(
                f"{self.description} has the types {listed(str(part.type) for part in parts)} on "
                "different labels; give it one"
            ) from None

    def identity(self, graph: PropertyGraph) -> object:
        digest = Digest(type(self).__name__)
        for column in self.columns(graph):
            digest.add("", column)
        return digest.value()


@dataclass(frozen=True)
class Numbers(VertexValues):
    """Each inner vertex's, as float64."""

    def resolve(self, run: KernelRun) -> NDArray[Any]:
        column, *_ = self.columns(run.graph) or [pa.nulls(0, pa.float64())]
        if len(column) and not (arrays.is_number(column.type) or column.type == pa.bool_()):
            raise InvalidDataError(f"{self.description} is {column.type}, and must be numbers")
        numbers = arrays.to_numpy(column.cast(pa.float64(), safe=False))
        if not np.isfinite(numbers).all():
            value = numbers[np.isfinite(numbers).argmin()]
            raise InvalidDataError(f"{self.description} has {value}, and must be finite numbers")
        return run.topology.placement.to_inner(numbers)


@dataclass(frozen=True)
class Groups(VertexValues):
    """Numbers the distinct values from 0, and gives each inner vertex's."""

    def resolve(self, run: KernelRun) -> NDArray[Any]:
        def numbered(column: pa.ChunkedArray) -> Ints:
            keys = arrays.one_chunk(self._as_ids(column))
            distinct = Directory.of_distinct(run.communicator, keys)
            numbers = np.arange(distinct.start, distinct.start + len(distinct))
            return distinct.find(keys).fetch(numbers)

        first, *others = [*map(numbered, self.columns(run.graph))] or [np.empty(0, np.int64)]
        for labels in others:
            first = numbered(arrays.to_arrow(first * len(run.graph.vertices) + labels))
        return run.topology.placement.to_inner(first)

    def _as_ids(self, column: pa.ChunkedArray) -> pa.ChunkedArray:
        if pa.types.is_nested(column.type):
            raise InvalidDataError(
                f"{self.description} is {column.type}, and groups are named by numbers or text"
            )
        if pa.types.is_floating(column.type):  # adding 0 makes one of the two zeros
            return arrays.to_arrow((arrays.to_numpy(column).astype(np.float64) + 0).view(np.int64))
        is_integer = pa.types.is_integer(column.type)
        return column.cast(pa.int64() if is_integer else arrays.TEXT, safe=False)
