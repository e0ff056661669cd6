"""Numbers as text, a whole array at a time.

A number becomes one row of a byte matrix, with NUL wherever it needs no character. Such
matrices are laid side by side, and the NULs are squeezed out at the end.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from cest_cli.arrays import Floats, Ints

Characters = NDArray[np.uint8]

CHUNK = 1 << 14
"""How many numbers to convert at once for the temporaries to stay in cache."""

_GROUP = 10_000
_SPLITTER = 2.0**27 + 1


def squeeze(*columns: Characters | bytes) -> bytes:
    """The text of these columns side by side. Bytes are repeated on every row."""
    count = next(len(column) for column in columns if not isinstance(column, bytes))
    widths = [len(c) if isinstance(c, bytes) else c.shape[1] for c in columns]
    # Copying each cell as one opaque item is several times quicker than byte by byte.
    rows = np.empty(count, [("", f"V{width}") for width in widths])
    for name, column, width in zip(rows.dtype.names or (), columns, widths, strict=True):
        rows[name] = column if isinstance(column, bytes) else column.view(f"V{width}")[:, 0]
    return rows.tobytes().replace(b"\0", b"")


@cache
def _groups() -> NDArray[np.uint32]:
    """Four characters for each of 0 … 9999: with leading zeros, then again with NULs instead."""
    values = np.arange(_GROUP, dtype=np.int32)[:, None]
    powers = np.array([1000, 100, 10, 1], np.int32)
    full = (values // powers % 10 + ord("0")).astype(np.uint8)
    return np.concatenate([full, full * (values >= powers)]).view(np.uint32).ravel()


def integer_characters(values: Ints) -> Characters:
    rest = np.abs(values.astype(np.int64, copy=False)).view(np.uint64)
    width = len(str(rest.max()))
    groups = np.empty((len(values), width // 4 + 1), np.uint32)
    for place in reversed(range(groups.shape[1])):
        higher = rest // _GROUP
        group = (rest - higher * _GROUP).view(np.int64)
        groups[:, place] = _groups().take(group + _GROUP * (higher == 0))
        rest = higher
    characters = groups.view(np.uint8)
    characters[values == 0, -1] = ord("0")
    if values.min() < 0:
        width += 1
        characters[values < 0, -width] = ord("-")
    return characters[:, -width:]


def float_characters(values: Floats) -> Characters:
    """Finite doubles with 17 significant digits, which is enough to read them back exactly."""
    digits, exponents = _decimal(np.abs(values))
    words = np.empty((len(values), 7), np.uint32)
    for place in (4, 3, 2, 1):
        higher = digits // _GROUP
        words[:, place] = _groups().take(digits - higher * _GROUP)
        digits = higher
    negative = np.signbit(values)
    leads = np.array([f"\0{sign}{digit}." for sign in "\0-" for digit in range(10)], "S4")
    words[:, 0] = leads.view(np.uint32).take(digits + 10 * negative)
    low = int(exponents.min())
    high = int(exponents.max())
    tails = [f"e{exponent:+03d}" for exponent in range(low, high + 1)]
    words[:, 5:].view("V8")[:, 0] = np.array(tails, "S8").view("V8").take(exponents - low)
    return words.view(np.uint8)[:, 1 if negative.any() else 2 : 20 + max(map(len, tails))]


def _decimal(values: Floats) -> tuple[Ints, Ints]:
    """For each value, the 17-digit d and the e for which it rounds to d × 10^(e − 16)."""
    mantissas, powers = np.frexp(values)
    low = int(powers.min())
    table = np.array([_scales(power) for power in range(low, int(powers.max()) + 1)])
    thresholds, exponents, scales, corrections = table.reshape(-1, 4).T.copy()
    entries = 2 * (powers - low).astype(np.intp)
    entries += mantissas >= thresholds.take(entries)
    scale = scales.take(entries)

    # Dekker's product: `rounded + error` is mantissa × scale exactly.
    rounded = mantissas * scale
    a, a_tail = _halves(mantissas)
    b, b_tail = _halves(scale)
    error = ((a * b - rounded) + a * b_tail + a_tail * b) + a_tail * b_tail
    error += mantissas * corrections.take(entries)
    digits = rounded.astype(np.int64) + np.rint(error).astype(np.int64)
    np.minimum(digits, 10**17 - 1, out=digits)
    return digits, exponents.astype(np.int64).take(entries) * (digits > 0)


def _halves(values: Floats) -> tuple[Floats, Floats]:
    """Two doubles of 26 bits each that add up to each value."""
    stretched = values * _SPLITTER
    head = stretched - (stretched - values)
    return head, values - head


@cache
def _scales(power: int) -> list[tuple[float, int, float, float]]:
    """How to turn the mantissa of a double in [2^(power−1), 2^power) into 17 digits.

    A power of ten may fall in that range, so there is an entry for either side of it. Each has
    the least mantissa above it, the decimal exponent, and the scale as a sum of two doubles.
    """
    from fractions import Fraction

    two = Fraction(2)
    ten = Fraction(10)
    below = math.floor((power - 1) * math.log10(2))
    threshold = math.ceil(ten ** (below + 1) / two ** (power - 53)) / 2**53
    entries = []
    for exponent in (below, below + 1):
        scale = two**power * ten ** (16 - exponent)
        entries.append((threshold, exponent, float(scale), float(scale - Fraction(float(scale)))))
    return entries
