"""Lets workers that each need all of a remote file fetch it once between them."""

from __future__ import annotations

import pickle
from collections.abc import Iterable

from graphscope.io.source import share_of
from graphscope.io.storage import remote_files
from graphscope.io.storage.locations import Location
from graphscope.io.storage.remote_files import PAGE_BYTES
from graphscope.support import packing
from graphscope.support.communicator import Communicator

_ROUND_BYTES = 1024 * PAGE_BYTES  # that one worker fetches before it passes them on


def pool_downloads(needed: Iterable[Location], communicator: Communicator) -> None:
    """`needed` are the files that this worker will read from start to end. Collective."""
    mine = {path.path: path for path in needed if path.spool and path.content is None}
    everyone = communicator.all_gather(list(mine))
    pieces = []
    for name, path in mine.items():
        ranks = [rank for rank, names in enumerate(everyone) if name in names]
        pages = share_of(-(-path.size() // PAGE_BYTES), ranks.index(communicator.rank), len(ranks))
        begin, end = (page * PAGE_BYTES for page in pages)
        starts = range(begin, end, _ROUND_BYTES) if len(ranks) > 1 else ()
        pieces += [(path, ranks, start, min(_ROUND_BYTES, end - start)) for start in starts]
    for turn in range(communicator.all_gather_counts(len(pieces)).max()):
        parts: list[object] = [b""] * communicator.size
        for path, ranks, start, length in pieces[turn : turn + 1]:
            with path.reading() as file:
                file.seek(start)
                message = packing.dumps((path.spool, path.path, start, file.read(length)))
            for rank in set(ranks) - {communicator.rank}:
                parts[rank] = message
        for received in filter(len, communicator.exchange(parts)):
            key, *page = pickle.loads(received)
            remote_files.spools[key].keep(*page)
