"""What defines a class."""

import re
from dataclasses import dataclass
from math import comb
from numbers import Integral
from typing import Any, Self

from cest_cli.model.settings import MAX_ORDER
from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import quoted
from cest_cli.tasks.classes.forbidden import Pattern, patterns_of
from cest_cli.tasks.classes.given import forbidden_graphs
from cest_cli.tasks.classes.labelling import require_library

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
        """Build the rules from the keywords of `families.every`."""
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
        graphs = list(forbidden_graphs(forbid, k))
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

    @property
    def is_impossible(self) -> bool:
        """Whether counting alone shows that the class is empty."""
        n = self.vertices
        k = self.k
        if n is None:
            return False
        if self.cycles is not None and (n - 1 + self.cycles) % (k - 1):
            return True
        most = comb(n, 2) // comb(k, 2) if self.linear else comb(n, k)
        return self.fewest_edges > min(most, n * self.max_degree // k)

    def cycle_rank(self, edges: int, vertices: int) -> int:
        """Return the cycle rank of a connected hypergraph.

        It is 0 for a hypertree, and no further edge lowers it.
        """
        return edges * (self.k - 1) - vertices + 1

    def admit_counts(self, edges: int, vertices: int) -> bool:
        """Tell whether a member may have so many edges, and so many vertices in them."""
        if not self.fewest_edges <= edges <= self.most_edges:
            return False
        if not self.connected:
            return True
        has_cycles = self.cycles in (None, self.cycle_rank(edges, vertices))
        return edges > 0 and has_cycles and self.vertices in (None, vertices)

    def may_lead_to_member(self, edges: int, vertices: int) -> bool:
        """Tell whether a shape may lead to a member, by the counts alone.

        Each edge adds k − 1 to the vertices and the rank together.
        """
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
