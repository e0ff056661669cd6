"""A chunk of lines at once, in NumPy where they are in the usual forms."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import numpy as np

from cest_cli.io.edges.batching import batches_of
from cest_cli.io.formats import nauty
from cest_cli.io.formats.flagmatic import USUAL_SIZE
from cest_cli.io.formats.nauty import Bytes
from cest_cli.io.one_line import lists
from cest_cli.io.one_line.listed import Listed
from cest_cli.io.one_line.single import Notation, has_repeated_vertex
from cest_cli.model.hypergraph.batch import LABELS, Batch
from cest_cli.runtime.arrays import Ints
from cest_cli.runtime.errors import InputError

_HEADS = 256
"""The values of a line's first byte."""


@dataclass
class Parsed:
    """In a parsed chunk, lines count from 0."""

    data: bytes
    ends: Ints
    batches: list[Batch] = field(default_factory=list)
    singles: list[int] = field(default_factory=list)
    """These lines must be read one by one, and include all that are bad."""
    empty: list[int] = field(default_factory=list)
    """These lines are graphs with no edge."""
    renamed: set[int] = field(default_factory=set)
    """The labels of these lines are not the ones in their batch."""
    altered: list[int] = field(default_factory=list)
    """These lines lost a repeat, an edge or a vertex in no edge."""
    doubted: list[int] = field(default_factory=list)
    """In these lines an edge repeats a vertex."""

    def text(self, line: int) -> bytes:
        start = self.ends[line - 1] + 1 if line else 0
        return self.data[start : self.ends[line]]


def parse(data: bytes, notation: Notation, skips_first: bool) -> Parsed:
    parsed = Parsed(data, np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n")))
    is_left = np.ones(len(parsed.ends), bool)
    is_left[0] = not skips_first
    parts = []
    for part in _in_usual_forms(parsed, notation):
        parts.append(part.only(is_left[part.lines]))
        is_left[part.lines] = False
    parts.append(_one_by_one(parsed, np.flatnonzero(is_left).tolist(), notation))

    options = notation.options
    listed = Listed.joined(parts)
    doubted = listed.lines_with_repeats()
    if notation.refuses_repeats and len(doubted):  # Each is judged for itself.
        parsed.singles += doubted.tolist()
        parsed.altered += doubted.tolist()
        listed = listed.only(~np.isin(listed.lines, doubted))
    elif not options.strict:
        parsed.doubted += doubted.tolist()
    if options.dual:
        listed = listed.dual()
    parsed.batches, refused, altered = batches_of(*listed, **options.rules_of_meaning)
    parsed.singles += refused.tolist()
    parsed.altered += altered.tolist()
    return parsed


def _in_usual_forms(parsed: Parsed, notation: Notation) -> Iterator[Listed]:
    if notation.options.weighted:
        return
    if notation.bipartite is None and (listed := lists.edges_of(parsed.data)):
        yield listed
    for head, lines, rows in _alike_lines(parsed, notation):
        if head > nauty.BIAS:
            listed = _graphs(head - nauty.BIAS, lines, rows, notation.bipartite)
            _note_unused(parsed, listed, range(notation.bipartite or head - nauty.BIAS))
        else:
            count = head - ord("0")
            listed = _strings(count, lines, rows, notation.options.order or USUAL_SIZE)
            _note_unused(parsed, listed, range(1, count + 1))
        yield listed


def _alike_lines(parsed: Parsed, notation: Notation) -> Iterator[tuple[int, Ints, Bytes]]:
    """Read as one matrix the graph6 or Flagmatic lines that have one length and one first byte.

    Returns that byte, the lines, and the matrix of their other bytes.
    """
    codes = np.frombuffer(parsed.data, np.uint8)
    starts = np.append(0, parsed.ends[:-1] + 1)
    lengths = parsed.ends - starts - (codes[parsed.ends - 1] == ord("\r"))
    heads = codes[starts]
    sizes = heads.astype(np.int64) - nauty.BIAS
    is_usual = (sizes > 1) & (sizes < nauty.LONG) & (lengths == 1 + nauty.body_length(sizes))
    if notation.bipartite is None:
        is_usual |= (heads > ord("0")) & (heads <= ord("9")) & (lengths > len("9:"))
    keys = lengths * _HEADS + heads
    for key in np.unique(keys[is_usual]).tolist():
        length, head = divmod(key, _HEADS)
        lines = np.flatnonzero(keys == key)
        yield head, lines, codes[starts[lines, None] + np.arange(1, length)]


def _note_unused(parsed: Parsed, listed: Listed, vertices: range) -> None:
    is_used = np.zeros((len(parsed.ends), len(vertices)), bool)
    is_used[np.repeat(listed.lines, listed.sizes), listed.labels - vertices.start] = True
    parsed.altered += np.flatnonzero(is_used.any(axis=1) & ~is_used.all(axis=1)).tolist()


def _graphs(size: int, lines: Ints, bodies: Bytes, bipartite: int | None) -> Listed:
    is_good: Any = (bodies - np.uint8(nauty.BIAS) <= nauty.LONG).all(axis=1)
    rows, pairs = nauty.dense_edges(size, bodies)
    if bipartite is None:
        return Listed(lines[rows], np.full(len(rows), 2), pairs.ravel()).only(is_good[rows])
    vertices, edges = pairs.T
    is_good[rows[(vertices >= bipartite) | (edges < bipartite)]] = False
    firsts = np.flatnonzero(np.diff(rows * size + edges, prepend=-1))
    listed = Listed(lines[rows[firsts]], np.diff(firsts, append=len(rows)), vertices)
    return listed.only(is_good[rows[firsts]])


def _strings(count: int, lines: Ints, rows: Bytes, size: int) -> Listed:
    """Read Flagmatic strings on so many vertices, each row from its colon on."""
    edge_count, spare = divmod(rows.shape[1] - 1, size)
    if spare:
        return Listed(lines[:0], lines[:0], lines[:0])
    edges = np.sort((rows[:, 1:] - np.uint8(ord("0"))).reshape(len(rows), edge_count, size))
    is_good = (rows[:, 0] == ord(":")) & (np.diff(edges) > 0).all(axis=(1, 2))
    is_good &= ((edges > 0) & (edges <= count)).all(axis=(1, 2))
    owners = np.repeat(lines[is_good], edge_count)
    return Listed(owners, np.full(len(owners), size), edges[is_good].ravel())


def _one_by_one(parsed: Parsed, lines: list[int], notation: Notation) -> Listed:
    owners: list[int] = []
    sizes: list[int] = []
    labels: list[int] = []
    for line in lines:
        try:
            declared, edges = notation.parse(parsed.text(line))
        except InputError:
            parsed.singles.append(line)
            continue
        if edges == []:
            parsed.empty.append(line)
        elif edges and notation.options.weighted:
            parsed.singles.append(line)
            if not notation.options.strict and has_repeated_vertex([edge[:-1] for edge in edges]):
                parsed.doubted.append(line)
        elif edges:
            own = list(chain(*edges))
            if len(set(own)) < declared:
                parsed.altered.append(line)
            if isinstance(own[0], str) or min(own) < 0 or max(own) >= LABELS:
                numbers = {label: number for number, label in enumerate(sorted(set(own)))}
                own = [numbers[label] for label in own]
                parsed.renamed.add(line)
            owners += [line] * len(edges)
            sizes += map(len, edges)
            labels += own
    return Listed(*(np.array(column, np.int64) for column in (owners, sizes, labels)))
