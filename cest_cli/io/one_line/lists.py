"""Lines such as [[1,2,3],[3,4,5]], a chunk at once: tokenise, validate, and extract the edges.

Only small whole numbers are taken. Every other line is left to `single`.
"""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from cest_cli.io.formats.nauty import Bytes
from cest_cli.io.one_line.listed import Listed
from cest_cli.runtime.arrays import Flags, Ints

MOST_DIGITS = 6
"""A label has at most this many digits, so that it is below `batch.LABELS`."""


class TokenKind(IntEnum):
    OTHER = 0
    NUMBER = 1
    OPEN = 2
    CLOSE = 3
    COMMA = 4
    END = 5
    SPACE = 6


_CHARACTERS = {
    TokenKind.NUMBER: b"0123456789",
    TokenKind.OPEN: b"[({",
    TokenKind.CLOSE: b"])}",
    TokenKind.COMMA: b",",
    TokenKind.END: b"\n",
    TokenKind.SPACE: b" \t\r",
}
_MAY_FOLLOW = {
    (TokenKind.END, 0): [(TokenKind.OPEN, 1)],
    (TokenKind.OPEN, 1): [(TokenKind.OPEN, 2)],
    (TokenKind.OPEN, 2): [(TokenKind.NUMBER, 2)],
    (TokenKind.NUMBER, 2): [(TokenKind.NUMBER, 2), (TokenKind.COMMA, 2), (TokenKind.CLOSE, 1)],
    (TokenKind.COMMA, 2): [(TokenKind.NUMBER, 2)],
    (TokenKind.CLOSE, 1): [(TokenKind.COMMA, 1), (TokenKind.CLOSE, 0)],
    (TokenKind.COMMA, 1): [(TokenKind.OPEN, 2)],
    (TokenKind.CLOSE, 0): [(TokenKind.END, 0)],
}
"""The grammar. Each token stands with the depth of brackets after it, and the two are a state."""
_WRONG_DEPTH = 3
"""This stands for every depth that the grammar does not have."""
_DEPTHS = _WRONG_DEPTH + 1
_STATES = len(TokenKind) * _DEPTHS


def _state(kind: Any, depth: Any) -> Any:
    return kind * _DEPTHS + depth


def _transitions() -> Flags:
    """Tell whether the state of each column may follow that of each row."""
    allowed = np.zeros((_STATES, _STATES), bool)
    for before, followers in _MAY_FOLLOW.items():
        for after in followers:
            allowed[_state(*before), _state(*after)] = True
    return allowed


def _kinds_of_bytes() -> bytes:
    kinds = {byte: kind for kind, characters in _CHARACTERS.items() for byte in characters}
    return bytes(kinds.get(byte, TokenKind.OTHER) for byte in range(256))


_ALLOWED = _transitions()
_KINDS = _kinds_of_bytes()


class _Tokens(NamedTuple):
    kinds: Bytes
    ends: Ints
    """The token that ends each line."""
    numbers: Ints
    """The tokens that are numbers."""
    values: Ints
    """These are the values of the numbers among the tokens."""
    too_long: Ints
    """The tokens that are numbers of too many digits."""


def edges_of(data: bytes) -> Listed | None:
    """Return the edges of the lines that keep the grammar. None if there is no digit at all."""
    characters = np.frombuffer(data.translate(_KINDS), np.uint8)
    if not _is(characters, TokenKind.NUMBER).any():
        return None
    tokens = _tokenise(np.frombuffer(data, np.uint8), characters)
    listed = _extract(tokens)
    return listed.only(_validate(tokens)[listed.lines])


def _is(kinds: Bytes, kind: TokenKind) -> Flags:
    return kinds == kind.value  # NumPy would widen the array to compare it with the member itself.


def _tokenise(codes: Bytes, characters: Bytes) -> _Tokens:
    is_digit = _is(characters, TokenKind.NUMBER)
    goes_on = np.append(False, is_digit[1:] & is_digit[:-1])  # A digit after a digit.
    kinds = characters.compress(~goes_on & ~_is(characters, TokenKind.SPACE))
    numbers = np.flatnonzero(_is(kinds, TokenKind.NUMBER))

    starts = np.flatnonzero(is_digit & ~goes_on)
    values = codes.take(starts).astype(np.int32) - ord("0")
    longer = np.flatnonzero(goes_on[1:].take(starts))
    for place in range(1, MOST_DIGITS):
        values[longer] = 10 * values[longer] + codes.take(starts[longer] + place) - ord("0")
        longer = longer[goes_on.take(starts[longer] + place + 1)]
    return _Tokens(
        kinds, np.flatnonzero(_is(kinds, TokenKind.END)), numbers, values, numbers[longer]
    )


def _validate(tokens: _Tokens) -> Flags:
    """Tell whether each line keeps the grammar."""
    states = _state(tokens.kinds, _depths(tokens))
    before = np.append(np.uint16(_state(TokenKind.END, 0)), states[:-1])
    is_allowed = _ALLOWED.take(before * np.uint16(_STATES) + states)  # Quicker than two indices.
    is_good = np.ones(len(tokens.ends), bool)
    for wrong in np.flatnonzero(~is_allowed), tokens.too_long:
        is_good[np.searchsorted(tokens.ends, wrong)] = False
    return is_good


def _depths(tokens: _Tokens) -> Bytes:
    """Return the depth of brackets after each token.

    Each line starts at 0, so an open bracket does not spoil the next.
    """
    kinds, ends = tokens.kinds, tokens.ends
    steps = _is(kinds, TokenKind.OPEN).view(np.int8) - _is(kinds, TokenKind.CLOSE).view(np.int8)
    depths = np.cumsum(steps, dtype=np.int8)
    if depths[ends].any():
        left_open = np.append(np.int8(0), depths[ends[:-1]])
        depths -= np.repeat(left_open, np.diff(ends, prepend=-1))
        depths[ends] = 0
    return np.minimum(depths.view(np.uint8), _WRONG_DEPTH)  # A negative depth is then a large one.


def _extract(tokens: _Tokens) -> Listed:
    """Extract the edges. One begins at each number after a bracket, and at a bad line's first."""
    numbers = tokens.numbers
    begins_edge = _is(tokens.kinds.take(numbers - 1), TokenKind.OPEN)
    first_of_line = np.searchsorted(numbers, np.append(0, tokens.ends[:-1]))
    begins_edge[first_of_line[first_of_line < len(numbers)]] = True
    firsts = np.flatnonzero(begins_edge)
    edge_counts = np.diff(np.searchsorted(firsts, first_of_line), append=len(firsts))
    lines = np.repeat(np.arange(len(tokens.ends)), edge_counts)
    return Listed(lines, np.diff(firsts, append=len(numbers)), tokens.values)
