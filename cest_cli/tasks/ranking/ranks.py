"""From centralities to scores, ranks and their correlations: what `rank` returns."""

from contextlib import suppress
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any, Self

import numpy as np

from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.settings import MAX_ORDER
from cest_cli.model.tensors import series
from cest_cli.runtime.arrays import Flags, Floats, Ints, inner, length, totals
from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.extras import pandas
from cest_cli.runtime.phrases import counted, shortened
from cest_cli.runtime.records import ByKey, plain
from cest_cli.runtime.words import SCHEMA, Json, Status
from cest_cli.solver.result import Bounds, Summary
from cest_cli.tasks.ranking.centralities import measure_of
from cest_cli.tasks.ranking.network import Centrality

TIE = 1e-9
"""This distance is relative. Scores this close are made equal."""
WIDEST_TIE = 4 * TIE
LOG_ROUNDING = 1e-13
WIDEST_LOG_ROUNDING = 1e-12
"""Both grow by these shares of a logarithm, since a huge one has large rounding errors."""
TOP = 10


@dataclass(frozen=True, eq=False)
class Ranking(ByKey):
    """The vertices or the edges under one centrality."""

    by: str
    """The name of the centrality."""
    eigenvalue: float | None
    """The eigenvalue whose vector gives the scores. The degrees have none."""
    status: Status | None
    """The status is that of a `Result`."""
    scores: Floats = field(repr=False)
    """The scores sum to 1. One that is positive but too small for a double is the least double."""
    ranks: Ints = field(repr=False)
    """The ranks count from 1. Those that tie share the best of their places."""
    _bounds: Bounds | None = field(default=None, repr=False)

    @classmethod
    def of(cls, by: str, centrality: Centrality, logs: Floats) -> Self:
        count = int(np.isfinite(logs).sum())
        positive = np.argsort(-logs, kind="stable")[:count]
        falls = logs[positive[0]] - logs[positive]
        is_head = _heads_of_ties(falls)
        ties = np.cumsum(is_head) - 1
        sizes = (totals(ties, np.exp(-falls)) / np.bincount(ties))[ties]
        scores = np.zeros(len(logs))
        scores[positive] = np.maximum(sizes / sizes.sum(), np.finfo(float).smallest_subnormal)
        ranks = np.full(len(logs), count + 1)
        ranks[positive] = np.flatnonzero(is_head)[ties] + 1
        return cls(by, centrality.eigenvalue, centrality.status, scores, ranks, centrality.bounds)

    @property
    def ties(self) -> Ints:
        """How many share each one's rank, itself included."""
        return np.bincount(self.ranks)[self.ranks]

    def top(self, count: int) -> Ints:
        return np.argsort(self.ranks, kind="stable")[:count]


