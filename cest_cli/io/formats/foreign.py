"""Formats that are known by their marks and not read, lest they pass for edge lists."""

import re
from typing import NamedTuple

import numpy as np

from cest_cli.io.cell_codes import EMPTY
from cest_cli.io.edges.doubts import AS_WRITTEN
from cest_cli.io.formats import nauty
from cest_cli.io.names import plain_name
from cest_cli.io.source import Source
from cest_cli.io.tables.rules import refuse
from cest_cli.io.text.brackets import has_several_lists
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option

_SNIFFED = 4096
_LIST_THE_EDGES = "Save its edges alone, one a line"
_TUPLE = rb"\([^()\n,]+,[^()\n]+\)"
_TUPLES = rb"[ \t]*" + _TUPLE + rb"([ \t,;]*" + _TUPLE + rb")+"


class _Foreign(NamedTuple):
    name: str
    mark: bytes
    """What the text begins with, below any comments."""
    advice: str = _LIST_THE_EDGES
    endings: tuple[str, ...] = ()
    """A file of such a name is in doubt, even without the mark."""


_NO_MARK = rb"(?!)"
_LIST_THE_FACES = "Save the vertex numbers of its faces alone, one face a line"
_EXPORT_A_TABLE = "Export it as CSV, with a column of authors"

# Python 3.11 may fail on a capturing group within a possessive repeat.
_FOREIGN = (
    _Foreign(
        "a mesh in Wavefront's OBJ format",
        rb"(?:(?:mtllib|usemtl|[ogs])\b.*\s+|#.*\s+)*+v([ \t]+-?[0-9.eE+-]+){3,6}[ \t]*\n\s*v[ \t]",
        _LIST_THE_FACES,
        (".obj",),
    ),
    _Foreign("a mesh in OFF", rb"(ST)?C?N?OFF\s+\d+[ \t]+\d+", _LIST_THE_FACES, (".off",)),
    _Foreign(
        "a formula in CNF",
        rb"(?=[^-]*-)((-?[1-9]\d*[ \t]+)+0[ \t]*\n\s*){4}",
        "Save each clause as its variables alone, with no signs and no final 0",
        (".cnf",),
    ),
    _Foreign("a list of each vertex's neighbours", _NO_MARK, endings=(".adjlist", ".graph")),
    _Foreign("a BibTeX library", rb"@\w+\s*\{[^\s,]*\s*[,=]\s", _EXPORT_A_TABLE, (".bib",)),
    _Foreign(
        "a file of tagged references, as in RIS or MEDLINE",
        rb"([A-Z][A-Z0-9 ]{3}- .*\n( {6}.*\n)*){3}",
        _EXPORT_A_TABLE,
        (".ris", ".nbib"),
    ),
    _Foreign(
        "a two-mode network of Pajek",
        rb"(?i)(\*network.*\s+)?\*vertices[ \t]+\d+[ \t]+\d+",
        f"Save the lines under *Edges alone, and pass {option('--edge-column', 2)} "
        f"{option('--vertex-columns', 1)}",
    ),
    _Foreign(
        "a file of sections such as *Vertices and *Hyperedges, as in Pajek",
        rb"(?i)\*(network|vertices|nodes|(hyper)?edges|arcs|matrix)\b",
    ),
    _Foreign(
        "a tensor of the Tensor Toolbox (sptensor)",
        rb"(sp|k)?tensor[ \t]*\n\s*\d",
        f"For the tensor itself, pass {option('--as-tensor')}. If it lists each edge once, delete "
        f"the four lines above the entries and pass {option('--weighted')}",
    ),
    _Foreign(
        "Hygra's AdjacencyHypergraph, or an AdjacencyGraph",
        rb"(Weighted)?Adjacency(Hyperg|G)raph\s",
    ),
    _Foreign(
        "a DIMACS problem that is no graph",
        rb"(?:c\b.*\s+)*+p[ \t]+(w?cnf|sp|max|min|asn|ocr)[ \t]+\d+[ \t]+\d",
    ),
    _Foreign(
        "an edge list of NetworkX with attributes",
        rb"(?:.*[ \t,]\{\}\n)*+.*[ \t,]\{'\w[^'\n]*': .*\}\n",
        f"Save it with write_weighted_edgelist and pass {option('--weighted')}, or with data=False",
    ),
    _Foreign("a UCINET DL file", rb"(?i)dl[\s,]+(n[rcm]?\s*=|format\b)"),
    _Foreign("a GML or DOT graph", rb'(Creator ".*\s+)?(strict )?(di)?graph\s*(\[|[^\s{]*\s*\{)'),
    _Foreign(
        "an edge list with tuples as vertices",
        _TUPLES + rb"([ \t]*\{.*\}|[ \t,;]+[0-9.]+)?[ \t]*\n\s*" + _TUPLES
        + rb"|(\w+\s*=\s*)?[\[({]\s*[\[({]\s*" + _TUPLE
        + rb"|[\[({]\s*" + _TUPLE + rb".*[\])}]\s*[\])}],?[ \t]*\n\s*[\[({]\s*\(",
        "Put each tuple in double quotes, or number the vertices",
    ),
    _Foreign(
        "program code around a list of edges, such as Hypergraph([[1, 2, 3]])",
        rb"([\w.]+\s*(:?=|<-)\s*)?(?!(\w+\.)?(array|frozenset|set|tuple|list|c)\()[A-Za-z_][\w.]*"
        rb"(\s*[(<]|\[)[^\[{\n]*[\[{]\s*([\[({]|.*[\]}]\s*[,|]\s*[\[{]|\S+\s*:)"
        rb"|[\w.]+\s*(:=\s*[\[{]|<-\s*\w+\()"
        rb"|(?s:[\w\s.=]*[\[(].*?\b(a?range|seq)\()",
        "Keep the list alone, with every vertex written out",
    ),
)  # fmt: skip
_GRAPH6 = re.compile(rb">>(graph|sparse|digraph)6<<|[:&][?-~]{2,}\n|(?P<plain>[?-~]{2,})\n")


