"""`context.math`: the functions and constants of C's math.h, with C's results for bad arguments."""

from __future__ import annotations

import ctypes
import math
from collections.abc import Callable
from types import ModuleType

from graphscope import _core
from graphscope.udf.sdk.primitives import C_FUNCTIONS

_UNARY = (
    "acos acosh asin asinh atan atanh cbrt ceil cos cosh erf erfc exp exp2 expm1 fabs floor lgamma "
    "log log10 log1p log2 logb nearbyint rint round sin sinh sqrt tan tanh tgamma trunc"
)
_BINARY = "atan2 copysign fdim fmax fmin fmod hypot nextafter pow remainder"
_CONSTANTS = {
    "M_E": math.e,
    "M_LOG2E": math.log2(math.e),
    "M_LOG10E": math.log10(math.e),
    "M_LN2": math.log(2),
    "M_LN10": math.log(10),
    "M_PI": math.pi,
    "M_PI_2": math.pi / 2,
    "M_PI_4": math.pi / 4,
    "M_1_PI": 1 / math.pi,
    "M_2_PI": 2 / math.pi,
    "M_2_SQRTPI": 2 / math.sqrt(math.pi),
    "M_SQRT2": math.sqrt(2),
    "M_SQRT1_2": math.sqrt(0.5),
    "INFINITY": math.inf,
    "HUGE_VAL": math.inf,
    "NAN": math.nan,
    "pi": math.pi,
    "e": math.e,
}


def _c_function(library: ctypes.CDLL, name: str, arity: int) -> Callable[..., float]:
    function = ctypes.PYFUNCTYPE(*[ctypes.c_double] * (arity + 1))((name, library))

    def call(*values: float) -> float:
        result: float = function(*map(float, values))
        return result

    C_FUNCTIONS[call] = (name, "d" * arity, ctypes.cast(function, ctypes.c_void_p).value or 0)
    return call


def _build() -> ModuleType:
    # The core links the maths library, so its symbols are found through it.
    library, module = ctypes.CDLL(_core.__file__), ModuleType("math_h")
    for names, arity in ((_UNARY, 1), (_BINARY, 2), ("fma", 3)):
        vars(module).update({name: _c_function(library, name, arity) for name in names.split()})
    vars(module).update(
        _CONSTANTS, isnan=math.isnan, isinf=math.isinf, isfinite=math.isfinite, ldexp=math.ldexp
    )
    return module


math_h = _build()
