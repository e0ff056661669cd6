"""Joining the rows of a long table, which has one for each membership, into edges."""

from dataclasses import replace

import numpy as np

from cest_cli.io.cell_codes import EMPTY
from cest_cli.io.edges.labels import Label, number_integers, number_names, whole_number
from cest_cli.io.edges.raw import RawEdges, by_appearance
from cest_cli.io.rows import Rows
from cest_cli.io.source import Source
from cest_cli.io.text.printing import unescape
from cest_cli.io.typed.cells import check_usable
from cest_cli.io.values import edge_weights
from cest_cli.model.hypergraph.incidence import Incidence
from cest_cli.runtime.arrays import Ints, offsets_of, spans
from cest_cli.runtime.errors import InputError


def grouped(
    raw: RawEdges, rows: Rows, keys: list[int], source: Source, *, are_weights: bool
) -> RawEdges:
    """Join raw edges, one for each row, by the cells in these columns."""
    is_new = np.zeros(len(rows), bool)  # An edge's rows mostly come in one run.
    is_new[0] = True
    for codes in map(rows.column, keys):
        is_new[1:] |= codes[1:] != codes[:-1]
    heads = np.flatnonzero(is_new)
    ranks = _ranks(rows, keys[0], heads)
    for key in keys[1:]:
        ranks = number_integers(ranks.astype(np.int64) << 32 | _ranks(rows, key, heads))[0]
    edges, firsts = by_appearance(ranks)
    firsts, runs = heads[firsts], raw.offsets[np.append(heads, len(rows))]
    weights = None
    if raw.weights is not None:
        of_row = edges[np.cumsum(is_new) - 1]
        weights = edge_weights(raw.weights, of_row, source, raw.locate, are_named=are_weights)
    members, offsets = raw.members, runs
    if len(firsts) < len(heads):
        order, starts = Incidence.of(edges, len(firsts))
        members = members[spans(runs, order)]
        offsets = offsets_of(np.diff(runs)[order])[starts]
    locate, words = raw.locate, rows.words
    named = [rows.column(key)[firsts] for key in keys]

    def edge_names() -> list[Label]:
        if len(named) == 1 and named[0].min() >= 0:
            return list(named[0].tolist())
        cells = ([unescape(words[~c]) if c < 0 else str(c) for c in key.tolist()] for key in named)
        return [" ".join(parts) for parts in zip(*cells, strict=True)]

    return replace(
        raw,
        members=members,
        offsets=offsets,
        weights=weights,
        locate=lambda edge: f"the edge that starts on {locate(int(firsts[edge]))}",
        edge_names=edge_names,
    )


def _ranks(rows: Rows, key: int, chosen: Ints) -> Ints:
    codes = rows.column(key)[chosen]
    cells = replace(rows, codes=codes, offsets=np.arange(len(codes) + 1), lines=rows.lines[chosen])
    if (missing := codes == EMPTY).any():
        raise InputError(
            f"{cells.locate(int(missing.argmax()))}: column {key + 1} does not say which edge this "
            "is. Fill it in on every row, also below merged cells."
        )
    check_usable(cells)
    # Only numbers and text beyond ASCII have two spellings.
    is_one_spelling = whole_number(rows.spell(int(codes[0]))) is None and rows.words.data.isascii()
    if is_one_spelling or not cells.has_words:
        return number_integers(codes)[0]
    members, names = cells.labels()
    return number_names(names or [])[0][members]
