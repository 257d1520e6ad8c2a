"""Python's functions, written as loops that `inlining` copies into the function that calls them.

So they follow the same rules as the user's own code, and a `key=` may be any lambda. The first
template whose parameters fit a call is taken.
"""

from __future__ import annotations

import collections
import heapq
import math
import operator
import random
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from graphscope.udf.compiler.language import containers, draws, empties, library

Function = Callable[..., Any]


class Template(NamedTuple):
    body: Function
    positional: int  # how many of its parameters may be passed without their names
    constants: dict[str, Any]


TEMPLATES: dict[Any, list[Template]] = collections.defaultdict(list)


def template(function: Any, positional: int, **constants: Any) -> Callable[[Function], Function]:
    """For a method, `function` is its name. `inlining` chooses those in angle brackets itself."""

    def register(body: Function) -> Function:
        TEMPLATES[function].append(Template(body, positional, constants))
        return body

    return register


def extreme(positional: int) -> Callable[[Function], Function]:
    return lambda body: template(min, positional, beats=operator.lt)(
        template(max, positional, beats=operator.gt)(body)
    )


def _itself(item: Any) -> Any:
    return item


template(_itself, 1)(_itself)


@template(sum, 2)
def _sum(iterable: Any, start: Any = 0) -> Any:
    total = start
    for item in iterable:
        total = total + item
    return total


@template(math.prod, 1)
def _product(iterable: Any, start: Any = 1) -> Any:
    total = start
    for item in iterable:
        total = total * item
    return total


@template(any, 1)
def _any(iterable: Any) -> bool:
    for item in iterable:  # noqa: SIM110
        if item:
            return True
    return False


@template(all, 1)
def _all(iterable: Any) -> bool:
    for item in iterable:  # noqa: SIM110
        if not item:
            return False
    return True


@extreme(2)
def _better(first: Any, second: Any, beats: Any) -> Any:
    return second if beats(second, first) else first


@extreme(1)
def _best(iterable: Any, beats: Any, key: Any = _itself) -> Any:
    remaining = iter(iterable)
    for best in remaining:
        best_key = key(best)
        for item in remaining:
            item_key = key(item)
            if beats(item_key, best_key):
                best, best_key = item, item_key
        return best
    raise ValueError("min() or max() of an empty sequence")


@extreme(1)
def _best_or(iterable: Any, default: Any, beats: Any, key: Any = _itself) -> Any:
    remaining = iter(iterable)
    for best in remaining:
        best_key = key(best)
        for item in remaining:
            item_key = key(item)
            if beats(item_key, best_key):
                best, best_key = item, item_key
        return best
    return default


@template("<next>", 1)
def _first(items: Any) -> Any:
    if not items:
        raise StopIteration
    return items[0]


@template("<next>", 2)
def _first_or(items: Any, default: Any) -> Any:
    return items[0] if items else default


@template("<item>", 2)
def _item(items: Any, index: Any) -> Any:
    return items[index]


@template(sorted, 1)
def _sorted(iterable: Any, key: Any = _itself, reverse: Any = False) -> Any:
    items, keys, ordered = list(iterable), [], []
    for item in items:
        keys.append(key(item))
    for at in library.stable_order(keys, bool(reverse)):
        ordered.append(items[at])
    return ordered


@template("sort", 1)
def _sort(items: Any, key: Any, reverse: Any = False) -> None:
    items[:] = sorted(items, key=key, reverse=reverse)


@template(heapq.nsmallest, 3, reverse=False)
@template(heapq.nlargest, 3, reverse=True)
def _first_few(n: Any, iterable: Any, key: Any = _itself, reverse: Any = False) -> Any:
    return sorted(iterable, key=key, reverse=reverse)[: max(0, n)]


@template(reversed, 1)
def _reversed(items: Any) -> Any:
    return iter(library.backwards(items))


@template(pow, 3)
def _modular_power(base: Any, exp: Any, mod: Any) -> Any:
    if exp < 0:
        library.hand_over("pow() has a negative power and a modulus; write the inverse out")
    result, square = 1 % mod, base % mod
    while exp:
        if exp & 1:
            result = result * square % mod
        square, exp = square * square % mod, exp >> 1
    return result


@template(np.fromiter, 2)
def _from_iterable(iter: Any, dtype: Any) -> Any:
    return np.array(list(iter), dtype)


@template("get", 3)
def _get(items: Any, key: Any, default: Any) -> Any:
    empties.expect(items, key, default)
    return items[key] if key in items else default  # noqa: SIM401


