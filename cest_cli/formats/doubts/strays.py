"""Signs that a layout which the options give still takes in more, or less, than the vertices."""

from collections.abc import Sequence

from cest_cli.files.text.numerals import is_number
from cest_cli.formats.options import ReadOptions
from cest_cli.formats.tables import columns, lists
from cest_cli.formats.tables.table import Table
from cest_cli.hypergraph.phrases import Doubt, quoted
from cest_cli.messages import option

_SAMPLE_ROWS, _MOST_COLUMNS = 500, 64


def about_layout(
    table: Table,
    keys: Sequence[int],
    vertices: Sequence[int],
    options: ReadOptions,
    as_written: str,
) -> list[str]:
    top = table.body.between(0, min(len(table.body), _SAMPLE_ROWS))
    cells = {
        c: list(map(top.spell, top.column(c).tolist())) for c in (*keys, *vertices[:_MOST_COLUMNS])
    }
    chosen = [column for column in vertices[:_MOST_COLUMNS] if any(cells[column])]
    if not options.split and (found := lists.find_lists([cells[column] for column in chosen])):
        listing = columns.as_argument([chosen[place] for place in found.columns], table.names)
        advice = f"{option('--vertex-columns', listing)} " * (len(found.columns) < len(chosen))
        return [
            Doubt(
                f"Read cells such as {quoted(found.example)} as one vertex each. If they are "
                f"lists, pass {advice}{option('--split', columns.as_value(found.mark))}. If not, "
                f"pass {as_written}."
            )
        ]
    if options.vertex_columns or len(chosen) < 2 or len(top) < 3:
        return []
    edges = list(zip(*(cells[key] for key in keys), strict=True))
    strays = _strays({column: cells[column] for column in chosen}, edges, options.split)
    if not 0 < len(strays) < len(chosen):
        return []
    rest = [column for column in vertices if column not in strays]
    may_weigh = strays == [vertices[-1]] and all(map(is_number, cells[strays[0]]))
    return [
        Doubt(
            f"Read column {strays[0] + 1} as vertices, though it is unlike the others. If it "
            "holds none, pass "
            f"{option('--vertex-columns', columns.as_argument(rest, table.names))}."
            + f" If it holds the edges' weights, pass {option('--weighted')}."
            * (may_weigh and not options.weighted)
            + f" If it does hold vertices, pass {as_written}."
        )
    ]


def _strays(
    cells: dict[int, list[str]], edges: Sequence[tuple[str, ...]], inner: str | None
) -> list[int]:
    """The columns that are no lists, that only describe the edge, or that are of another kind."""
    if inner and (listing := lists.columns_with(list(cells.values()), inner)):
        return [column for place, column in enumerate(cells) if place not in listing]
    if 0 < (count := len(set(edges))) < len(edges) - 1:
        fixed = [c for c in cells if len(set(zip(edges, cells[c], strict=True))) == count]
        if fixed:
            return fixed
    numeric = [column for column in cells if all(map(is_number, filter(None, cells[column])))]
    wordy = [column for column in cells if not any(map(is_number, cells[column]))]
    if len(numeric) + len(wordy) < len(cells):
        return []
    return min(numeric, wordy, key=len)
