"""The memory that programs read: their thread's state, and the description of the graph."""

from __future__ import annotations

import ctypes
from ctypes import POINTER, c_int64, c_uint8, c_uint32
from typing import Any, ClassVar

from graphscope.engine.fragments import property_layout

Words, Flags, Ids = POINTER(c_int64), POINTER(c_uint8), POINTER(c_uint32)

# native/programs/thread_state.h's Step. RERAISE is Python's own.
START, FINISH, INIT, COMBINE, COMPUTE, PEVAL, INCEVAL, GATHER, APPLY, SCATTER, PUSH = range(11)
RERAISE = -1
INTEGER, REAL, TEXT, ABSENT = (
    property_layout.INTEGER,
    property_layout.REAL,
    property_layout.TEXT,
    property_layout.OTHER + 1,
)
UNSIGNED = 3  # a kind of cell, but of no column


class Struct(ctypes.Structure):
    # Compiled code takes all other fields as fixed during a step.
    changing: ClassVar[tuple[str, ...]] = ()


def _words(names: str) -> list[tuple[str, Any]]:
    return [(name, c_int64) for name in names.split()]


class Span(Struct):
    _fields_ = _words("address length")


class Column(Struct):
    """A property: by local id for vertices, and by arc for edges. Labels share the arrays."""

    _fields_ = [
        *_words("kind has_nulls"),
        # Integers from 0 to 255 without nulls are in `small`, and all else in `cells`.
        *_words("is_small"),
        ("small", Flags),
        ("cells", Words),  # for text, the row in `offsets`
        ("present", Flags),
        ("offsets", Words),
        *_words("characters"),
        ("name", Span),
        ("type_name", Span),
    ]


class Label(Struct):
    """A projection keeps label and property ids, so a label or a column may be absent."""

    _fields_ = [
        ("name", Span),
        *_words("column_count inner_begin inner_end outer_begin outer_end"),
        ("columns", POINTER(Column)),
    ]


class Side(Struct):
    """The outgoing or the incoming edges of one label. A vertex lists its edges by number."""

    _fields_ = [
        ("label", Label),
        *_words("label_id is_incoming is_loaded is_only_label has_wide_numbers"),
        *_words("has_numbers first_number end_number last_arc"),
        ("offsets", Words),
        ("neighbours", Ids),
        ("narrow_numbers", Ids),
        ("wide_numbers", Words),
    ]


class Setting(Struct):
    _fields_ = [("key", Span), ("value", Span), ("was_read", c_int64)]
    changing = ("was_read",)


class GraphView(Struct):
    _fields_ = [
        *_words("fid fnum directed inner_count vertex_count total_vertices"),
        *_words("vertex_label_count edge_label_count setting_count id_characters"),
        *_words("seed seeded_streams"),
        ("parameters", Words),
        ("id_offsets", Words),
        ("outer_addresses", Words),
        ("vertex_labels", POINTER(Label)),
        ("edge_labels", POINTER(Label)),
        ("outgoing", POINTER(Side)),
        ("incoming", POINTER(Side)),
        ("settings", POINTER(Setting)),
    ]


class ThreadState(Struct):
    """native/programs/thread_state.h explains the fields."""

    _fields_ = [
        ("graphs", POINTER(GraphView)),
        *_words("superstep current stays_active"),
        *[(name, Words) for name in ("scratch", "values")],
        ("marks", Flags),
        ("edge_values", Words),
        ("edge_marks", Flags),
        *_words("uses_edge_values"),
        *[(name, Ids) for name in ("in_degrees", "out_degrees")],
        *[(name, Words) for name in ("folds", "strategies", "state")],
        ("active", Ids),
        *[(name, Words) for name in ("firsts", "counts", "inbox", "broadcasts")],
        ("has_broadcast", Flags),
        ("broadcasters", Ids),
        *_words("broadcaster_count is_pulling last_sender"),
        ("senders", Ids),
        *[(name, Words) for name in ("pulled", "slots")],
        ("filled", Flags),
        ("touched", Ids),
        *_words("touched_count"),
        ("awake", Ids),
        *_words("awake_count"),
        ("messages", Words),
        *_words("message_count message_capacity"),
    ]
    changing = (
        *("current", "stays_active", "state", "touched_count", "awake_count", "broadcaster_count"),
        *("edge_values", "edge_marks", "uses_edge_values"),
        *("messages", "message_count", "message_capacity"),
    )
