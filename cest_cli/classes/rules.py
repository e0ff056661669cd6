"""What defines a class."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from numbers import Integral
from typing import Any, Self

from cest_cli.classes.forbidden import Pattern, patterns_of
from cest_cli.classes.labelling import require_library
from cest_cli.errors import InputError, UsageError
from cest_cli.formats import flagmatic
from cest_cli.formats.one_line.single import Notation
from cest_cli.formats.options import ReadOptions
from cest_cli.formats.reading import load
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.hypergraph.phrases import quoted
from cest_cli.messages import option
from cest_cli.settings import MAX_ORDER
from cest_cli.watch import notices

UNLIMITED = 2**62

_RANGE = re.compile(r"\s*([0-9]{1,9})\s*(?::\s*([0-9]{1,9})\s*)?")
_K = option("-k")
_M = option("-m")
_N = option("-n")


@dataclass(frozen=True, kw_only=True)
class Rules:
    k: int
    fewest_edges: int
    most_edges: int
    vertices: int | None
    connected: bool
    cycles: int | None
    linear: bool
    max_degree: int
    forbidden: tuple[Pattern, ...]
    maximal: bool

    @classmethod
    def parse(
        cls,
        *,
        k: int,
        m: Any,
        n: int | None,
        connected: bool,
        cycles: int | None,
        linear: bool,
        max_degree: int | None,
        forbid: Any,
        maximal: bool,
    ) -> Self:
        """From the keywords of `families.every`."""
        if not (isinstance(k, Integral) and 2 <= k <= MAX_ORDER):
            raise UsageError(f"{_K} is {k!r}. The edge size must be from 2 to {MAX_ORDER}.")
        if maximal and n is None:
            raise UsageError(
                f"{option('--maximal')} needs a number of vertices, since an edge of new ones "
                f"could always be added. Give {_N}."
            )
        if m is None and n is None:
            raise UsageError(
                f"This class has no end. Give the number of edges with {_M}, or that of vertices "
                f"with {_N}."
            )
        for flag, value in ("-n", n), ("--cycles", cycles), ("--max-degree", max_degree):
            if value is not None and not (isinstance(value, Integral) and value >= 0):
                raise UsageError(f"{option(flag)} is {value!r}. Give a whole number, 0 or above.")
        fewest, most = _edge_range(m)
        graphs = [_forbidden_graph(each, k) for each in _as_several(forbid)]
        require_library()
        return cls(
            k=int(k),
            fewest_edges=fewest,
            most_edges=most,
            vertices=None if n is None else int(n),
            connected=bool(connected) or cycles is not None,
            cycles=None if cycles is None else int(cycles),
            linear=bool(linear),
            max_degree=UNLIMITED if max_degree is None else int(max_degree),
            forbidden=tuple(p for graph in graphs for p in patterns_of(graph.edges.tolist())),
            maximal=bool(maximal),
        )

    @property
    def most_vertices(self) -> int:
        return UNLIMITED if self.vertices is None else self.vertices

    def cycle_rank(self, edges: int, vertices: int) -> int:
        """Of a connected hypergraph. It is 0 for a hypertree, and no further edge lowers it."""
        return edges * (self.k - 1) - vertices + 1

    def admit_counts(self, edges: int, vertices: int) -> bool:
        """Whether a member may have so many edges, and so many vertices in them."""
        if not self.fewest_edges <= edges <= self.most_edges:
            return False
        if not self.connected:
            return True
        has_cycles = self.cycles in (None, self.cycle_rank(edges, vertices))
        return edges > 0 and has_cycles and self.vertices in (None, vertices)

    def may_lead_to_member(self, edges: int, vertices: int) -> bool:
        """By the counts alone. Each edge adds k − 1 to the vertices and the rank together."""
        if vertices > self.most_vertices or edges > self.most_edges:
            return False
        if not self.connected:
            return True
        lacking = 0 if self.vertices is None else self.vertices - vertices
        if self.cycles is not None:
            if (room := self.cycles - self.cycle_rank(edges, vertices)) < 0:
                return False
            lacking += room
        return lacking <= (self.most_edges - edges) * (self.k - 1)


def _edge_range(m: Any) -> tuple[int, int]:
    if m is None:
        return 0, UNLIMITED
    if isinstance(m, range) and m.step == 1:
        m = m.start, m.stop - 1
    text = ":".join(map(str, m)) if isinstance(m, tuple | list) else str(m)
    if (found := _RANGE.fullmatch(text)) is None or int(found[1]) > int(found[2] or found[1]):
        raise UsageError(
            f"{_M} is {quoted(text)}. Give a number of edges such as 10, or the fewest and the "
            "most, such as 4:10."
        )
    return int(found[1]), int(found[2] or found[1])


def _as_several(forbid: Any) -> list[Any]:
    """One hypergraph may be a list too: that of its edges."""
    if forbid is None:
        return []
    if _is_whole_hypergraph(forbid):
        return [forbid]
    items = list(forbid)
    if items and not any(map(_is_whole_hypergraph, items)):
        items = [list(item) for item in items]
        if all(isinstance(part, str | Integral) for item in items for part in item):
            return [items]
    return items


def _is_whole_hypergraph(value: Any) -> bool:
    return isinstance(value, str | os.PathLike | Hypergraph) or not isinstance(value, Iterable)


def _forbidden_graph(given: Any, k: int) -> Hypergraph:
    name = option("--forbid")
    if isinstance(given, str | os.PathLike):
        name += f" {quoted(given)}"
    try:
        graph = _read(given, k)
    except InputError as error:
        raise InputError(f"{name}: {error.message.template}") from None
    if not graph.uniform or graph.order != k:
        sizes = " and ".join(map(str, sorted(set(graph.sizes.tolist()))))
        raise UsageError(
            f"{name} has edges of size {sizes}, and the class has edges of size {k}. Forbid a "
            f"hypergraph of that size, or change {_K}."
        )
    for doubt in graph.doubts:
        notices.warning(doubt)
    return graph


def _read(given: Any, k: int) -> Hypergraph:
    """A text is a line as `scan` reads it, if it looks like one and names no file."""
    if isinstance(given, Hypergraph):
        return given
    if not isinstance(given, str | os.PathLike):
        return Hypergraph.from_edges(given, mixed=True)
    text = os.fsdecode(given)
    if os.path.exists(text) or not re.match(r"\s*([\[({:]|[0-9]+:|[?-~]+$)", text):
        return load(text, ReadOptions(mixed=True))
    line = os.fsencode(text)
    as_scanned = Notation(ReadOptions(mixed=True), None)
    if not flagmatic.STRING.fullmatch(text.strip()):
        return as_scanned.hypergraph(line)
    # A Flagmatic string does not give its edge size. It is the class's, if that makes sense.
    with suppress(InputError):
        graph = Notation(ReadOptions(order=k), None).hypergraph(line)
        if not graph.notes:
            return graph
    try:
        return as_scanned.hypergraph(line)
    except InputError:
        raise InputError(f"its digits are no distinct edges of size {k}. Correct them.") from None
