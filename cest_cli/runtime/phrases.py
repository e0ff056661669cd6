"""Pieces of the messages and notes about a user's input."""

from collections.abc import Callable, Sequence

from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import Message

Locator = Callable[[int], str]
"""A function that tells where the user can find an edge or an entry, such as "line 7"."""

_LONGEST_QUOTE = 60
_MOST_LISTED = 12


class Doubt(Message):
    """A note that the input may mean another hypergraph. It names the sign and what settles it."""


def doubt(cause: str, *, strict: bool) -> Doubt:
    """Refuse an input that may mean something else. Unless strict, return a note on it instead."""
    if strict:
        raise InputError(cause)
    return Doubt(cause[0].upper() + cause[1:])


def doubts_among(notes: Sequence[str]) -> tuple[Doubt, ...]:
    return tuple(note for note in notes if isinstance(note, Doubt))


def quoted(value: object) -> str:
    """Return the user's value in quotes, cut short, and with control characters spelled out."""
    text = str(value)
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…")


def listed(values: Sequence[object]) -> str:
    """Return the first few values, each in quotes."""
    return first_few(list(map(quoted, values[: _MOST_LISTED + 1])), _MOST_LISTED)


def first_few(texts: Sequence[str], most: int) -> str:
    """Join texts with commas between them, and an ellipsis for any beyond so many."""
    shown = ", ".join(texts[:most])
    return f"{shown}, …" if len(texts) > most else shown


def printable(value: object) -> str:
    """Return a path or another library's message, with control characters spelled out."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(value))


def shortened(value: object, longest: int) -> str:
    """Return a value, printable, and cut to so many characters."""
    text = printable(value)
    return text if len(text) <= longest else f"{text[: longest - 1]}…"


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, such as "1 edge" or "2,000 unused vertices"."""
    if count == 1:
        return f"1 {noun}"
    if noun.endswith(("vertex", "index")):
        return f"{count:,} {noun.removesuffix('ex')}ices"
    return f"{count:,} {'entries' if noun == 'entry' else noun + 's'}"


def joined(labels: Sequence[object]) -> str:
    """Return an edge on one line. Names may hold spaces, so semicolons stand between them."""
    return ("; " if isinstance(labels[0], str) else " ").join(map(str, labels))
