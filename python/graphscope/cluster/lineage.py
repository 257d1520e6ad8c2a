"""How each object on the workers was made, so that it can be made again on new ones."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from graphscope.engine.worker import Command, Handle
from graphscope.errors import GSError, WorkerLostError
from graphscope.io.source import FileSource, MemorySource
from graphscope.io.storage.locations import Location

LookUp = Callable[..., Any]  # as `Cluster.look_up`


@dataclass(eq=False)
class Origin:
    """Outlives its object for as long as anything that was made from that lives."""

    key: int
    recipes: list[Recipe] = field(default_factory=list)  # the first that works is used
    generation: int | None = None  # of the workers that hold it
    is_wanted: bool = True


class Recipe:
    """A command, with an `Origin` in place of each object, and its sources as they were."""

    def __init__(
        self, function: Callable[..., Any], arguments: Iterable[Any], look_up: LookUp
    ) -> None:
        self.function, self.arguments = function, tuple(arguments)
        sources = [a for a in self.arguments if isinstance(a, Location | MemorySource)]
        sources += [path for a in self.arguments if isinstance(a, FileSource) for path in a.paths]
        self._files = [own for own in sources if isinstance(own, Location) and own.is_on_disk]
        self._others = [
            own for own in sources if not (isinstance(own, Location) and own.is_on_disk)
        ]
        self._stamps = self._current_stamps(look_up)

    def _current_stamps(self, look_up: LookUp) -> list[object]:
        return (look_up(_stamps_of, self._files) if self._files else []) + _stamps_of(self._others)

    def command(self, keep_as: int | None) -> Command:
        handles = (Handle(a.key) if isinstance(a, Origin) else a for a in self.arguments)
        return Command(self.function, tuple(handles), keep_as)

    def refuse_changed_sources(self, look_up: LookUp) -> None:
        sources, stamps = [*self._files, *self._others], self._current_stamps(look_up)
        for source, earlier, stamp in zip(sources, self._stamps, stamps, strict=True):
            if stamp != earlier:
                raise _Gone(
                    f"{source} has changed or gone since it was loaded; load the graph again"
                )


def _stamps_of(sources: Iterable[Location | MemorySource]) -> list[object]:
    return [source.stamp() for source in sources]


class _Gone(GSError):
    pass


class Rebuilder:
    """For one generation of workers."""

    def __init__(
        self,
        generation: int,
        execute: Callable[[Command], Any],
        release: Callable[[int], None],
        look_up: LookUp,
    ) -> None:
        self._generation, self._execute, self._release = generation, execute, release
        self._look_up = look_up
        self._made: list[Origin] = []

    def provide(self, arguments: Iterable[Any]) -> None:
        try:
            self._provide(arguments)
        except (_Gone, RecursionError) as error:
            raise LostForGood(
                f"this was lost with its workers, and can't be rebuilt: {error}"
            ) from None
        finally:
            for origin in self._made:
                if not origin.is_wanted:
                    origin.generation = None
                    self._release(origin.key)

    def _provide(self, arguments: Iterable[Any]) -> None:
        for origin in arguments:
            if isinstance(origin, Origin) and origin.generation != self._generation:
                self._make_again(origin)

    def _make_again(self, origin: Origin) -> None:
        problem = _Gone("it comes from the result of an app; run that again")
        for recipe in origin.recipes:
            try:
                recipe.refuse_changed_sources(self._look_up)
                self._provide(recipe.arguments)
                self._execute(recipe.command(origin.key))
                self._made.append(origin)
                recipe.refuse_changed_sources(self._look_up)
            except _Gone as error:
                problem = error
                continue
            origin.generation = self._generation
            return
        raise problem


class LostForGood(WorkerLostError):
    """Trying again would not help."""