def check(source: Source, *, may_be_table: bool) -> None:
    """Apply rule 14, and refuse the hypergraph on each line that rule 12 is about."""
    head = source.head[:_SNIFFED].encode() + b"\n"
    found = next((kind for kind in _FOREIGN if re.match(kind.mark, head)), None)
    if found is None and _is_graph6(head):
        found = _Foreign(
            "graph6 or sparse6", b"", f"{_LIST_THE_EDGES}, as nauty's listg can, or use `cest scan`"
        )
    if found is None and may_be_table and _is_patoh(source):
        found = _Foreign(
            "a PaToH hypergraph",
            b"",
            "Keep the lines of the nets alone, less any costs, or save it for hMETIS",
        )
    if found is not None:
        raise InputError(
            f"this is {found.name}, which cannot be read as a hypergraph. "
            f"{found.advice}. {AS_WRITTEN}"
        )
    for kind in _FOREIGN:
        if plain_name(source.content.name).endswith(kind.endings):
            refuse(
                source,
                f"its name is that of {kind.name}, which cannot be read. {kind.advice}.",
            )
    if source.is_bracketed and has_several_lists(source.text):
        refuse(
            source,
            "it holds several lists of edges. For a hypergraph on each line, use `cest scan`.",
        )
    if may_be_table and _is_adjacency_table(source):
        refuse(
            source,
            "its rows and columns are alike, as in a graph's adjacency table. List the "
            f"graph's edges. If each column is an edge, pass {option('--format', 'incidence')}.",
        )


def _is_adjacency_table(source: Source) -> bool:
    """Tell whether it is symmetric with zeros on its diagonal, or has its columns' names on its
    rows.
    """
    rows = source.rows
    if source.is_bracketed or not 2 < len(rows) == rows.sizes[-1]:
        return False
    if rows.is_rectangular:
        square = rows.codes.reshape(len(rows), len(rows))
        if (square == square.T).all() and not square.diagonal().any():
            return True
    names = rows.codes[: rows.offsets[1]][1 - len(rows) :]
    return np.array_equal(names, rows.column(0)[1:]) and rows.codes[0] in (EMPTY, names[0])


def _is_graph6(head: bytes) -> bool:
    """Tell whether it is graph6, whose first byte counts the vertices.

    The others hold six pairs each.
    """
    if (line := _GRAPH6.match(head)) is None or re.search(rb"[ \t,;]", head.strip()):
        return False
    if not (code := line["plain"]) or code[0] == ord("~"):
        return True
    return len(code) - 1 == nauty.body_length(code[0] - nauty.BIAS)


def _is_patoh(source: Source) -> bool:
    """Tell whether the first row is `base cells nets pins [scheme]`, and the counts match."""
    if not re.match(r"[01]([ \t]+\d+){3,5}\s*\n", source.head):
        return False
    rows = source.rows
    if rows.codes[: rows.offsets[1]].min() < 0:
        return False
    base, cells, nets, pins, scheme = [*rows.between(0, 1).filled().codes.tolist(), 0][:5]
    if not 0 < nets < len(rows) or scheme > 3 or (scheme % 2 == 0 and nets != len(rows) - 1):
        return False
    body = rows.between(1, nets + 1).filled()
    if scheme >= 2:
        body = body.without_cells(body.offsets[:-1])  # The nets' costs.
    return (
        len(body.codes) == pins > 0 and base <= body.codes.min() <= body.codes.max() < base + cells
    )
