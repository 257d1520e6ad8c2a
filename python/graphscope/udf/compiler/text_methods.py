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
    overload,
    overload_method,
)
from graphscope.udf.compiler.refusals import Unsupported
from graphscope.udf.compiler.signals import NeedsInterpreter
from graphscope.udf.compiler.text import TEXT, TextType, byte_at, part_of
from graphscope.udf.sdk.primitives import as_real, encode_text, fail, word_at
from graphscope.udf.sdk.values import hash_text, parse_number


@register_jitable
def _spells_integer(text: Any, number: int) -> bool:
    at = len(text)
    rest = number if number < 0 else -number  # as the least has no positive twin
    while at > 0 and (rest < 0 or at == len(text)):
        at, digit = at - 1, (10 - rest % 10) % 10
        if byte_at(text, at) != 48 + digit:
            return False
        rest = (rest + digit) // 10
    return (
        rest == 0
        and at < len(text)
        and (at == 1 and byte_at(text, 0) == 45 if number < 0 else at == 0)
    )


@register_jitable
def _spells_str(text: Any, other: Any) -> bool:
    at = 0
    for position in range(len(other)):
        point = int(unicode._get_code_point(other, position))
        more = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000)  # bytes of its UTF-8
        for shift in range(6 * more, -1, -6):
            lead = 0xFF80 >> more & 0xFF if more else 0
            byte = lead | point >> shift if shift == 6 * more else 0x80 | point >> shift & 0x3F
            if at == len(text) or byte_at(text, at) != byte:
                return False
            at += 1
    return at == len(text)


@overload(operator.eq)
def _equals(first: Any, second: Any) -> Any:
    """As the interpreter's `Text` has it."""
    if (first == TEXT) == (second == TEXT):
        return None
    if second == TEXT:
        return (lambda first, second: second == first) if _equals(second, first) else None
    if isinstance(second, types.Float):
        raise Unsupported(
            "an id or text is compared with a float, which it never equals; use int(x)"
        )
    if isinstance(types.unliteral(second), types.UnicodeType):
        return lambda first, second: _spells_str(first, second)
    is_integer = isinstance(second, types.Integer)
    return (lambda first, second: _spells_integer(first, second)) if is_integer else None


@overload(operator.ne)
def _differs(first: Any, second: Any) -> Any:
    return (lambda first, second: not first == second) if _equals(first, second) else None  # noqa: SIM201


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


@overload_method(TextType, "split")
def _split(text: Any, separator: Any) -> Any:
    def split(text: Any, separator: Any) -> Any:
        if len(separator) == 0:
            raise ValueError("empty separator")
        parts = [text]
        while (at := parts[-1].find(separator)) >= 0:
            rest = parts.pop()
            parts.append(part_of(rest, 0, at))
            parts.append(rest[at + len(separator) :])
        return parts

    return split


@overload_method(TextType, "join")
def _join(text: Any, parts: Any) -> Any:
    def join(text: Any, parts: Any) -> Any:
        whole = text[:0]
        for at, part in enumerate(parts):
            whole = whole + text + part if at else whole + part
        return whole

    return join


@overload_method(types.UnicodeType, "encode")
def _encode(text: Any) -> Any:
    return lambda text: encode_text(text)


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
