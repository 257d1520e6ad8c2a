"""Says in Python's words why a line can't be compiled, and what to write instead."""

from __future__ import annotations

import re
import types as python_types
from collections.abc import Iterable
from typing import Any

from numba.core import ir, typeinfer, types
from numba.core.utils import OPERATORS_TO_BUILTINS

from graphscope.udf.compiler.handles import HandleType
from graphscope.udf.compiler.knowledge import known
from graphscope.udf.compiler.language.editing import attribute_of
from graphscope.udf.compiler.language.either import INTEGERS, Either
from graphscope.udf.compiler.language.empties import Empty, is_unknown, items_of
from graphscope.udf.compiler.refusals import Refusal, refusal_in
from graphscope.udf.parameters import missing
from graphscope.udf.randomness import is_generator
from graphscope.udf.sdk.primitives import Stateful

_IN_GENERAL = "write it with loops, lists, sets, dicts and NumPy arrays"
_ADVICE = {
    "scipy": "to call SciPy, write a PIE app on frag.to_scipy()",
    "networkx": "to call a library, write a PIE app on frag.to_csr()",
    "itertools": "write the loops out",
    "functools": "write the loop out",
    "json": "use a tuple, vector or list as the value's type",
    "pickle": "use a tuple, vector or list as the value's type",
    "bisect": "use np.searchsorted on an array",
    "statistics": "use NumPy, as in np.mean(items)",
    "hashlib": "mix the bits with arithmetic, masked to 64 bits",
    "tuple": "a tuple's length must be fixed, so keep the list",
    "frozenset": "use a set",
    "map": "write a list comprehension",
    "filter": "write a list comprehension",
}
_OPCODES = {
    "UNPACK_EX": "unpacking with `*` is not compiled; use indexes and slices",
    "DICT_MERGE": "a call with `**` is not compiled; name the arguments",
    "LOAD_BUILD_CLASS": "a class can't be defined here; use a NamedTuple from outside",
    "FORMAT": "a format in an f-string is not compiled; use to_string(x)",
    "format spec": "a format in an f-string is not compiled; use to_string(x)",
    "nonlocal": "a nested function assigns a variable from outside; return the value instead",
    "DEREF": "a nested function assigns a variable from outside; return the value instead",
    "make_function": "a lambda can only be called, or be a `key=`; make it a function outside",
    "list_to_tuple": "`*` is compiled only on tuples; pass the list itself",
}


def in_words(kind: Any) -> str:
    kind = types.unliteral(kind)
    if isinstance(kind, types.Optional | Either):
        members = kind.members if isinstance(kind, Either) else (kind.type, types.none)
        return " or ".join(map(in_words, members))
    if isinstance(kind, types.BaseNamedTuple | HandleType):
        return str(getattr(kind, "instance_class", getattr(kind, "handle", None)).__name__)  # type: ignore[union-attr]
    if isinstance(kind, types.BaseTuple | types.LiteralList):
        return f"tuple[{_each(kind)}]"
    if isinstance(kind, types.List | types.Set | types.DictType):
        name = type(kind).__name__.lower().removesuffix("type")
        return f"{name}[{_each(items_of(kind))}]" if kind.is_precise() else name
    if isinstance(kind, types.Array):
        return f"{kind.ndim}-D array of {kind.dtype}"
    names = {
        types.Boolean: "bool",
        INTEGERS: "int",
        types.Float: "float",
        types.NoneType: "None",
        types.UnicodeType: "str",
        types.Callable | types.MakeFunctionLiteral: "function",
        types.SliceType: "slice",
        types.RangeType: "range",
        types.IterableType: "iterator",
    }
    if isinstance(kind, Empty):
        return kind.family.__name__
    return next((name for family, name in names.items() if isinstance(kind, family)), str(kind))


def _each(kinds: Iterable[Any]) -> str:
    return ", ".join(map(in_words, kinds))


def _advice(value: Any) -> str:
    module = (
        value.__name__
        if isinstance(value, python_types.ModuleType)
        else getattr(value, "__module__", None)
    )
    name = getattr(value, "__name__", "") if module == "builtins" else str(module).partition(".")[0]
    return _ADVICE.get(name.lstrip("_"), _IN_GENERAL)


def of_global(variable: Any) -> str:
    name, value = variable.name, variable.value
    if value is ir.UNDEFINED:
        return f"the name {name!r} is not defined"
    if is_generator(value):
        return f"{name} is a generator object; call random or np.random, and pass seed= to the app"
    if isinstance(value, list | set | dict):
        return (
            f"{name} is a {type(value).__name__} outside the app that is empty, long or of mixed "
            "types; pass it as a keyword for context.params, and keep state in values"
        )
    if callable(value) and (not isinstance(value, type) or _advice(value) != _IN_GENERAL):
        return f"{name}() is not compiled; {_advice(value)}"
    kind = "a class" if isinstance(value, type) else f"a {type(value).__name__}"
    return f"{name} is {kind}, which compiled code can't hold; use a NamedTuple, or a NumPy array"


