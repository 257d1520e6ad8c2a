"""Checks the arguments that make and load graphs."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import pyarrow as pa

from graphscope.api import checks
from graphscope.engine.fragments.partitioners import PARTITIONERS
from graphscope.engine.tables.property_graph import Settings
from graphscope.errors import InvalidArgumentError
from graphscope.io.source import Field, IdKind, Request
from graphscope.support.ranks import Token
from graphscope.support.wording import choices, shown, warn

_OID_TYPES = {
    **dict.fromkeys(["int64", "int64_t", "long"], "int64"),
    **dict.fromkeys(["int32", "int32_t", "int"], "int32"),
    **dict.fromkeys(["string", "str", "std::string"], "string"),
}
_VID_TYPES = {
    **dict.fromkeys(["uint64", "uint64_t", "int64", "int64_t"], "uint64_t"),
    **dict.fromkeys(["uint32", "uint32_t", "int32", "int32_t"], "uint32_t"),
}
_PROPERTY_TYPES = {
    **dict.fromkeys(["int", "int32"], pa.int32()),
    **dict.fromkeys(["long", "int64"], pa.int64()),
    **dict.fromkeys(["float", "float32"], pa.float32()),
    **dict.fromkeys(["double", "float64"], pa.float64()),
    **dict.fromkeys(["str", "string"], pa.string()),
    "bool": pa.bool_(),
}
_LOAD_STRATEGIES = {
    **dict.fromkeys(["both_out_in", "BothInOut", "BothOutIn"], "both_out_in"),
    **dict.fromkeys(["only_out", "OnlyOut"], "only_out"),
    **dict.fromkeys(["only_in", "OnlyIn"], "only_in"),
}
# GraphScope's choices of representation, which have no bearing here.
_IGNORED = ("vertex_map", "compact_edges", "use_perfect_hash")
_GRAPH_OPTIONS = (
    "oid_type",
    "directed",
    "generate_eid",
    "retain_oid",
    "partitioner",
    "load_strategy",
)


def load_strategy(value: object) -> str:
    return checks.spelled("load_strategy", value, _LOAD_STRATEGIES)


def graph_settings(
    oid_type: str | None = None,
    directed: bool | None = None,
    generate_eid: bool = False,
    retain_oid: bool = True,
    partitioner: str = "hash",
    vid_type: str | None = None,
    **others: Any,
) -> Settings:
    strategy = load_strategy(others.pop("load_strategy", "both_out_in"))
    for name in others:
        if name not in _IGNORED:
            raise InvalidArgumentError(
                f"a graph has no option {name!r}; {choices(name, _GRAPH_OPTIONS)}"
            )
    return Settings(
        origin=Token.new(),
        directed=directed is None or checks.flag("directed", directed),
        oid_type=None if oid_type is None else checks.spelled("oid_type", oid_type, _OID_TYPES),
        oid_given=oid_type is not None,
        generate_eid=checks.flag("generate_eid", generate_eid),
        retain_oid=checks.flag("retain_oid", retain_oid),
        partitioner=checks.one_of("partitioner", partitioner, PARTITIONERS),
        load_strategy=strategy,
        directed_by="default" if directed is None else "option",
        vid_type=_vid_type(vid_type),
    )


def _vid_type(given: Any) -> str:
    """It changes nothing, so no value is refused."""
    if isinstance(given, str) and given in _VID_TYPES:
        return _VID_TYPES[given]
    if given is not None:
        warn(f"vid_type={shown(given)} is ignored; pass 'uint64' or 'uint32', or leave it out")
    return "uint64_t"


def _field(name: str, value: Any) -> Field:
    if not isinstance(value, str) and not checks.is_integer(value):
        checks.refuse(name, value, "a column's name or position")
    return value if isinstance(value, str) else int(value)


def _property(item: Any) -> tuple[Field, pa.DataType | None]:
    if not isinstance(item, tuple | list):
        return _field("a property", item), None
    if len(item) != 2:
        checks.refuse("a property", item, "a name, or a pair of a name and a type")
    name, kind = item
    if kind is not None and not isinstance(kind, pa.DataType):
        kind = checks.spelled(f"the type of {name!r}", kind, _PROPERTY_TYPES)
    return _field("a property", name), kind


def read_request(settings: Settings, properties: Any, **id_fields: Any) -> Request:
    if properties is not None and (
        isinstance(properties, str | bytes) or not isinstance(properties, Iterable)
    ):
        checks.refuse("properties", properties, "a list of names or (name, type) pairs, or None")
    if isinstance(properties, dict):
        properties = properties.items()
    kind: IdKind = (
        "text" if settings.oid_type == "string" else "integer" if settings.oid_given else "detect"
    )
    return Request(
        tuple(None if value is None else _field(name, value) for name, value in id_fields.items()),
        None if properties is None else tuple(map(_property, properties)),
        kind,
    )
