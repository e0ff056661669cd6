"""The `pairs` format: one membership of a vertex in an edge on each line."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from cest_cli.errors import InputError
from cest_cli.files.target import Target
from cest_cli.files.text import lines
from cest_cli.files.text.rows import EMPTY
from cest_cli.formats.layout import ColumnRoles, chosen_layout, headed_table, read_layout
from cest_cli.formats.plain.objection import Objection
from cest_cli.formats.source import Source
from cest_cli.formats.tables import columns, headings, lists
from cest_cli.formats.tables.headings import Role
from cest_cli.formats.tables.kinds import Kind
from cest_cli.formats.tables.profile import Profile
from cest_cli.formats.tables.table import AS_WRITTEN, Table
from cest_cli.formats.vouching import reads_back, source_of
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.hypergraph.phrases import Doubt, counted, quoted
from cest_cli.hypergraph.raw import RawEdges
from cest_cli.messages import Message, option

_SAMPLE_ROWS = 500


def fits(source: Source) -> bool:
    rows = source.table.body
    names = source.table.names
    is_declared = headings.names_pairs(names)
    if lists.typed_columns(rows):
        return False
    if is_declared and lists.list_column(rows, names) is None:
        return True
    if not is_declared and not headings.names_edge_and_one_more(names, rows.separator):
        return False
    _, edge_column, _ = _columns(names, weighted=False)
    return rows.repeats_in(edge_column)  # Otherwise each row is a whole edge.


def read(source: Source) -> RawEdges:
    table = headed_table(source)
    node, edge, weight = _columns(table.names, source.options.weighted)
    if source.options.columns:
        return read_layout(table, chosen_layout(table, source, [edge]), source)
    rows = table.body
    used = 2 if weight is None else 3
    wrong = (rows.column(node) == EMPTY) | (rows.column(edge) == EMPTY)
    if (wrong := wrong | (rows.filled().sizes > max(used, len(table.names)))).any():
        raise InputError(
            f"{rows.locate(int(wrong.argmax()))}: expected one node and one edge. Correct the "
            f"line; or pass {option('--weighted')} if a weight follows, or "
            f"{option('--format', 'edges')} for one edge a line."
        )
    notes = [*table.notes, *_notes_on_names(table, node, edge, used, source)]
    if not source.options.format and not source.is_vouched_for:
        notes += _objections(table, node, edge)
    return read_layout(replace(table, notes=notes), ColumnRoles([edge], [node], weight), source)


def layout_as_options(source: Source) -> dict[str, str]:
    """The options that name the very columns which `read` takes."""
    names = source.table.names
    node, edge, _ = _columns(names, source.options.weighted)
    return {
        "edge_column": columns.as_text([edge], names),
        "vertex_columns": columns.as_text([node], names),
    }


def _notes_on_names(table: Table, node: int, edge: int, used: int, source: Source) -> list[str]:
    names = table.names
    notes = list[str]()
    if len(names) > max(node, edge) and not headings.names_pairs(names):
        reverse = option("--edge-column", columns.as_argument([node], names))
        note = Message(
            f"Read the column {quoted(names[node])} as nodes and {quoted(names[edge])} as edges. "
            f"For the reverse, pass {reverse}."
        )
        is_guessed = headings.role_of(names[edge]) is not Role.EDGE and not source.options.dual
        if is_guessed and _is_grouped_by(node, edge, table):
            note = Doubt(
                f"{note.template} If it is right, pass {option('--edge-column', edge + 1)}."
            )
        notes.append(note)
    if len(names) > used:
        notes.append(f"Ignored {counted(len(names) - used, 'column')} beside the node and edge.")
    return notes


def _objections(table: Table, node: int, edge: int) -> Iterator[Objection]:
    """Where the cells contradict the headings."""
    found = Profile(table.body.top(_SAMPLE_ROWS), table.names).columns
    if max(node, edge) >= len(found):
        return
    nodes, edges = found[node], found[edge]
    may_hold_lists = nodes.values is None and nodes.count > 1
    if may_hold_lists and edges.never_repeats and not table.body.repeats_in(edge):
        yield Objection(f"{edges.title} never repeats, so each edge has one vertex")
    are_alike = all(c.kind is Kind.WORD and c.shares_pool_with(nodes) for c in found)
    if are_alike and len(found) > 2:
        cause = "all the columns draw on one pool of labels, so the header may be an edge"
        yield Objection(cause, as_read={"header": True})


def _is_grouped_by(node: int, edge: int, table: Table) -> bool:
    """Whether the rows stand together by node alone. Most tables keep those of an edge together."""
    if headings.role_of(table.names[node]) is Role.NODE:
        return False
    found = Profile(table.body.top(_SAMPLE_ROWS).only_columns(sorted((node, edge)))).columns
    nodes, edges = found if node < edge else found[::-1]
    return nodes.comes_in_runs and not edges.comes_in_runs


def _columns(names: Sequence[str], weighted: bool) -> tuple[int, int, int | None]:
    """The columns of the node, the edge and the weight. Unless named, they come in that order."""
    weight = headings.weight_column(names)
    taken = {weight, *(i for i, name in enumerate(names) if not name or headings.is_detail(name))}
    free = [i for i in range(len(names) + 3) if i not in taken]
    node = min(headings.columns_of(Role.NODE, names), default=None)
    edge = min(headings.columns_of(Role.EDGE, names), default=None)
    if node is None:
        node = next(i for i in free if i != edge)
    if edge is None:
        edge = next(i for i in free if i != node)
    if weight is None and weighted:
        weight = max(len(names) - 1, node + 1, edge + 1)
    return node, edge, weight


def write(graph: Hypergraph, target: Target) -> list[str]:
    separator = target.separator
    edges = np.repeat(np.arange(graph.edge_count), graph.sizes)
    cells = {"node": lines.as_cells(graph.labels, separator)[graph.members], "edge": edges + 1}
    if graph.weights is not None:
        cells["weight"] = lines.weight_cells(graph.given_weights)[edges]
    header = (separator.join(cells) + "\n").encode()
    pieces = [header, *lines.format_columns(*cells.values(), separator=separator)]
    has_words = graph.labels.dtype == object
    is_doubted = has_words and not reads_back(source_of(b"".join(pieces)), read, graph.edge_count)
    target.write([AS_WRITTEN] if is_doubted else [], pieces)
    return lines.unwritable_notes(graph.labels)
