"""One line in any notation. This is the definition, which `bulk` must agree with."""

import re
from collections import defaultdict
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from cest_cli.io.edges import doubts
from cest_cli.io.edges.build import build
from cest_cli.io.edges.labels import number_names
from cest_cli.io.edges.raw import RawEdges, dual_of, from_lists
from cest_cli.io.formats import flagmatic, nauty
from cest_cli.io.options import ReadOptions
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.hypergraph.size_rules import check_order
from cest_cli.runtime.errors import InputError, UsageError
from cest_cli.runtime.messages import flag_of, option
from cest_cli.runtime.phrases import quoted
from cest_cli.runtime.reals import Reals

Edges = list[list[Any]]

_OBEYED = (
    "order", "mixed", "subsets", "weighted", "duplicates", "largest_component", "encoding",
    "header", "dual", "ignore_case", "strict", "min_size", "max_size", "unweighted",
)  # fmt: skip
_SKIPPED = re.compile(rb"(#.*|>[AZ] .*)?")
"""This matches blank lines, comments, and what nauty says about its run."""
_HEADER = re.compile(rb"^>>(graph|sparse)6<<")
_NAUTY = re.compile(rb":.*|[?-~]+")
_WHOLE = r"[+-]?[0-9]{1,18}"
_DECIMAL = r"[+-]?([0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=[eE]))([eE][+-]?[0-9]+)?"
_ITEM = r"""(?:"[^"\\]*"|'[^'\\]*'|[\w.+-]+)"""
_EDGE = rf"[\[({{]\s*(?:{_ITEM}(?:\s*,\s*{_ITEM}|\s+{_ITEM})*\s*,?\s*)?[\])}}]"
_LIST = re.compile(rf"[\[({{]\s*(?:{_EDGE}(?:\s*,\s*{_EDGE})*\s*,?\s*)?[\])}}]")


