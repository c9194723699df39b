"""`extends`: the pieces that a scenario is laid up from, and which of them wrote each key."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import Any, Literal

from wattworth.core.errors import InputError, NoSuchName, Problem, suggest
from wattworth.core.quantities import describe
from wattworth.core.settings import Settings
from wattworth.files.tables.cells import Amount
from wattworth.scenario.currency_cells import with_currencies
from wattworth.scenario.merge import assign, merge, replaced_by
from wattworth.scenario.structure import Shape, written_at


class About(Settings):
    """How far a part can be trusted. The report repeats it."""

    title: str
    """What the part holds."""
    as_of: str
    """The date on which its figures held."""
    certainty: Literal["confirmed", "reported", "unconfirmed"]
    """How sure the figures are."""
    source: str = ""
    """Where they come from."""
    note: str = ""
    """What else a user should know."""


_MAX_DEPTH = 50


@dataclass(frozen=True, eq=False)
class Layer:
    """One YAML file, table row or sweep value."""

    source: str
    """Its file's path in the study, or its name as a preset."""
    place: str
    data: Mapping[str, Any]
    extends: tuple[str, ...] = ()
    lines: Mapping[str, int] = field(default_factory=dict)
    dotted: bool = False
    """Whether `data` has dotted keys, as a table row has."""
    about: About | None = None
    is_preset: bool = False
    is_override: bool = False
    amounts: Mapping[str, Amount] = field(default_factory=dict)
    """The cells of a table row that name their currency."""

    def depth_of(self, key: str) -> int:
        """How many parts of a dotted key this layer wrote."""
        parts = key.split(".")
        for depth in range(len(parts), 0, -1):
            prefix = ".".join(parts[:depth])
            if self.dotted:
                if any(f"{name}.".startswith(f"{prefix}.") for name in self.data):
                    within = written_at(self.data.get(prefix), ".".join(parts[depth:]))
                    return depth if within is None else len(parts)
            elif prefix in self.lines or written_at(self.data, prefix) is not None:
                return depth
        return 0

    def place_of(self, key: str) -> str:
        """The file, and the line at which it comes nearest to the key."""
        line = self.lines.get(".".join(key.split(".")[: self.depth_of(key)]))
        return f"{self.place}, line {line}" if line else self.place

    def claim(self, problem: Problem) -> Problem:
        """A fault that shows in a part or a data file may be due to the scenario that uses it, so both are named."""
        own = problem.place.startswith(self.source)
        return problem if own else replace(problem, place=f"{problem.place} (as used by {self.place})")


@dataclass(frozen=True)
class Stack:
    """Layers from the bottom up, and what they say together."""

    root: Shape
    """What a scenario may hold."""
    layers: tuple[Layer, ...] = ()
    written: Mapping[str, Any] = field(default_factory=dict)

    def with_layer(self, layer: Layer) -> "Stack":
        """One more layer on top."""
        try:
            written = (assign if layer.dotted else merge)(self.written, layer.data, self.root)
            return Stack(self.root, (*self.layers, layer), with_currencies(written, layer.amounts, self.root))
        except InputError as error:
            raise InputError(*(replace(p, place=layer.place_of(p.key)) for p in error.problems)) from None

    @property
    def own(self) -> Layer:
        """The scenario's own file or row, which only overrides lie on."""
        return next(layer for layer in reversed(self.layers) if not layer.is_override)

    @property
    def overridden(self) -> list[str]:
        """The dotted keys that a run's overrides set in it."""
        return [key for layer in self.layers if layer.is_override for key in layer.data]

    def layer_of(self, key: str) -> Layer:
        """The topmost of the layers that come nearest to the key."""
        return max(reversed(self.layers), key=lambda layer: layer.depth_of(key))

    def place_of(self, key: str) -> str:
        """Where a user should look for the key."""
        return self.layer_of(key).place_of(key)

    def locate(self, problem: Problem) -> Problem:
        """The problem with its place, if it has none yet."""
        return problem if problem.place else replace(problem, place=self.place_of(problem.key))


