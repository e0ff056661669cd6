"""Values that a file gives to memberships, which may be the weights of their edges."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cest_cli.io.edges.labels import number_integers
from cest_cli.io.edges.raw import RawEdges
from cest_cli.io.source import Source
from cest_cli.model.hypergraph.incidence import Incidence
from cest_cli.runtime.arrays import Ints
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import Locator, counted
from cest_cli.runtime.reals import Reals


def edge_weights(
    values: Reals, edges: Ints, source: Source, locate: Locator, *, are_named: bool = False
) -> Reals | None:
    """Return a weight for each edge, from the value and the edge of each membership. Edges have no
    gaps.

    Unless the file names them as weights, values that differ within an edge are none, and others
    need a word from the user.
    """
    options = source.options
    doubles = values.doubles
    if options.unweighted or not len(values):
        return None
    firsts = np.full(int(edges.max()) + 1, len(edges))
    np.minimum.at(firsts, edges, np.arange(len(edges)))
    differs = values.differ_from(firsts[edges]) & ~np.isnan(doubles[firsts[edges]])
    if differs.any() and (options.weighted or are_named):
        raise InputError(
            f"{locate(int(differs.argmax()))}: this edge had another weight before. Give each edge "
            f"one weight, or pass {option('--unweighted')} to leave them out."
        )
    if not differs.any() and (options.weighted or are_named):
        return values[firsts]
    if not differs.any() and doubles.min() < doubles.max() and not options.weights_file:
        source.doubt(
            f"each edge has one value, such as {doubles.max():g} at "
            f"{locate(int(doubles.argmax()))}. If those are its weights, pass "
            f"{option('--weighted')}. If not, pass {option('--unweighted')}."
        )
    elif others := np.count_nonzero(doubles != 1):
        reason = ": they differ within an edge" if differs.any() else ""
        source.notes.append(f"Ignored {counted(int(others), 'value')} of memberships{reason}.")
    return None


def from_entries(
    rows: Ints,
    columns: Ints,
    values: Reals,
    shape: tuple[int, int],
    source: Source,
    *,
    is_meant: bool = False,
) -> RawEdges:
    """Read a matrix. Each column is an edge, whose vertices are the rows with a nonzero entry.

    With `is_meant`, the file says that it is an incidence matrix.
    """
    kept = np.flatnonzero(values.doubles)
    rows, columns, values = rows[kept], columns[kept], values[kept]

    def locate(entry: int) -> str:
        return f"row {rows[entry]}, column {columns[entry]}"

    if not (is_finite := np.isfinite(values.doubles)).all():
        entry = int(is_finite.argmin())
        raise InputError(
            f"{locate(entry)}: the entry is {values.doubles[entry]}. Mark each membership with 1."
        )
    is_meant = is_meant or source.options.format is not None
    if not is_meant and shape[0] == shape[1] and _is_symmetric(rows, columns):
        source.doubt(
            f"the matrix is symmetric in its pattern. If its {shape[1]:,} columns are edges, pass "
            f"{option('--format', 'incidence')}. For a graph's adjacency matrix, save it as a "
            "'symmetric' .mtx, or list its edges."
        )
    edges, used = number_integers(columns)
    if empty := shape[1] - len(used):
        source.notes.append(f"Dropped {counted(empty, 'empty column')}.")
    order, offsets = Incidence.of(edges, len(used))
    return RawEdges(
        rows[order],
        offsets,
        weights=edge_weights(values, edges, source, locate),
        locate=lambda edge: f"column {used[edge]}",
        declared_vertices=shape[0],
        edge_numbers=used,
    )


def _is_symmetric(rows: Ints, columns: Ints) -> bool:
    if not len(rows) or not np.array_equal(np.sort(rows), np.sort(columns)):
        return False  # That is far cheaper than sorting pairs.
    entries: NDArray[Any] = np.array([rows, columns])
    mirrored = entries[::-1]
    return np.array_equal(entries[:, np.lexsort(entries)], mirrored[:, np.lexsort(mirrored)])
