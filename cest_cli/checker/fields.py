"""Reading the fields of a certificate, trusting none."""

import re
from fractions import Fraction
from typing import Any

from .failures import Malformed

MAX_BITS = 4096
"""A whole number may have this many bits."""
LONGEST_QUOTE = 40

_FRACTION = re.compile(r"-?[0-9]{1,2000}(/(?!0+$)[0-9]{1,2001}|\.[0-9]{1,2000})?")
_KINDS = {
    dict: "an object",
    list: "a list",
    str: "a string",
    int: "a whole number",
    bool: "true or false",
}


def field(record: Any, name: str, kind: type) -> Any:
    if not isinstance(record, dict) or type(record.get(name)) is not kind:
        raise Malformed(f"'{name}' is missing, or is not {_KINDS[kind]}")
    return record[name]


def word(record: Any, name: str, *choices: str) -> str:
    if field(record, name, str) not in choices:
        raise Malformed(f"'{name}' must be one of: {', '.join(choices)}")
    return record[name]


def count(record: Any, name: str, most: int) -> int:
    if not 0 <= field(record, name, int) <= most:
        raise Malformed(f"'{name}' must be from 0 to {most}")
    return record[name]


def number(record: dict[str, Any], name: str, least: float, most: float) -> Fraction:
    """Return the exact value of a double."""
    if type(record.get(name)) not in (int, float) or not least <= record[name] <= most:
        raise Malformed(f"'{name}' must be a number from {least:g} to {most:g}")
    return Fraction(float(record[name]))


def fraction(record: dict[str, Any], name: str) -> Fraction:
    return _fraction(record.get(name), name)


def fractions(values: Any, name: str) -> list[Fraction]:
    if type(values) is not list:
        raise Malformed(f"'{name}' must hold lists of fractions")
    return [_fraction(value, name) for value in values]


def _fraction(value: Any, name: str) -> Fraction:
    if _is_whole(value) or (type(value) is str and _FRACTION.fullmatch(value)):
        return Fraction(value)
    raise Malformed(f"'{name}' must be a fraction in quotes, such as \"-7/4\"")


def integers(values: Any, name: str, length: int | None = None) -> list[int]:
    if type(values) is not list or not {*map(type, values)} <= {int}:
        raise Malformed(f"'{name}' must hold lists of whole numbers")
    if length is not None and len(values) != length:
        raise Malformed(f"a list in '{name}' has {len(values)} numbers in place of {length}")
    if bits_of(values) > MAX_BITS:
        raise Malformed(f"a number in '{name}' has more than {MAX_BITS} bits")
    return values


def positions(values: Any, name: str, size: int) -> tuple[int, ...]:
    if not integers(values, name) or not 0 <= min(values) <= max(values) < size:
        raise Malformed(f"'{name}' must hold positions in the part's 'vertices', from 0")
    return tuple(sorted(values))


def labels(record: Any) -> list[int | str]:
    return distinct_labels(field(record, "vertices", list), "vertices")


def distinct_labels(values: Any, name: str) -> list[int | str]:
    are_labels = type(values) is list and all(type(v) is str or _is_whole(v) for v in values)
    if not are_labels or len({*map(str, values)}) < len(values):
        raise Malformed(f"'{name}' must be distinct labels, each a whole number or a string")
    return values


def bits_of(values: list[int]) -> int:
    """Return the length in bits of the longest number."""
    return max(max(values), -min(values)).bit_length() if values else 0


def quoted(label: object) -> str:
    """Cut short, and with control characters spelled out."""
    return repr(str(label)[:LONGEST_QUOTE])


def _is_whole(value: Any) -> bool:
    return type(value) is int and value.bit_length() <= MAX_BITS
