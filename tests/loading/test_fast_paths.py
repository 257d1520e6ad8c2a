"""The core's reader of plain rows, and its encoding of ids, against the general ways."""

import unittest.mock
import warnings

import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import graphscope
from graphscope import _core
from graphscope.engine.tables import ids
from graphscope.support import arrays

INTEGERS = st.one_of(st.integers(0, 99), st.integers(0, 10**9), st.integers(-(2**63), 2**63)).map(
    str
)
REALS = st.floats(allow_nan=False).map(repr) | st.decimals(-99, 99, places=2).map(str)
ODD = st.sampled_from(
    [
        *("", "007", "-0", "+1", "1.", ".5", "1.0", "1e3", "0x1f", "NA", "nan", "true", "#", "%a"),
        *('"a"', '"7"', '"a b"', '"a,b"', '""', 'a"', " 1", "1 ", "a\rb", "2020-01-02", "00.5"),
        *("1.5x", "é"),
    ]
)
WORDS = st.text("abc-_1", min_size=1, max_size=20)


@st.composite
def tables(draw):
    id = draw(st.sampled_from([INTEGERS, WORDS, WORDS.map('"{}"'.format)]))
    rows = draw(
        st.lists(
            st.tuples(id, id, draw(st.sampled_from([INTEGERS, REALS, INTEGERS | REALS]))).map(list),
            min_size=1,
            max_size=6,
        )
    )
    if draw(st.booleans()):
        draw(st.sampled_from(rows))[draw(st.integers(0, 2))] = draw(ODD)
    delimiter, end = draw(st.sampled_from(",;\t |")), draw(st.sampled_from(["\n", "\r\n"]))
    return end.join(map(delimiter.join, [["src", "dst", "w"], *rows])) + draw(
        st.sampled_from(["", end])
    )


@settings(max_examples=400)
@given(text=tables(), oid_type=st.sampled_from([None, None, "string", "int64"]))
def test_plain_rows_read_as_arrow_reads_them(sessions, tmp_path_factory, text, oid_type):
    (path := tmp_path_factory.getbasetemp() / "plain.csv").write_bytes(text.encode())

    def outcome():
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                table = (
                    sessions()
                    .load_from(path, oid_type=oid_type)
                    .to_arrow(["e.src", "e.dst", "e.w"])
                )
            except graphscope.errors.GSError as error:
                return str(error)
        return table.schema, repr(table.to_pydict()), [str(own.message) for own in caught]

    with unittest.mock.patch.object(_core, "parse_plain_rows", return_value=None):
        expected = outcome()
    assert outcome() == expected


@pytest.mark.parametrize(
    ("text", "kinds"), [(b"1,22\n333,-4", "ii"), (b'"a",0.5\r\nb,2\r\n', "tn")]
)
def test_usual_rows_are_plain(text, kinds):
    assert _core.parse_plain_rows(text, ",", kinds) is not None


PATTERNS = [
    r"Q[0-9]{0,4}",
    r"tt00[0-9]{3}",
    r"[\x00-\x02]{0,3}",
    r"[aé字]{0,12}",
    r"(same){9}[ab]{0,12}",
    r"[0-9a-f]{17}",
]


@settings(max_examples=60)
@given(
    st.sampled_from(PATTERNS).flatmap(
        lambda own: st.lists(st.from_regex(own, fullmatch=True), max_size=20)
    ),
    st.sampled_from([1, 40]),
)
def test_text_ids_are_encoded_in_order(texts, copies):
    texts = [
        text + "x" * (at % 3) * (copies > 1) + str(at)[: at % 4] * (copies > 1)
        for at, text in enumerate(texts * copies)
    ]
    column = pa.chunked_array([texts[:3], texts[3:]], arrays.TEXT)
    (codes,), distinct = ids.encode([column])
    assert distinct.to_pylist() == sorted(set(texts))
    assert distinct.take(codes).to_pylist() == texts
    order = ids.sort_order(arrays.one_chunk(column))
    expected = sorted(range(len(texts)), key=texts.__getitem__)
    assert expected == ([*range(len(texts))] if order is None else order.tolist())
