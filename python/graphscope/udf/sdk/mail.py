"""Where a Pregel program's messages go when they are sent, and how it reads them."""

from __future__ import annotations

from typing import Any

from graphscope.udf.sdk.primitives import Handle, Range, fail, prefetch_far, service, shared

# Senders. A row that comes from memory needs about this long, as in the built-in PageRank.
LOOK_AHEAD = 512

grow_messages = service("grow_messages")


@shared
def _pulled(thread: Any, codec: Any, position: int) -> Any:
    later = thread.senders[min(position + LOOK_AHEAD, thread.last_sender)]
    prefetch_far(thread.pulled, later * codec._width)
    return codec.read(thread.pulled, thread.senders[position] * codec._width)


class Messages(Range):
    """In no particular order."""

    _thread: Any
    _codec: Any
    _superstep: int

    def _at(self, position: int) -> Any:
        if self._thread.superstep != self._superstep:
            fail(ValueError, "messages can be read only in the superstep in which they arrived")
        return self._codec.read(self._thread.inbox, position * self._codec._width)


class PulledMessages(Messages):
    """Those of a program whose broadcasts may still be with their senders."""

    def _at(self, position: int) -> Any:
        if self._thread.superstep != self._superstep:
            fail(ValueError, "messages can be read only in the superstep in which they arrived")
        if self._thread.is_pulling:
            return _pulled(self._thread, self._codec, position)
        return self._codec.read(self._thread.inbox, position * self._codec._width)


class TwoMessages(Range):
    """What `Combine` is given."""

    fixed_size = 2
    _first: Any
    _second: Any

    def _at(self, position: int) -> Any:
        return self._first if position == 0 else self._second


class CombiningOutbox(Handle):
    _combine: Any

    def merge(self, codec: Any, first: Any, second: Any) -> Any:
        return codec.normal(self._combine(TwoMessages(0, 2, first, second)))

    def put(self, thread: Any, codec: Any, target: int, message: Any) -> None:
        slots, at, value = thread.slots, target * codec._width, codec.normal(message)
        if (
            slots[at] != 0 or thread.filled[target]
        ):  # an empty slot is 0, so mostly one miss will do
            codec.replace(slots, at, self.merge(codec, codec.read(slots, at), value))
        else:
            codec.write(slots, at, value)
            thread.filled[target] = 1
            thread.touched[thread.touched_count] = target
            thread.touched_count += 1

    def pull(self, thread: Any, codec: Any, begin: int, end: int) -> Messages:
        if thread.is_pulling and begin < end:
            total, at = _pulled(thread, codec, begin), begin + 1
            while at + 4 <= end:  # as a tree, so that few steps wait for the one before
                low = self.merge(codec, _pulled(thread, codec, at), _pulled(thread, codec, at + 1))
                high = self.merge(
                    codec, _pulled(thread, codec, at + 2), _pulled(thread, codec, at + 3)
                )
                total = self.merge(codec, total, self.merge(codec, low, high))
                at += 4
            while at < end:
                total = self.merge(codec, total, _pulled(thread, codec, at))
                at += 1
            codec.replace(thread.inbox, 0, total)
            begin, end = 0, 1
        return Messages(begin, end, thread, codec, thread.superstep)


class ListingOutbox(Handle):
    def put(self, thread: Any, codec: Any, target: int, message: Any) -> None:
        if thread.message_count == thread.message_capacity:
            grow_messages()
        at = thread.message_count * (1 + codec._width)
        codec.write(thread.messages, at + 1, message)
        thread.messages[at] = target
        thread.message_count += 1

    def pull(self, thread: Any, codec: Any, begin: int, end: int) -> Messages:
        return PulledMessages(begin, end, thread, codec, thread.superstep)
