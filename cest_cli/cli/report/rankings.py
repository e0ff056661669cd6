"""Rankings as tables, which fit in 80 columns."""

import textwrap
from collections.abc import Iterator, Sequence

from rich.cells import cell_len

from cest_cli.cli.report.hypergraph import headline_of
from cest_cli.cli.report.layout import GAP, abridged, abridged_apart, cut_short, table
from cest_cli.cli.report.numbers import value_text
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.runtime.phrases import counted, joined, printable, shortened
from cest_cli.runtime.words import Json, Status
from cest_cli.tasks.ranking.ranks import Ranking, Rankings

WIDTH = 80
LEAST_LABEL = 24
"""A label gets at least this many columns.

Rather than cut labels shorter, the centralities go into several tables.
"""
LONGEST_TITLE = 20
"""A centrality's title gets at most this many columns."""

Column = list[str]
"""A column has its heading, and then its cells."""


def name_of(rankings: Rankings, index: int) -> str:
    item = rankings.items[index]
    return printable(joined(item) if isinstance(item, tuple) else item)


def places(ranking: Ranking, chosen: list[int]) -> list[str]:
    pairs = zip(ranking.ranks[chosen], ranking.ties[chosen], strict=True)
    return [f"{rank}=" if ties > 1 else str(rank) for rank, ties in pairs]


def text(rankings: Rankings, record: Json, graph: Hypergraph, top: int) -> str:
    sections = [_headline(record, graph), _scores(rankings, top), _eigenvalues(rankings)]
    if len(rankings.rankings) > 1:
        sections.append(_correlations(rankings))
    if path := record["scores_file"]:
        opening = "Scores written to "
        sections.append(opening + abridged(printable(path), WIDTH - len(opening)))
    return "\n\n".join(filter(None, sections))


def bare(rankings: Rankings, top: int) -> str:
    """Return a name and its scores on each line, with tabs between."""
    return "\n".join(
        "\t".join([name_of(rankings, i), *(repr(float(r.scores[i])) for r in rankings.rankings)])
        for i in rankings[0].top(top).tolist()
    )


def _headline(record: Json, graph: Hypergraph) -> str:
    first, second = headline_of(record, graph).split("\n")
    lines = [first]
    if cell_len(first) > WIDTH:
        file, _, counts = first.rpartition(": ")
        lines = [abridged(f"{file}:", WIDTH), *textwrap.wrap(counts, WIDTH)]
    return "\n".join([*lines, cut_short(second, WIDTH)])


def _scores(rankings: Rankings, top: int) -> str:
    """Return the table of scores, whose rows are the best under the first centrality."""
    every = rankings.rankings
    chosen = rankings[0].top(top).tolist()
    labels = [[rankings.noun, *(name_of(rankings, index) for index in chosen)]]
    if rankings.names is not None:
        labels.insert(0, ["name", *(printable(rankings.names[index]) for index in chosen)])
    lines = [_tables(labels, [_columns_of(ranking, chosen) for ranking in every])]
    if hidden := len(rankings.items) - len(chosen):
        more = counted(hidden, f"more {rankings.noun}")
        lines.append(f"{more} not shown. --top shows more, and -o writes them all.")
    if any((ranking.ties[chosen] > 1).any() for ranking in every):
        lines.append("= marks a shared rank, for scores that agree to about 9 digits.")
    return "\n".join(lines)


def _columns_of(ranking: Ranking, chosen: list[int]) -> list[Column]:
    scores = [f"{score:#.6g}" if score else "0" for score in ranking.scores[chosen]]
    ranks = [place if place.endswith("=") else f"{place} " for place in places(ranking, chosen)]
    return [[_title(ranking), *scores], ["rank ", *ranks]]


def _eigenvalues(rankings: Rankings) -> str:
    rows = [
        (_title(r), value_text(r.eigenvalue, r.status, r._bounds and r._bounds._asdict()), r.status)
        for r in rankings.rankings
        if r.eigenvalue is not None
    ]
    lines = [table(["by", "eigenvalue", "status"], rows, left={0, 2})] if rows else []
    if any(r.by == "Z" and r.status is Status.BEST_FOUND for r in rankings.rankings):
        lines.append("The value for Z is an eigenvalue, and not always Z max.")
    return "\n".join(lines)


def _correlations(rankings: Rankings) -> str:
    every = rankings.rankings
    cells = {pair: "none" if v is None else f"{v:.3f}" for pair, v in rankings.correlations.items()}
    columns = [[_title(a), *(cells.get((a.by, b.by), "") for b in every[1:])] for a in every[:-1]]
    return _tables([["Spearman", *map(_title, every[1:])]], [[column] for column in columns])


def _title(ranking: Ranking) -> str:
    return shortened(ranking.by, LONGEST_TITLE)


def _tables(labels: list[Column], groups: list[list[Column]]) -> str:
    """Return the labels beside as many groups of columns as fit, and again below for the others."""
    least = min(_width(labels), min(len(labels) * LEAST_LABEL, WIDTH // 2))
    panels = list(_packed(groups, WIDTH - least))
    labels = _narrowed(labels, WIDTH - max(map(_width, panels)))
    tables = []
    for panel in panels:
        headings, *rows = zip(*labels, *panel, strict=True)
        rows = [row for row in rows if any(row[len(labels) :])]
        tables.append(table(headings, rows, left=range(len(labels))))
    return "\n\n".join(tables)


def _packed(groups: list[list[Column]], room: int) -> Iterator[list[Column]]:
    panel: list[Column] = []
    for group in groups:
        if panel and _width(panel + group) > room:
            yield panel
            panel = []
        panel = panel + group
    yield panel


def _narrowed(columns: list[Column], room: int) -> list[Column]:
    """The widest give way first."""
    for width in range(min(room, _width(columns)), 0, -1):
        cut = [abridged_apart(column, width) for column in columns]
        if _width(cut) <= room:
            break
    return cut


def _width(columns: Sequence[Column]) -> int:
    """Return the width of some columns, with the gap beside each."""
    return sum(max(map(cell_len, column)) + len(GAP) for column in columns)