@dataclass(frozen=True, kw_only=True, eq=False)
class Rankings:
    """Several centralities side by side. Index it by a name, such as "H", or by position."""

    rankings: tuple[Ranking, ...]
    """There is one for each centrality, in the order of `by`."""
    items: list[Any] = field(repr=False)
    """What is ranked: the label of each vertex, or the labels of each edge."""
    names: list[Any] | None = None
    """If edges are ranked and the file names them, the name of each."""
    noun: str
    """The noun is "vertex" or "edge"."""
    notes: tuple[str, ...]
    """What reading dropped or merged, and what else a user should know about the result."""
    warnings: tuple[str, ...] = field(repr=False)
    """These are the notes that put the result itself in doubt."""
    seconds: float
    """The time that the work took, without reading."""
    _hypergraph: Summary = field(repr=False)
    _spellings: dict[str, str] = field(default_factory=dict, repr=False)
    """How the caller wrote the name of each centrality."""

    def __repr__(self) -> str:
        by = ", ".join(ranking.by for ranking in self.rankings)
        first = (self.names or self.items)[self[0].top(1)[0]]
        return (
            f"<Rankings of {counted(len(self.items), self.noun)} by {by}: first is "
            f"{shortened(repr(first), 30)}>"
        )

    def __getitem__(self, by: str | int) -> Any:
        """Return a ranking by its place or its centrality, or else a field."""
        if isinstance(by, int):
            return self.rankings[by]
        named = {ranking.by: ranking for ranking in self.rankings}
        with suppress(UsageError):  # It may be spelled as it was for `rank`.
            by = measure_of(by).name
        return named[by] if by in named or not hasattr(self, by) else getattr(self, by)

    @property
    def correlations(self) -> dict[tuple[str, str], float | None]:
        """Spearman's correlations, with mean ranks for ties. None where a ranking is one tie."""
        middle = (len(self.items) + 1) / 2
        centred = {r.by: r.ranks + (r.ties - 1) / 2 - middle for r in self.rankings}
        return {(a, b): _cosine(x, y) for (a, x), (b, y) in combinations(centred.items(), 2)}

    def to_frame(self) -> Any:
        """Return the scores as a pandas frame, with a column for each centrality, named as in `by`.

        Its index has the labels of the vertices, or the names of the edges, or else their vertices.

        Example:
            >>> from cest_cli import rank
            >>> rank([("a", "b"), ("b", "c")], by="degree").to_frame()["degree"].to_dict()
            {'a': 0.25, 'b': 0.5, 'c': 0.25}
        """
        library = pandas()
        index = library.Index(self.names or self.items, name=self.noun, tupleize_cols=False)
        columns = {self._spellings.get(r.by, r.by): r.scores for r in self.rankings}
        return library.DataFrame(columns, index)

    def to_dict(self, *, top: int = TOP) -> Json:
        """Return the object that `cest rank --json` prints."""
        counts, reading = self._hypergraph
        return {
            "schema": SCHEMA,
            "hypergraph": dict(counts),
            "rankings": [self._record(ranking, top) for ranking in self.rankings],
            "correlations": [
                {"between": list(pair), "spearman": value}
                for pair, value in self.correlations.items()
            ],
            "seconds": {"read": reading.seconds, "solve": self.seconds},
            "scores_file": None,
            "notes": plain(self.notes),
            "warnings": plain(self.warnings),
        }

    def _record(self, ranking: Ranking, top: int) -> Json:
        is_tied = ranking.ties > 1
        return {
            "by": ranking.by,
            "eigenvalue": ranking.eigenvalue,
            "status": ranking.status and ranking.status.value,
            "zeros": int(np.count_nonzero(ranking.scores == 0)),
            "top": [
                {
                    **self._identity(i),
                    "score": float(ranking.scores[i]),
                    "rank": int(ranking.ranks[i]),
                    "tied": bool(is_tied[i]),
                }
                for i in ranking.top(top).tolist()
            ],
        }

    def _identity(self, index: int) -> Json:
        if self.noun == "vertex":
            return {"vertex": self.items[index]}
        return {"edge": list(self.items[index]), "name": self.names and self.names[index]}


def _heads_of_ties(falls: Floats) -> Flags:
    """Return where a new rank begins, given how far each logarithm lies below the
    first, in order.
    """
    is_head = np.append(True, np.diff(falls) > TIE + LOG_ROUNDING * falls[1:])
    # A long chain of close neighbours is no tie, so it is cut at fixed steps from its head.
    heads = falls[is_head][np.cumsum(is_head) - 1]
    steps = (falls - heads) // (WIDEST_TIE + WIDEST_LOG_ROUNDING * heads)
    is_head[1:] |= np.diff(steps) != 0
    return is_head


def _cosine(x: Floats, y: Floats) -> float | None:
    size = length(x) * length(y)
    return float(np.clip(inner(x, y) / size, -1, 1)) if size else None


def edge_logs(graph: Hypergraph, centrality: Centrality) -> Floats:
    """Return the logarithms of the edges' own scores, or of each edge's term in A x^k.

    At size k that is a multiple of w Π x.
    """
    if centrality.edge_logs is not None:
        return centrality.edge_logs
    logs = centrality.logs
    terms = np.add.reduceat(logs[graph.members], graph.offsets[:-1])
    if graph.order > MAX_ORDER:  # There is no tensor, so it is the size times the geometric mean.
        terms = terms / graph.sizes + np.log(graph.sizes)
    elif not graph.uniform:
        _add_repeats(graph, logs, terms)
    return terms if graph.weights is None else terms + np.log(graph.weights)


def _add_repeats(graph: Hypergraph, logs: Floats, terms: Floats) -> None:
    """A smaller edge repeats its vertices in every way that fills the order."""
    for size in np.unique(graph.sizes).tolist():
        chosen = np.flatnonzero((graph.sizes == size) & np.isfinite(terms))
        entries = logs[graph.members[graph.offsets[chosen] + np.arange(size)[:, None]]]
        top = entries.max(axis=0)
        factors = series.repeats(np.exp(entries - top), graph.order).sum(axis=0)
        terms[chosen] += (graph.order - size) * top + np.log(factors)
