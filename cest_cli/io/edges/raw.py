"""Edges as a file or a caller gives them, before the rules of meaning apply."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from cest_cli.io.edges.labels import Label, intern
from cest_cli.model.hypergraph.incidence import Incidence
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.runtime.arrays import Floats, Ints, offsets_of
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import Locator, quoted
from cest_cli.runtime.reals import Reals


def by_position(edge: int) -> str:
    return f"edge {edge + 1}"


@dataclass(frozen=True)
class RawEdges:
    """Lists of vertices, which may be unsorted, repeated, empty or of any size."""

    members: Ints
    """The vertices of every edge: their integer labels, or else positions in `names`."""
    offsets: Ints
    names: Sequence[Label] | None = None
    """Labels as they were spelled. Every one occurs in `members`."""
    weights: Reals | None = None
    locate: Locator = by_position
    """Where the user can find an edge, such as "line 7"."""
    declared_vertices: int = 0
    """How many vertices the file says that there are, if it says."""
    notes: Sequence[str] = field(default_factory=tuple)
    verbatim: bool = False
    """Whether names that differ at all, as "07" and "7" do, are different vertices."""
    edge_names: Callable[[], Sequence[Label]] | None = None
    """What the file calls each edge."""
    edge_numbers: Ints | None = None
    """If they have no names and some numbers are left out, the number of each."""
    has_attributes: bool = False
    """Whether the file says more of its vertices and edges than a hypergraph keeps."""
    doubts_repeats: bool = False
    doubts_labels: bool = False
    doubts_twins: bool = False
    """Whether rules 8, 10 and 13 of `docs/formats.md` apply."""


def dual_of(members: Ints, sizes: Ints, vertex_count: int) -> tuple[Ints, Ints]:
    """Return, for each vertex in turn the numbers of the edges that hold it, from 0, and their
    offsets.
    """
    places, offsets = Incidence.of(members, vertex_count)
    return np.repeat(np.arange(len(sizes)), sizes)[places], offsets


def by_appearance(ranks: Ints) -> tuple[Ints, Ints]:
    """Renumber numbers from 0 in order of appearance, and return where each first is too."""
    starts = np.flatnonzero(np.append(len(ranks) > 0, is_new := ranks[1:] != ranks[:-1]))
    if len(starts) == ranks.max(initial=-1) + 1 > 0:  # Each number comes in one run.
        return np.append(0, np.cumsum(is_new, dtype=np.int32)), starts
    firsts = np.full(int(ranks.max(initial=-1)) + 1, len(ranks))
    np.minimum.at(firsts, ranks, np.arange(len(ranks)))
    is_first = np.zeros(len(ranks), bool)
    is_first[firsts] = True
    return (np.cumsum(is_first) - 1)[firsts].take(ranks), np.flatnonzero(is_first)


def as_raw(graph: Hypergraph) -> RawEdges:
    """Return a hypergraph's edges as if they had just been read, with their names and notes."""
    are_names = graph.labels.dtype == object
    return RawEdges(
        members=graph.members.copy() if are_names else graph.labels[graph.members],
        offsets=graph.offsets,
        names=graph.labels.tolist() if are_names else None,
        weights=None if graph.weights is None else graph.given_weights,
        notes=graph.notes,
        verbatim=True,
        edge_names=None if (names := graph.edge_names) is None else names.copy,
    )


def from_lists(edges: Collection[Collection[object]]) -> RawEdges:
    members, names = intern(chain.from_iterable(edges))
    return RawEdges(members, offsets_of(np.array([len(edge) for edge in edges], np.int64)), names)


def from_array(values: NDArray[np.generic], offsets: Ints) -> RawEdges:
    """Return edges from a flat array of labels of any type."""
    if values.dtype.kind == "f":
        _check_whole(values.astype(np.float64, copy=False), offsets)
    elif values.dtype.kind not in "iuUSO":
        raise InputError(f"vertices must be whole numbers or text, not {values.dtype.name}.")
    if values.dtype.kind == "i":
        return RawEdges(np.asarray(values, np.dtype(values.dtype.name)), offsets)
    if values.dtype.kind in "uf" and np.abs(values).max(initial=0).item() < 2**63:
        return RawEdges(values.astype(np.int64), offsets)
    members, names = intern(values.tolist())
    return RawEdges(members, offsets, names)


def _check_whole(values: Floats, offsets: Ints) -> None:
    with np.errstate(invalid="ignore"):
        wrong = np.flatnonzero(~np.isfinite(values) | (values != np.floor(values)))
    if not len(wrong):
        return
    edge = int(np.searchsorted(offsets, wrong[0], "right")) - 1
    is_weight = np.isfinite(values[wrong[0]]) and wrong[0] == offsets[edge + 1] - 1
    fix = "Correct it."
    if is_weight:
        fix = f"If the last column holds weights, pass {option('--weighted')}."
    raise InputError(
        f"{by_position(edge)}: the vertex {quoted(values[wrong[0]])} is not a whole number. {fix}"
    )
