"""A block of lines at once, in NumPy where they are in the usual forms."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from cest_cli.arrays import Flags, Ints
from cest_cli.errors import InputError
from cest_cli.formats.flagmatic import USUAL_SIZE
from cest_cli.formats.one_line import nauty
from cest_cli.formats.one_line.nauty import Bytes
from cest_cli.formats.one_line.single import Notation
from cest_cli.hypergraph.stack import LABELS, Stack, stacks_of

MOST_DIGITS = 6
OTHER, DIGIT, OPEN, CLOSE, COMMA, END, SPACE = range(7)
_BYTES = {
    DIGIT: b"0123456789",
    OPEN: b"[({",
    CLOSE: b"])}",
    COMMA: b",",
    END: b"\n",
    SPACE: b" \t\r",
}
_KINDS = bytes(sum(kind for kind, own in _BYTES.items() if byte in own) for byte in range(256))
_MAY_FOLLOW = {
    (END, 0): [(OPEN, 1)],
    (OPEN, 1): [(OPEN, 2)],
    (OPEN, 2): [(DIGIT, 2)],
    (DIGIT, 2): [(DIGIT, 2), (COMMA, 2), (CLOSE, 1)],
    (COMMA, 2): [(DIGIT, 2)],
    (CLOSE, 1): [(COMMA, 1), (CLOSE, 0)],
    (COMMA, 1): [(OPEN, 2)],
    (CLOSE, 0): [(END, 0)],
}
"""The grammar of a list of edges. Each token stands with the depth of brackets after it."""


class Listed(NamedTuple):
    """Edges as they are listed. Those of one line lie together."""

    lines: Ints
    sizes: Ints
    labels: Ints


@dataclass
class Parsed:
    """Lines count from 0 within the block."""

    ends: Ints
    stacks: list[Stack] = field(default_factory=list)
    singles: list[int] = field(default_factory=list)
    """Those to be read one by one, which include all that are bad."""
    empty: list[int] = field(default_factory=list)
    """Graphs with no edge."""
    renamed: set[int] = field(default_factory=set)
    """Those whose labels are not the ones in their stack."""
    altered: list[int] = field(default_factory=list)
    """Those that lost a repeat, an edge or a vertex in no edge."""

    def text(self, data: bytes, line: int) -> bytes:
        return data[self.ends[line - 1] + 1 if line else 0 : self.ends[line]]


def parse(data: bytes, notation: Notation, skips_first: bool) -> Parsed:
    codes = np.frombuffer(data, np.uint8)
    parsed = Parsed(np.flatnonzero(codes == ord("\n")))
    is_left = np.ones(len(parsed.ends), bool)
    parts = list[Listed]()
    is_left[0] = not skips_first
    if not notation.options.weighted:
        for part in chain(_lists(data, notation), _by_length(codes, parsed, notation)):
            part = _only(part, is_left[part.lines])
            is_left[part.lines] = False
            parts.append(part)
    parts.append(_one_by_one(data, parsed, np.flatnonzero(is_left).tolist(), notation))
    listed = Listed(*(np.concatenate(column) for column in zip(*parts, strict=True)))
    options = notation.options
    parsed.stacks, refused, altered = stacks_of(
        *(_dual(listed) if options.dual else listed),
        order=options.order,
        mixed=options.mixed,
        subsets=options.subsets,
        sum_duplicates=options.duplicates == "sum",
        largest_component=options.largest_component,
    )
    parsed.singles += refused.tolist()
    parsed.altered += altered.tolist()
    return parsed


def _only(listed: Listed, kept: Flags) -> Listed:
    if kept.all():
        return listed
    return Listed(
        listed.lines[kept], listed.sizes[kept], listed.labels[np.repeat(kept, listed.sizes)]
    )


def _lists(data: bytes, notation: Notation) -> Iterator[Listed]:
    """The lines that list edges of small whole numbers."""
    kinds = np.frombuffer(data.translate(_KINDS), np.uint8)
    if notation.bipartite is not None or not (is_digit := kinds == DIGIT).any():
        return
    is_later = np.append(False, is_digit[1:] & is_digit[:-1])
    tokens = kinds.compress(~is_later & (kinds != SPACE))
    ends = np.flatnonzero(tokens == END)
    depths = np.cumsum(
        (tokens == OPEN).view(np.int8) - (tokens == CLOSE).view(np.int8), dtype=np.int8
    )
    if depths[ends].any():  # An open bracket must not spoil the next line.
        depths -= np.repeat(np.append(0, depths[ends[:-1]]), np.diff(ends, prepend=-1)).astype(
            np.int8
        )
    states = np.where(tokens == END, END * 4, tokens * 4 + np.minimum(depths.view(np.uint8), 3))
    allowed = np.zeros(1024, bool)
    for (kind, depth), followers in _MAY_FOLLOW.items():
        allowed[[(kind * 4 + depth) * 32 + 4 * k + d for k, d in followers]] = True
    pairs = np.append(np.uint16(END * 4), states[:-1]) * np.uint16(32) + states
    is_good = np.ones(len(ends), bool)
    is_good[np.searchsorted(ends, np.flatnonzero(~allowed.take(pairs)))] = False

    codes = np.frombuffer(data, np.uint8)
    starts = np.flatnonzero(is_digit & ~is_later)
    labels = codes.take(starts).astype(np.int32) - ord("0")
    longer = np.flatnonzero(is_later[1:].take(starts))
    for place in range(1, MOST_DIGITS):
        labels[longer] = 10 * labels[longer] + codes.take(starts[longer] + place) - ord("0")
        longer = longer[is_later.take(starts[longer] + place + 1)]
    numbers = np.flatnonzero(tokens == DIGIT)
    is_good[np.searchsorted(ends, numbers[longer])] = False
    # An edge begins at each number that follows a bracket, and so does a bad line's first.
    is_first = tokens.take(numbers - 1) == OPEN
    heads = np.searchsorted(numbers, np.append(0, ends[:-1]))
    is_first[heads[heads < len(numbers)]] = True
    firsts = np.flatnonzero(is_first)
    lines = np.repeat(
        np.arange(len(ends)), np.diff(np.searchsorted(firsts, heads), append=len(firsts))
    )
    yield _only(Listed(lines, np.diff(firsts, append=len(numbers)), labels), is_good[lines])


def _by_length(codes: Bytes, parsed: Parsed, notation: Notation) -> Iterator[Listed]:
    """Lines of graph6, or Flagmatic strings, with the same length and head form a matrix."""
    starts = np.append(0, parsed.ends[:-1] + 1)
    lengths = parsed.ends - starts - (codes[parsed.ends - 1] == ord("\r"))
    heads = codes[starts]
    sizes = heads.astype(np.int64) - nauty.BIAS
    is_graph = (sizes > 1) & (sizes < nauty.LONG) & (lengths == 1 + nauty.body_length(sizes))
    is_string = (
        (heads > ord("0")) & (heads <= ord("9")) & (lengths > 2) & (notation.bipartite is None)
    )
    keys = np.where(is_graph | is_string, lengths * 256 + heads, 0)
    for key in np.unique(keys[keys > 0]).tolist():
        length, head = divmod(key, 256)
        lines = np.flatnonzero(keys == key)
        rows = codes[starts[lines, None] + np.arange(1, length)]
        if head > nauty.BIAS:
            size = head - nauty.BIAS
            listed = _graphs(size, lines, rows, notation.bipartite)
            size = notation.bipartite or size
        else:
            size = head - ord("0")
            listed = _strings(size, lines, rows, notation.options.order or USUAL_SIZE)
        is_used = np.zeros((len(parsed.ends), size), bool)
        is_used[np.repeat(listed.lines, listed.sizes), listed.labels - (head <= nauty.BIAS)] = True
        parsed.altered += np.flatnonzero(is_used.any(axis=1) & ~is_used.all(axis=1)).tolist()
        yield listed


def _graphs(size: int, lines: Ints, bodies: Bytes, bipartite: int | None) -> Listed:
    is_good: Any = (bodies - np.uint8(nauty.BIAS) <= nauty.LONG).all(axis=1)
    rows, pairs = nauty.dense_edges(size, bodies)
    if bipartite is None:
        return _only(Listed(lines[rows], np.full(len(rows), 2), pairs.ravel()), is_good[rows])
    is_good[rows[(pairs[:, 0] >= bipartite) | (pairs[:, 1] < bipartite)]] = False
    firsts = np.flatnonzero(np.diff(rows * size + pairs[:, 1], prepend=-1))
    listed = Listed(lines[rows[firsts]], np.diff(firsts, append=len(rows)), pairs[:, 0])
    return _only(listed, is_good[rows[firsts]])


def _strings(count: int, lines: Ints, rows: Bytes, size: int) -> Listed:
    if (rows.shape[1] - 1) % size:
        lines = lines[:0]
        rows = np.empty((0, 1 + size), np.uint8)
    edges = np.sort(
        (rows[:, 1:] - np.uint8(ord("0"))).reshape(len(rows), (rows.shape[1] - 1) // size, size)
    )
    is_good = (rows[:, 0] == ord(":")) & (np.diff(edges) > 0).all(axis=(1, 2))
    is_good &= ((edges > 0) & (edges <= count)).all(axis=(1, 2))
    owners = np.repeat(lines[is_good], edges.shape[1])
    return Listed(owners, np.full(len(owners), size), edges[is_good].ravel())


def _one_by_one(data: bytes, parsed: Parsed, lines: list[int], notation: Notation) -> Listed:
    owners = list[int]()
    sizes = list[int]()
    labels = list[int]()
    for line in lines:
        try:
            declared, edges = notation.parse(parsed.text(data, line))
        except InputError:
            parsed.singles.append(line)
            continue
        if edges == []:
            parsed.empty.append(line)
        elif edges and notation.options.weighted:
            parsed.singles.append(line)
        elif edges:
            own = list(chain(*edges))
            parsed.altered += [line] * (len(set(own)) < declared)
            if isinstance(own[0], str) or min(own) < 0 or max(own) >= LABELS:
                numbers = {label: number for number, label in enumerate(sorted(set(own)))}
                own = [numbers[label] for label in own]
                parsed.renamed.add(line)
            owners += [line] * len(edges)
            sizes += map(len, edges)
            labels += own
    return Listed(*(np.array(column, np.int64) for column in (owners, sizes, labels)))


def _dual(listed: Listed) -> Listed:
    """Each vertex becomes the edge of the numbers, from 1, of the edges that hold it."""
    is_head = np.diff(listed.lines, prepend=-1) != 0
    numbers = np.arange(1, len(is_head) + 1) - np.flatnonzero(is_head)[np.cumsum(is_head) - 1]
    keys = np.repeat(listed.lines, listed.sizes) * LABELS + listed.labels
    vertices, sizes = np.unique(keys, return_counts=True)
    return Listed(
        vertices // LABELS, sizes, np.repeat(numbers, listed.sizes)[keys.argsort(kind="stable")]
    )
