"""Functions as people write them. Each takes a small positive integer, and must compile."""

import heapq
import math
import random
from collections import Counter, defaultdict, deque
from operator import itemgetter
from typing import NamedTuple

import numpy as np

MASK = 2**64 - 1
BIG = 1234567890123456789
PRIMES = (0x9E3779B97F4A7C15, 31, 2**61 - 1)
VOWELS = {1, 5, 9}
BYTES = np.array([200, 100], np.uint8)


class Hop(NamedTuple):
    cost: float
    via: int


def generators(k):
    items = [3, k, 7, 2]
    return (
        sum(x * k for x in items if x > 2),
        sum(x / 2 for x in items),
        min(x - k for x in items),
        max((x for x in items if x > 99), default=-1),
        any(10 // (7 - x) > 1 for x in items),  # would divide by zero if it went on
        all(x > k for x in items),
        all(items) and not any([0, 0]),
        sorted(x % 4 for x in items),
        sum(x * y for x in items for y in range(x)),
        sum(max(y for y in range(x)) for x in items),
        next((x for x in items if x > 3), 0),
    )


def keys(k):
    items, weights = [5, k, 12, 7, 4], {5: 0.5, k: 2.0, 12: 0.5, 7: 2.0, 4: 1.0}
    pairs = [(x % 3, x) for x in items]
    pairs.sort(key=itemgetter(0), reverse=True)
    return (
        sorted(items, key=lambda x: x % k),
        sorted(items, key=lambda x: (-(x % 2), x), reverse=True),
        max(weights, key=weights.get),
        min(weights.items(), key=lambda pair: pair[1]),
        max(k, -9, 4, key=abs),
        min(k, 2.5, 9),
        heapq.nlargest(2, items, key=lambda x: x % 5),
        pairs,
        [x for x in reversed(items)],  # noqa: C416
    )


def counters(k):
    counts = Counter(x % k for x in range(10))
    counts[7] += 2
    counts.update([1, 1])
    votes = Counter()
    for x in range(5):
        votes[x % 2] += x / 2
    return counts.most_common(2), counts[99], len(counts), sorted(counts), votes.most_common(1)


def default_dicts(k):
    groups, totals, best = defaultdict(list), defaultdict(float), defaultdict(lambda: math.inf)
    for x in range(8):
        groups[x % k].append(x)
        totals[x % 2] += x / 4
        best[x % 2] = min(best[x % 2], BIG + x)
    return groups[1], len(groups[50]), 50 in groups, list(totals.items()), best[1]


def deques(k):
    queue, recent, order = deque([k]), deque(maxlen=2), []
    while queue and len(order) < 200:
        order.append(x := queue.popleft())
        recent.append(x)
        queue.extend([x + 1, 2 * x % 7])
        if x % 5 == 0:
            queue.appendleft(queue.pop() + 1)
    return sum(order), list(recent), queue[0], queue[-1], len(queue), 3 in queue


def sets(k):
    evens, small = {x for x in range(10) if x % 2 == 0}, set(range(k + 2))
    seen = set()
    seen |= evens - small
    return (
        sorted(evens & small),
        sorted(evens | small),
        sorted(evens ^ small),
        sorted(seen),
        len(evens.intersection([2, 4, 5])),
        small <= evens,
        sorted(VOWELS & small),
        k in VOWELS,
    )


def arrays(k):
    vector = np.array([x / 2 for x in range(k)])
    total = 0
    for scale in (1.0, 2.0):
        total += scale * vector
    rows = [vector, 2 * vector]
    return (
        total.sum(),
        np.array([0, 0.5]).sum(),
        sum(rows)[-1],
        np.argmax([1, k, 2]),
        np.mean(vector),
    )


def split_mix(x):
    x = (x + 0x9E3779B97F4A7C15) & MASK
    x = ((x ^ (x >> 30)) * 0xBF58476D1CE4E5B9) & MASK
    x ^= x >> 27
    x *= 0x94D049BB133111EB
    x &= MASK
    return x ^ (x >> 31)


def hashes(k):
    h, least = split_mix(BIG + k), math.inf
    for prime in PRIMES:
        least = min(least, (h * prime + k) % (2**61 - 1))
    return (
        (h, h % 1000, h / 2**64, h / MASK, h // 10**9, h * 0.5, (h << 13 | h >> 51) & MASK),
        ((BIG + k) * 2654435761 % 2**32, -h % 7, h.bit_length(), least, pow(k, 77, BIG)),
        len({split_mix(x % 3) for x in range(9)}),
    )


def integers_among_floats(k):
    best, nearest, total = math.inf, (math.inf, -1), 0
    for x in (BIG + k, BIG + 1):
        best = min(best, x)
        nearest = min(nearest, (x, k))
    for x in range(k - 3):
        total += x / 2
    hops, counts, known = [math.inf] * 2, [0] * 2, {1: BIG}
    hops[0] = BIG
    counts[1] += 0.5
    return best, best + 1, nearest, total, hops, counts, known.get(1, math.inf), BIG / (BIG - k)


def records(k):
    best = Hop(math.inf, -1)
    for hop in [Hop(5, 1), Hop(k, 2)]:
        best = min(best, hop)
    return best.cost, best._replace(via=BIG).via


def nested_containers(k):
    lists = {}
    for x in range(6):
        lists.setdefault(x % k, []).append(x)
    return lists[0], dict([(k, 5), (1, 6)])[1]  # noqa: C406


def texts(k):
    parts = b"1,22,333".split(b",")
    fnv = 14695981039346656037
    for byte in parts[2]:
        fnv = (fnv ^ byte) * 1099511628211 % (1 << 64)
    return b"-".join(part for part in parts if len(part) < k), fnv, round(2.675 * (k - 2), 2)


def seeded(k):
    random.seed(k)
    items = list(range(30))
    random.shuffle(items)
    return (
        (random.random(), random.randint(1, 6), random.uniform(1, 2), random.randrange(2, 50, 3)),
        (random.choice(items), random.gauss(0, 1), random.gauss(0, 1), random.normalvariate(0, 1)),
        (random.sample(items, 3), random.sample(items, 9), random.choices(items, k=2)),
        (random.choices([1, 2, 3], [5, 1, 9], k=4), random.expovariate(2.0)),
    )


def numpy_integers(k):
    return int(BYTES[0] // 2 + k), int(BYTES[0]) * k, BYTES[1] / 8


ALL = [
    *(generators, keys, counters, default_dicts, deques, sets, arrays, hashes),
    *(integers_among_floats, records, nested_containers, texts, seeded, numpy_integers),
]