def of_constraint(constraint: Any, error: Exception, inferer: Any) -> Refusal:
    line = constraint.loc.line

    def kinds_of(*variables: Any) -> list[Any]:
        return [inferer.typevars[getattr(own, "name", own)].type for own in variables]

    if inner := refusal_in(error):
        return inner if inner.function is not None else inner._replace(line=line)
    if clash := re.search(r"Cannot unify .* for '([^']*)'", str(error)):
        kinds = kinds_of(clash[1], getattr(constraint, "src", clash[1]))
        name = re.sub(r"\.\d+$", "", clash[1])
        subject = f"the variable {name!r}" if name.isidentifier() and "_v" not in name else "this"
        both = " and ".join(dict.fromkeys(map(in_words, kinds))) if kinds[0] != kinds[1] else "two"
        reason = f"{subject} has the types {both}; keep to one, or use another variable"
    elif isinstance(constraint, typeinfer.GetAttrConstraint):
        kinds = kinds_of(constraint.value)
        return _of_attribute(constraint, kinds[0], inferer.editor)._replace(line=line)
    elif isinstance(constraint, typeinfer.CallConstraint):
        kinds = kinds_of(*constraint.args, *dict(constraint.kws).values())
        callee = (
            kinds_of(constraint.func)[0]
            if type(constraint) is not typeinfer.IntrinsicCallConstraint
            else ""
        )
        if callee is None or None in kinds:
            return Refusal(_IN_GENERAL, line, is_consequence=True)
        reason = _of_call(constraint, callee, kinds, inferer.editor)
        kinds.append(getattr(callee, "this", None))
    elif isinstance(constraint, typeinfer.SetItemRefinement):
        kinds = kinds_of(constraint.target, constraint.value)
        reason = (
            f"a {in_words(kinds[1])} can't be stored in this {in_words(kinds[0])}; keep its items "
            "to one type, and change only containers that the app makes"
        )
    else:
        operand = getattr(constraint, "iterator", getattr(constraint, "value", None))
        kinds = kinds_of(operand) if operand is not None else []
        what = f"this use of a {_each(kinds)}" if kinds else "this"
        reason = f"{what} is not compiled; {_IN_GENERAL}"
    is_waiting = any(own is not None and (is_unknown(own) or not own.is_precise()) for own in kinds)
    return Refusal(reason, line, is_consequence=is_waiting or "Undecided type" in str(error))


def _of_attribute(constraint: Any, owner: Any, editor: Any) -> Refusal:
    name, handle = constraint.attr, getattr(owner, "handle", type(None))
    if isinstance(owner, types.Module):
        value = getattr(owner.pymod, name, None)
        spelled = f"{editor.spelling(constraint.value) or owner.pymod.__name__}.{name}"
        return Refusal(f"{spelled} is not compiled; {_advice(value or owner.pymod)}")
    if handle.__name__ == "Params":
        passed = known().parameters
        if name not in passed:
            return Refusal(missing(name, passed))
        return Refusal(
            f"context.params.{name} is a {type(passed[name]).__name__} that compiled code "
            "can't hold; pass numbers, text, an array, or a list, set or dict of one type"
        )
    if name == "<aggregator>":
        reason = "the aggregator's type is unknown; register it with a constant name and type"
        return Refusal(reason, is_consequence=True)
    if issubclass(handle, Stateful):
        reason = (
            f"{handle.__name__} has no method {name!r}, and the app never sets it; mend the name"
        )
        return Refusal(reason, is_consequence=True)
    reason = f"{in_words(owner)} has no {name!r} in compiled code; {_IN_GENERAL}"
    return Refusal(reason, is_consequence=is_unknown(owner))


def _of_call(constraint: Any, callee: Any, kinds: list[Any], editor: Any) -> str:
    function = constraint.func
    if function in ("getiter", "iternext"):
        return f"a {in_words(kinds[0])} can't be looped over; use a list whose items have one type"
    if not callee:
        symbol = {"getitem": "[]", "contains": "in"}.get(function.__name__)
        symbol = symbol or OPERATORS_TO_BUILTINS.get(function, function.__name__)
        operands = " and ".join(map(in_words, kinds))
        return f"`{symbol}` is not compiled for {operands}; convert one first, as with int(x)"
    method = editor.definition(function)
    name = editor.spelling(function) or attribute_of(method)
    name = name or getattr(editor.value(function), "__name__", "this function")
    if isinstance(getattr(callee, "this", None), HandleType) and not callee.this.handle.forwarded:
        return f"{name}() can't take ({_each(kinds)}); check its arguments against the app's types"
    return f"{name}({_each(kinds)}) is not compiled; {_advice(editor.value(function))}"


def of_result(error: Exception, inferer: Any) -> Refusal:
    line = getattr(getattr(error, "loc", None), "line", None)
    if "return type" not in str(error):
        reason = "the type of this list's items is unknown; add one to it in this function"
        return Refusal(reason, line, is_consequence=True)
    returns = [own for own in inferer.editor.statements() if isinstance(own, ir.Return)]
    kinds = [inferer.typevars[own.value.name].type for own in returns]
    both = " and ".join(dict.fromkeys(map(in_words, kinds)))
    reason = f"it returns both {both}; return one type everywhere"
    return Refusal(reason, returns[-1].loc.line, is_consequence=any(map(is_unknown, kinds)))


def of_error(error: Exception) -> Refusal:
    """For one from outside type inference."""
    text = re.sub(r"\x1b\[[\d;]*m", "", str(error))
    found = re.search(r'", line (\d+)|\.py \((\d+)', text)
    line = getattr(getattr(error, "loc", None), "line", None) or (
        found and int(found[1] or found[2])
    )
    reasons = (reason for mark, reason in _OPCODES.items() if mark in text)
    return Refusal(next(reasons, f"this is not compiled; {_IN_GENERAL}"), line or None)