class Library:
    """Finds what `extends` names: in the parts, then the scenarios, then the presets."""

    def __init__(self, root: Shape, *shelves: Mapping[str, Callable[[], Layer]]) -> None:
        self._empty, self._shelves = Stack(root), shelves
        self._bases: dict[tuple[str, ...], Stack] = {}
        self._ancestors: dict[tuple[str, ...], frozenset[Layer]] = {}

    def stack(self, layer: Layer) -> Stack:
        """A scenario's layer on all that it extends."""
        if not layer.dotted:
            return self._lay(self._empty, layer, ())
        if layer.extends not in self._bases:  # the rows of a table mostly extend the same things
            self._bases[layer.extends] = self._parents(self._empty, layer, (layer,), inherited=False)
        return self._bases[layer.extends].with_layer(layer)

    def extend(self, stack: Stack, name: str, key: str, place: str) -> Stack:
        """A named part laid over a scenario."""
        return self._lay(stack, self._find(name, key, place), (), inherited=True)

    def _lay(self, stack: Stack, layer: Layer, above: tuple[Layer, ...], inherited: bool = False) -> Stack:
        if len(above) > _MAX_DEPTH and layer not in above:
            what = f"leads more than {_MAX_DEPTH} files deep from {above[0].source}."
            raise InputError(Problem(what, "Join some of them.", "extends", above[-1].place_of("extends")))
        if layer in above:
            loop = " extends ".join(member.source for member in (*above, layer))
            place = above[-1].place_of("extends")
            raise InputError(Problem(f"makes a loop: {loop}.", "Remove one of these links.", "extends", place))
        return self._parents(stack, layer, (*above, layer), inherited).with_layer(layer)

    def _parents(self, stack: Stack, layer: Layer, above: tuple[Layer, ...], inherited: bool) -> Stack:
        """A base that two parents share is laid once, so the second does not undo the first.

        What a parent lays over its own base is its choice, though, so it takes back what a rival has replaced of that.
        """
        before = stack.layers if inherited else ()
        for place, parent in enumerate(self._named_by(layer)):
            if parent not in before:
                stack = self._lay(stack, parent, above, inherited=True)
            elif place and (lost := self._lost_to_rivals(parent, layer, stack)):
                stack = stack.with_layer(replace(parent, data=lost))
        return stack

    def _named_by(self, layer: Layer) -> Iterator[Layer]:
        return (self._find(name, "extends", layer.place_of("extends")) for name in layer.extends)

    def _lost_to_rivals(self, part: Layer, chooser: Layer, stack: Stack) -> Mapping[str, Any]:
        """A rival is a later file that neither builds on the part, nor comes after it among the chooser's parts."""
        named = list(self._named_by(chooser))
        after = named[named.index(part) + 1 :]
        later = takewhile(lambda layer: layer is not part, reversed(stack.layers))
        rivals = [
            layer.data
            for layer in later
            if not (part.dotted or layer.dotted or self._builds_on(layer, part))
            and not any(other is layer or self._builds_on(other, layer) for other in after)
        ]
        return replaced_by(reversed(rivals), part.data, stack.written, stack.root) if rivals else {}

    def _builds_on(self, layer: Layer, base: Layer) -> bool:
        """Many paths may lead to one base, so the ancestors of each `extends` are gathered once, from the bottom up.

        A loop leaves them incomplete, and is refused when it is laid.
        """
        waiting, entered = [layer], set()
        while waiting:
            top = waiting[-1]
            if top.extends in self._ancestors:
                waiting.pop()
            elif top.extends not in entered:
                entered.add(top.extends)
                waiting += self._named_by(top)
            else:
                parents = frozenset(self._named_by(top))
                self._ancestors[top.extends] = parents.union(*(self._ancestors.get(p.extends, ()) for p in parents))
        return base in self._ancestors[layer.extends]

    def _find(self, name: str, key: str, place: str) -> Layer:
        for shelf in self._shelves:
            if name in shelf:
                return shelf[name]()
        fix = suggest(name.removesuffix(".yaml"), (known for shelf in self._shelves for known in shelf))
        fix = "Add it to config/parts/, or remove it." if fix == "Remove it." else fix
        raise InputError(NoSuchName(f"names {name}, which is no part, scenario or preset.", fix, key, place))


def parent_names(written: Any, place: str) -> tuple[str, ...]:
    """The value of `extends`."""
    names = [] if written is None else written if isinstance(written, list) else [written]
    if any(not isinstance(name, str | int) for name in names):
        what = f"is {describe(written)}, but it must be a name or a list of names."
        raise InputError(Problem(what, "Write extends: NAME or extends: [A, B].", "extends", place))
    return tuple(str(name).strip() for name in names)
