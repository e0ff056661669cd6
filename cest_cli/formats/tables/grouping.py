"""Long tables, in which the rows with the same key are one edge."""

from collections.abc import Sequence

import numpy as np

from cest_cli.arrays import Ints, offsets_of, spans
from cest_cli.errors import InputError
from cest_cli.files.cells import check_usable
from cest_cli.files.text.lines import unescape
from cest_cli.files.text.rows import EMPTY, Rows
from cest_cli.hypergraph.incidence import Incidence
from cest_cli.hypergraph.labels import Label, number_integers, number_names, whole_number
from cest_cli.hypergraph.raw import RawEdges, by_appearance
from cest_cli.messages import option
from cest_cli.reals import Reals


def grouped(raw: RawEdges, rows: Rows, keys: Sequence[int]) -> RawEdges:
    """Join raw edges, one for each row, by the cells in these columns."""
    edges, firsts = number_edges(rows, keys)
    weights = raw.weights
    if weights is not None and (row := first_disagreement(weights, edges, firsts)) is not None:
        raise InputError(
            f"{rows.locate(row)}: this edge had another weight before. Give each edge one weight. "
            f"To ignore weights that belong to the rows, pass {option('--format', 'pairs')} "
            f"without {option('--weighted')}."
        )
    members, offsets = raw.members, raw.offsets[np.append(firsts, len(rows))]
    if (edges[1:] < edges[:-1]).any():
        order, starts = Incidence.of(edges, len(firsts))
        members = members[spans(raw.offsets, order)]
        offsets = offsets_of(np.diff(raw.offsets)[order])[starts]
    unit, lines, words = rows.unit, rows.lines[firsts], rows.words
    codes = [rows.column(key)[firsts] for key in keys]

    def edge_names() -> list[Label]:
        if len(codes) == 1 and codes[0].min() >= 0:
            return list(codes[0].tolist())
        cells = ([unescape(words[~c]) if c < 0 else str(c) for c in key.tolist()] for key in codes)
        return [" ".join(parts) for parts in zip(*cells, strict=True)]

    return RawEdges(
        members,
        offsets,
        raw.names,
        None if weights is None else weights[firsts],
        locate=lambda edge: f"the edge that starts on {unit} {lines[edge]}",
        notes=raw.notes,
        edge_names=edge_names,
    )


def number_edges(rows: Rows, keys: Sequence[int]) -> tuple[Ints, Ints]:
    """Each row's edge, numbered in order of appearance, and the first row of each edge."""
    ranks = _ranks(rows, keys[0])
    for key in keys[1:]:
        ranks = number_integers(ranks.astype(np.int64) << 32 | _ranks(rows, key))[0]
    return by_appearance(ranks)


def _ranks(rows: Rows, key: int) -> Ints:
    codes = rows.column(key)
    check_usable(rows, codes)
    if (missing := codes == EMPTY).any():
        raise InputError(
            f"{rows.locate(int(missing.argmax()))}: column {key + 1} does not say which edge this "
            "is. Fill it in on every row, also below merged cells."
        )
    if rows.is_plain and whole_number(rows.spell(int(codes[0]))) is None:
        return number_integers(codes)[0]  # Only numbers and text beyond ASCII have two spellings.
    members, names = rows.labels(codes)
    return number_integers(members)[0] if names is None else number_names(names)[0][members]


def first_disagreement(numbers: Reals, edges: Ints, firsts: Ints) -> int | None:
    """The first row whose value is not that of its edge's first row."""
    differs = numbers.differ_from(firsts[edges]) & ~np.isnan(numbers.doubles[firsts[edges]])
    return int(differs.argmax()) if differs.any() else None
