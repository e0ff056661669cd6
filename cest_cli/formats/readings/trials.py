"""Running a proposed reading through the real reader, and scoring what comes out."""

from dataclasses import dataclass, replace

import numpy as np

from cest_cli.errors import InputError
from cest_cli.formats.options import ReadOptions
from cest_cli.formats.parsing import hypergraph_of, parse
from cest_cli.formats.plain.objection import Changes
from cest_cli.formats.source import Source
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.messages import flag_of

_NEGATED = {"header": "--no-header", "comments": "--no-comments"}
_TYPED_MARKS = {"\t": "\\t", "\n": "\\n"}


@dataclass(frozen=True)
class Reading:
    """One that was run, and raised no doubt."""

    changes: Changes
    graph: Hypergraph
    score: float
    """From 0 to 1: how likely it was, times how much its result looks like a hypergraph."""

    def options(self, given: ReadOptions) -> list[tuple[str, str | None]]:
        """Each flag to add to those given, with its value. With them, any command can go on."""
        flags: list[tuple[str, str | None]] = []
        for name, value in self.changes.items():
            if isinstance(value, bool):
                flags.append((flag_of(name) if value else _NEGATED[name], None))
            else:
                flags.append((flag_of(name), _TYPED_MARKS.get(value, str(value))))
        if not self.graph.uniform and given.order is None and not given.mixed:
            flags.append(("--mixed", None))
        return flags

    @property
    def meaning(self) -> tuple[object, ...]:
        """The same for readings that give the same hypergraph."""
        graph = self.graph
        weights = None if graph.weights is None else graph.weights.tobytes()
        return (
            graph.members.tobytes(),
            graph.offsets.tobytes(),
            tuple(graph.labels.tolist()),
            weights,
        )


def for_trials(options: ReadOptions) -> ReadOptions:
    """Less the options that choose among the edges, or need every one of them."""
    return replace(
        options,
        order=None,
        min_size=None,
        max_size=None,
        subsets=False,
        largest_component=False,
        names=None,
        weights_file=None,
    )


def run(
    source: Source, changes: Changes, likelihood: float, *, may_vouch: bool = True
) -> Reading | None:
    """None if the reading fails, or leaves a doubt that `--format edges` does not settle."""
    options = replace(for_trials(source.options), **changes)
    try:
        raw = parse(source.under(options))
        graph = hypergraph_of(raw, options, for_tensor=False)
    except InputError:
        return None
    if graph.order < 2:
        return None
    if not graph.doubts:
        return Reading(changes, graph, likelihood * _likeness(graph, len(raw.members)))
    if options.format is None and may_vouch:
        return run(source, {"format": "edges", **changes}, likelihood)
    return None


def _likeness(graph: Hypergraph, listed: int) -> float:
    """Labels recur, edges have several vertices, and few of those listed were repeats."""
    degrees = np.bincount(graph.members)
    share_recurring = np.count_nonzero(degrees[graph.members] > 1) / len(graph.members)
    share_of_real_edges = np.count_nonzero(graph.sizes > 1) / graph.edge_count
    share_kept = len(graph.members) / listed
    variety = 1 - 1 / (1 + min(graph.vertex_count, graph.edge_count))
    return float(np.sqrt((0.05 + share_recurring) * share_kept) * share_of_real_edges * variety)