@template("pop", 3)
def _pop(items: Any, key: Any, default: Any) -> Any:
    return items.pop(key) if key in items else default


@template(dict, 1)
def _dict(pairs: Any) -> Any:
    made = {}
    for key, value in library.pairs_of(pairs):
        made[key] = value
    return made


@template(collections.Counter, 1)
def _empty_counter() -> Any:
    return containers.Counter({})


@template(collections.Counter, 1)
def _counter(iterable: Any) -> Any:
    counts = containers.Counter({})
    counts.update(iterable)
    return counts


@template(collections.defaultdict, 1)
def _default_dict(factory: Any) -> Any:
    return containers.defaultdict({}, factory())


template(int, 0, zero=0)(
    template(float, 0, zero=0.0)(template(bool, 0, zero=False)(lambda zero: zero))
)


@template(collections.deque, 0)
def _empty_deque(maxlen: Any = 2**62) -> Any:
    return containers.deque([], [0], maxlen)


@template(collections.deque, 2)
def _deque(iterable: Any, maxlen: Any = 2**62) -> Any:
    queue = containers.deque([], [0], maxlen)
    queue.extend(iterable)
    return queue


# These use the generator's numbers just as the `random` module's own functions do.


@template(random.seed, 1)
def _seed(a: Any) -> None:
    draws.seed_python(abs(a) >> 0)  # the shift refuses a float


@template(random.choice, 1)
def _choice(seq: Any) -> Any:
    if len(seq) == 0:
        raise IndexError("Cannot choose from an empty sequence")
    return seq[random.randrange(len(seq))]


@template(random.shuffle, 1)
def _shuffle(x: Any) -> None:
    for at in range(len(x) - 1, 0, -1):
        other = random.randrange(at + 1)
        x[at], x[other] = x[other], x[at]


@template(random.sample, 2)
def _sample(population: Any, k: Any) -> Any:
    chosen: list[Any] = []
    count, taken, table = len(population), set(), 4
    if not 0 <= k <= count:
        raise ValueError("Sample larger than population or is negative")
    while table < 3 * k:
        table *= 4
    is_dense = count <= 21 + (table if k > 5 else 0)
    left = list(range(count if is_dense else 0))
    while len(chosen) < k:
        at = random.randrange(len(left) if is_dense else count)
        if is_dense:
            at, left[at] = left[at], left[-1]
            left.pop()
        if at not in taken:
            taken.add(at)
            chosen.append(population[at])
    return chosen


@template(random.choices, 1)
def _choices(population: Any, k: Any = 1) -> Any:
    chosen = []
    for _ in range(k):
        chosen.append(population[int(random.random() * len(population))])
    return chosen


@template(random.choices, 2)
def _weighted_choices(population: Any, weights: Any, k: Any = 1) -> Any:
    ends, total, chosen = [], 0.0, []
    for weight in weights:
        total += weight
        ends.append(total)
    if len(ends) != len(population) or not 0 < total < math.inf:
        raise ValueError("there must be a weight for each item, with a finite total above zero")
    for _ in range(k):
        point, low, high = random.random() * total, 0, len(ends) - 1
        while low < high:
            middle = (low + high) >> 1
            low, high = (low, middle) if point < ends[middle] else (middle + 1, high)
        chosen.append(population[low])
    return chosen


@template(random.gauss, 2)
def _gauss(mu: Any = 0.0, sigma: Any = 1.0) -> Any:
    """Box and Muller's method."""
    normal = draws.swap_spare(math.nan)
    if math.isnan(normal):
        angle = random.random() * math.tau
        radius = math.sqrt(-2.0 * math.log(1.0 - random.random()))
        normal = math.cos(angle) * radius
        draws.swap_spare(math.sin(angle) * radius)
    return mu + normal * sigma


@template(random.normalvariate, 2)
def _normal(mu: Any = 0.0, sigma: Any = 1.0) -> Any:
    """Kinderman and Monahan's ratio of two uniform numbers."""
    while True:
        top = 4 * math.exp(-0.5) / math.sqrt(2.0) * (random.random() - 0.5)
        bottom = 1.0 - random.random()
        normal = top / bottom
        if normal * normal / 4.0 <= -math.log(bottom):
            return mu + normal * sigma


@template(random.lognormvariate, 2)
def _log_normal(mu: Any, sigma: Any) -> Any:
    return math.exp(random.normalvariate(mu, sigma))