@dataclass(frozen=True)
class Notation:
    """How to read every line."""

    options: ReadOptions
    bipartite: int | None

    def __post_init__(self) -> None:
        for field in fields(self.options):
            value = getattr(self.options, field.name)
            if (
                field.name not in _OBEYED
                and value != field.default
                and (field.name, value) != ("format", "edges")
            ):
                raise UsageError(
                    f"{option(flag_of(field.name))} is for a file that holds one hypergraph. "
                    "A scan takes one a line, and tells each line's form by itself. Leave it out."
                )
        if self.bipartite is not None and not (type(self.bipartite) is int and self.bipartite > 0):
            raise UsageError(
                f"{option('--bipartite')} is {self.bipartite!r}. It must be a count of vertices."
            )
        if self.options.weighted and self.options.dual:
            raise UsageError(
                f"{option('--dual')} has no weights for its edges. Leave out "
                f"{option('--weighted')}."
            )

    @property
    def refuses_repeats(self) -> bool:
        """Whether rule 8 of `docs/formats.md` applies to each line."""
        return self.options.strict and self.options.format is None

    def edges(self, line: bytes) -> Edges | None:
        """Return a line's edges as they are listed.

        None if the line holds no hypergraph, and [] for an empty graph.
        """
        return self.parse(line)[1]

    def parse(self, line: bytes) -> tuple[int, Edges | None]:
        """Return the number of vertices if the line gives one, and the edges."""
        if _SKIPPED.fullmatch(line := _bare(line)):
            return 0, None
        text = line.decode(errors="surrogateescape")
        if _NAUTY.fullmatch(line) and line not in (b"[]", b"{}", b"[[]]"):
            size, pairs = nauty.decode(line)
            edges = pairs if self.bipartite is None else self._neighbourhoods(size, pairs)
        elif self.bipartite is not None:
            raise InputError(
                f"{quoted(text)} is not graph6 or sparse6, which {option('--bipartite')} needs."
            )
        elif string := flagmatic.STRING.fullmatch(text):
            size = int(string[1])
            edges = flagmatic.edges_of(string, self.options.order)
        else:
            return 0, self._listed(text)
        if self.options.weighted:
            raise InputError(f"this form has no weights. Leave out {option('--weighted')}.")
        return self.bipartite or size, edges

    def hypergraph(self, line: bytes) -> Hypergraph:
        options = self.options
        edges = self.edges(line) or []
        weights = None
        if options.weighted:
            weights = None if options.unweighted else Reals.of([edge[-1] for edge in edges])
            edges = [edge[:-1] for edge in edges]
        raw = replace(from_lists(edges), weights=weights, verbatim=True)
        if self.refuses_repeats and has_repeated_vertex(edges):
            sizes = np.array([len(set(edge)) for edge in edges])
            if cause := doubts.about_repeats(raw, sizes):
                raise InputError(f"{cause} {doubts.AS_WRITTEN}")
        graph = build(_dual(raw) if options.dual else raw, **options.rules_of_meaning)
        check_order(graph)
        return graph

    def _neighbourhoods(self, size: int, pairs: Edges) -> Edges:
        assert self.bipartite is not None
        if size <= self.bipartite:
            raise InputError(
                f"the graph has {size} vertices, which leaves no edges with "
                f"{option('--bipartite', self.bipartite)}. Give the size of its first class."
            )
        edges = defaultdict[int, list[int]](list)
        for vertex, edge in pairs:
            if not vertex < self.bipartite <= edge:
                raise InputError(
                    f"the graph joins {vertex} and {edge}, which lie on one side with "
                    f"{option('--bipartite', self.bipartite)}. Give the size of its first class."
                )
            edges[edge].append(vertex)
        return [edges[edge] for edge in sorted(edges)]

    def _listed(self, text: str) -> Edges:
        if not text.replace("\t", " ").isprintable():
            raise InputError(
                f"this is not UTF-8 text. Correct it, or name another with {option('--encoding')}."
            )
        if not _LIST.fullmatch(text):
            raise InputError(
                f"{quoted(text)} is no hypergraph. Give a list of edges such as [[1,2,3],[3,4,5]], "
                "a Flagmatic string, graph6 or sparse6."
            )
        if re.fullmatch(r"\[\s*\]", text):
            return []
        edges: Edges = [re.findall(_ITEM, edge) for edge in re.findall(_EDGE, text[1:-1])]
        if not any(edges):
            raise InputError("there are no edges. A tensor needs at least one.")
        weights = [[_weight(edge)] if self.options.weighted else [] for edge in edges]
        if all(re.fullmatch(_WHOLE, item) for edge in edges for item in edge):
            return [[*map(int, edge), *w] for edge, w in zip(edges, weights, strict=True)]
        return [[*map(self._name, edge), *w] for edge, w in zip(edges, weights, strict=True)]

    def _name(self, item: str) -> str:
        if re.fullmatch(_DECIMAL, item):
            raise InputError(
                f"the vertex {item} is not a whole number. If each edge ends in its weight, pass "
                f"{option('--weighted')}."
            )
        name = item[1:-1] if item[0] in "\"'" else item
        return name.casefold() if self.options.ignore_case else name


def holds_hypergraph(line: bytes) -> bool:
    return not _SKIPPED.fullmatch(_bare(line))


def _bare(line: bytes) -> bytes:
    return _HEADER.sub(b"", line.strip())


def has_repeated_vertex(edges: Edges) -> bool:
    return any(len(set(edge)) < len(edge) for edge in edges)


def _dual(raw: RawEdges) -> RawEdges:
    """Return the dual, with its edges in the order of the old labels and its vertices from 1."""
    vertices, labels = number_names(raw.names or [], verbatim=True)
    holders, offsets = dual_of(vertices[raw.members], np.diff(raw.offsets), len(labels))
    return from_lists([np.unique(edge).tolist() for edge in np.split(holders + 1, offsets[1:-1])])


def _weight(edge: list[str]) -> str:
    try:
        weight = edge.pop().strip('"')
        float(weight)
    except (IndexError, ValueError):
        raise InputError(
            f"with {option('--weighted')}, each edge must end in a number in decimals. Correct it."
        ) from None
    return weight
