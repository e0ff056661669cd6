"""Which labels name the same vertex, and the order of the vertices."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from cest_cli.runtime.arrays import Flags, Ints
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.phrases import quoted

Label = int | str

NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,4})?")
MAX_DIGITS = 100
_TOO_LARGE = 10**MAX_DIGITS
_TABLE_FACTOR = 4
_SMALL_TABLE = 1024
"""Ids whose range is within these are ranked by a table, which beats sorting."""
_LONGEST_PACKED = 32
"""ASCII labels up to this length sort as a few 64-bit integers do, and far faster than as text."""


def whole_number(label: Label) -> int | None:
    """Return the integer that a label such as `07` or `7.0e0` spells, exactly, if it spells one."""
    if isinstance(label, int):
        return label
    if not NUMBER.fullmatch(label):
        return None
    value = Decimal(label)
    if value.adjusted() >= MAX_DIGITS:
        return None
    whole = int(value)
    return whole if whole == value else None


def tidy(label: Label) -> str:
    return unicodedata.normalize("NFC", str(label).strip().replace("\xa0", " "))


def as_label(value: object) -> Label:
    """Return the label that a Python object stands for."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, bytes):
        value = value.decode(errors="backslashreplace")
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, int) and not isinstance(value, bool):
        if abs(value) >= _TOO_LARGE:
            raise InputError(f"a vertex has more than {MAX_DIGITS} digits. Use shorter labels.")
        return value
    if isinstance(value, str) and value.strip():
        return value.encode(errors="backslashreplace").decode()  # Lone surrogates cannot be saved.
    raise InputError(f"{quoted(value)} cannot name a vertex. Use whole numbers or text.")


def intern(values: Iterable[object]) -> tuple[Ints, list[Label]]:
    """Return the position of each value among the distinct ones, and those as labels."""
    positions: dict[object, int] = {}
    try:
        members = [positions.setdefault(value, len(positions)) for value in values]
    except TypeError as error:
        raise InputError(f"vertices must be whole numbers or text ({error}).") from None
    return np.array(members, np.int64), [as_label(value) for value in positions]


def number_integers(ids: Ints) -> tuple[Ints, Ints]:
    """Return the rank of each id among the distinct ids, and those in ascending order."""
    if not len(ids):
        return np.empty(0, np.int32), np.empty(0, np.int64)
    low = int(ids.min())
    high = int(ids.max())
    table_size = _TABLE_FACTOR * len(ids) + _SMALL_TABLE
    if high - low >= table_size:
        distinct, ranks = np.unique(ids, return_inverse=True)
        return ranks.astype(np.int32), distinct.astype(np.int64)
    if -table_size <= low <= high < 0:  # These count from the end of a table.
        first, size = low, -low
    elif low >= 0 and high < table_size:
        first, size = 0, high + 1
    else:
        ranks, distinct = number_integers(np.subtract(ids, low, dtype=np.int64))
        return ranks, distinct + low
    used = np.zeros(size, bool)
    used[ids] = True
    distinct = np.flatnonzero(used) + first
    if len(distinct) == high - low + 1:
        return np.subtract(ids, np.int64(low), out=np.empty(len(ids), np.int32)), distinct
    return (np.cumsum(used, dtype=np.int32) - 1).take(ids), distinct


def canonical(names: Sequence[Label]) -> Sequence[Label]:
    """Return the names as integers if every one is a whole number, and otherwise all as text."""
    numbers = []
    for name in names:
        number = whole_number(name.strip() if isinstance(name, str) else name)
        if number is None:
            return _tidied(names)
        numbers.append(number)
    return numbers


def _tidied(names: Sequence[Label]) -> Sequence[str]:
    texts, text = _as_texts(names)
    if not text.isascii():
        return list(map(tidy, texts))
    has_blanks = any(blank in text for blank in " \t\n\r\v\f\x1c\x1d\x1e\x1f")
    return list(map(str.strip, texts)) if has_blanks else texts


def _as_texts(names: Sequence[Label]) -> tuple[Sequence[str], str]:
    """Return each name as text, and all of them in one, with a NUL after each."""
    texts = cast(Sequence[str], names)
    try:
        return texts, "\0".join(texts) + "\0"
    except TypeError:  # Some are numbers.
        return _as_texts(list(map(str, names)))


def number_names(names: Sequence[Label], verbatim: bool = False) -> tuple[Ints, NDArray[Any]]:
    """Return the vertex that each name stands for, and the vertices' labels in ascending order."""
    labels = names if verbatim else canonical(names)
    if all(isinstance(label, int) and -(2**63) <= label < 2**63 for label in labels):
        return number_integers(np.array(labels, np.int64))
    order, is_new = _sorting(labels)
    vertices = np.empty(len(labels), np.int32)
    vertices[order] = np.cumsum(is_new) - 1
    return vertices, np.array(labels, object)[order[is_new]]


def _sorting(labels: Sequence[Label]) -> tuple[Ints, Flags]:
    """Return the order that sorts the labels, and which of them then differ from the one before."""
    texts = cast(Sequence[str], labels)
    is_ascii = isinstance(labels[0], str) and (text := "".join(texts)).isascii()
    if is_ascii and "\0" not in text and (longest := max(map(len, texts))) <= _LONGEST_PACKED:
        width = longest // 8 + 1
        keys = np.array(texts, f"S{8 * width}").view(">u8").reshape(-1, width).T.astype(np.uint64)
        order = np.lexsort(keys[::-1])
        differs = np.diff(keys.take(order, axis=1)).any(axis=0)
    else:
        order = np.array(sorted(range(len(labels)), key=labels.__getitem__))
        ascending = np.array(labels, object)[order]
        differs = ascending[1:] != ascending[:-1]
    return order, np.append(True, differs)


def is_text(labels: NDArray[Any]) -> bool:
    return len(labels) > 0 and isinstance(labels[0], str)


def lookalikes(names: Sequence[Label]) -> tuple[str, str] | None:
    """Return two labels that differ only in case, character width or a final full stop."""
    _, text = _as_texts(names)
    if text.isascii() and ("." not in text or ".\0" not in text):
        folded = text.lower()
        if folded == text or len(set(folded.split("\0"))) > len(names):
            return None
    first: dict[str, str] = {}
    for label in sorted(map(tidy, names)):
        if (other := first.setdefault(likeness(label), label)) != label:
            return other, label
    return None


def likeness(label: str) -> str:
    return unicodedata.normalize("NFKC", label).casefold().removesuffix(".")
