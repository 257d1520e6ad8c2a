"""The methods and conversions of `bytes` in compiled code, written as Python."""

from __future__ import annotations

import operator
from typing import Any

from numba.core import types
from numba.cpython import unicode
from numba.extending import (
    register_jitable,
)

from graphscope.udf.compiler.calls import (
    Unsupported,
    overload,
    overload_method,
)
from graphscope.udf.compiler.signals import NeedsInterpreter
from graphscope.udf.compiler.text import TEXT, TextType, byte_at, part_of
from graphscope.udf.sdk.primitives import as_real, fail, word_at
from graphscope.udf.sdk.values import hash_text, parse_number


def _refuse_mixed(first: Any, second: Any) -> None:
    others = [side for side in (first, second) if side != TEXT]
    if len(others) == 1 and isinstance(
        types.unliteral(others[0]), types.Number | types.UnicodeType
    ):
        raise Unsupported(
            "ids and text are bytes, which never equal a str or a number; compare with b'...'"
        )


overload(operator.eq)(_refuse_mixed)
overload(operator.ne)(_refuse_mixed)


@overload(len)
def _len(text: Any) -> Any:
    return (lambda text: text._length) if text == TEXT else None


@overload(bool)
def _truth(text: Any) -> Any:
    return (lambda text: text._length > 0) if text == TEXT else None


@overload_method(TextType, "__hash__")
def _hash(text: Any) -> Any:
    return lambda text: hash_text(text)


@register_jitable
def _number(text: Any, is_real: int) -> int:
    address = parse_number(text, is_real)
    if address == 0:
        fail(ValueError, "{text} is not a number of that kind", 0, 0, text)
    if address == 1:
        raise NeedsInterpreter("a number is beyond the range of compiled code")
    return word_at(address)


@overload(int)
def _to_int(text: Any) -> Any:
    return (lambda text: _number(text, 0)) if text == TEXT else None


@overload(float)
def _to_float(text: Any) -> Any:
    return (lambda text: as_real(_number(text, 1))) if text == TEXT else None


@overload(operator.getitem)
def _item(text: Any, index: Any) -> Any:
    def byte(text: Any, index: Any) -> Any:
        if not -len(text) <= index < len(text):
            raise IndexError("index out of range")
        return byte_at(text, index if index >= 0 else index + len(text))

    def part(text: Any, index: Any) -> Any:
        begin, end, _ = index.indices(len(text))
        return part_of(text, begin, max(0, end - begin))

    if text != TEXT:
        return None
    return (
        byte
        if isinstance(index, types.Integer)
        else part
        if types.unliteral(index) == types.slice2_type
        else None
    )


@overload(operator.contains)
def _contains(text: Any, wanted: Any) -> Any:
    return (lambda text, wanted: text.find(wanted) >= 0) if text == wanted == TEXT else None


@overload_method(TextType, "find")
def _find(text: Any, wanted: Any) -> Any:
    def find(text: Any, wanted: Any) -> int:
        for at in range(len(text) - len(wanted) + 1):
            if part_of(text, at, len(wanted)) == wanted:
                return at
        return -1

    return find


@overload_method(TextType, "startswith")
def _startswith(text: Any, start: Any) -> Any:
    return lambda text, start: part_of(text, 0, min(len(text), len(start))) == start


@overload_method(TextType, "endswith")
def _endswith(text: Any, end: Any) -> Any:
    return lambda text, end: (
        len(end) <= len(text) and part_of(text, len(text) - len(end), len(end)) == end
    )


@overload_method(TextType, "decode")
def _decode(text: Any) -> Any:
    def decode(text: Any) -> Any:
        result = unicode._empty_string(unicode.PY_UNICODE_1BYTE_KIND, len(text), 1)
        for at in range(len(text)):
            if byte_at(text, at) > 127:
                raise NeedsInterpreter("str beyond ASCII is not compiled; keep it as bytes")
            unicode._set_code_point(result, at, byte_at(text, at))
        return result

    return decode
