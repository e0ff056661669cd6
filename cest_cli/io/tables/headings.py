"""The headings that have a meaning, and the four kinds of header that are understood."""

import re
from collections import defaultdict
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple


class Role(Enum):
    """Each role's value matches a heading in lower case, less its blanks and punctuation."""

    NODE = r"(node|vertex|member)s?(id|uid|name|label)?|vertices"
    EDGE = r"(hyper)?(edge|net|simplex|group)s?(id|uid|name|label)?"
    END = r"(source|target|src|dst|dest|destination|from|to|head|tail)(node)?(id)?"
    WEIGHT = r"((hyper)?edge|cell)?(weights?|wt)"
    INDEX = r"|index|id|row|rowid|unnamed0"
    DETAIL = (
        r"time(stamp|set)?|date|year|type|label|category|comments?|notes?|remarks?|description|size"
        r"|price|(misc)?properties|attrs"
    )
    AMOUNT = r"count|value|score|freq(uency)?|amount|quantity|rating|strength|cost|capacity"
    """Such a column holds no vertices, but may hold the weights."""


_ORDINALS = "first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth"
_NUMBERED = re.compile(r"([^\W\d_][^0-9]*?)[ _.-]?([0-9]{1,3})([^0-9]*)")
_LETTERED = re.compile(r"([^\W\d_]{3,})(?:[ _.]([A-Za-z])|(?<=[a-z])([A-Z]))")
_ORDINAL = re.compile(f"(.*?)({'|'.join(_ORDINALS)})(.*)")


class Meaning(NamedTuple):
    """What a header says of its columns, which count from 0."""

    vertices: list[int]
    edge: int | None
    weight: int | None
    amounts: list[int]
    is_understood: bool
    is_series: bool = False
    has_ends: bool = False


def role_of(name: str) -> Role | None:
    key = re.sub(r"[\W_]", "", name.casefold())
    return next((role for role in Role if re.fullmatch(role.value, key)), None)


def counter_of(name: str) -> tuple[str, int] | None:
    """Return the stem and the number of a name such as `v3`, `Gene C` or `third author`."""
    if numbered := _NUMBERED.fullmatch(name.casefold()):
        return f"{numbered[1]}#{numbered[3]}", int(numbered[2])
    if lettered := _LETTERED.fullmatch(name):
        return f"{lettered[1].casefold()}@", ord((lettered[2] or lettered[3]).lower()) - ord(
            "a"
        ) + 1
    if ordinal := _ORDINAL.fullmatch(name.casefold()):
        return f"{ordinal[1]}#th{ordinal[3]}", _ORDINALS.index(ordinal[2]) + 1
    return None


def series_in(names: Sequence[str]) -> list[int]:
    """Return the columns of the longest series: names that differ only in a count from 0 or 1."""
    by_stem = defaultdict[str, dict[int, int]](dict)
    for column, name in enumerate(names):
        if counter := counter_of(name):
            by_stem[counter[0]][column] = counter[1]
    series = [list(counts) for counts in by_stem.values() if counts_up(list(counts.values()))]
    return max(series, key=len, default=[])


def counts_up(numbers: Sequence[int]) -> bool:
    first = numbers[0] if len(numbers) > 1 else None
    return first in (0, 1) and list(numbers) == list(range(numbers[0], numbers[0] + len(numbers)))


def are_pandas_numbers(names: Sequence[str]) -> bool:
    return len(names) > 1 and list(names) == list(map(str, range(len(names))))


def _are_letters(names: Sequence[str]) -> bool:
    """Tell whether the names are letters in a row, as a, b, c and i, j, k are.

    The w of u, v, w is as often a weight as a vertex.
    """
    text = "".join(names).casefold()
    is_run = len(text) == len(names) > 1 and text in "abcdefghijklmnopqrstuvwxyz"
    return is_run and not text.endswith("w")


def meaning_of(
    names: Sequence[str], *, weighted: bool, is_header: bool, lists: Sequence[int] = ()
) -> Meaning:
    """Return what the headings mean.

    `lists` are the columns of lists. Letters are a series only in what surely is a header.
    """
    roles = list(map(role_of, names))
    amounts = [column for column, role in enumerate(roles) if role is Role.AMOUNT]
    weight = next((column for column, role in enumerate(roles) if role is Role.WEIGHT), None)
    is_weight_named = weight is not None
    if weight is None and weighted:
        is_last_free = roles[-1] not in (Role.END, Role.NODE, Role.EDGE)
        is_last_free &= len(names) - 1 not in (*series_in(names), *lists)
        weight = amounts[-1] if amounts else len(names) - 1 if is_last_free else None
    has_ends = roles.count(Role.END) == 2
    rest = [
        column
        for column, role in enumerate(roles)
        if column != weight
        and role not in (Role.DETAIL, Role.AMOUNT)
        and not (role is Role.INDEX and (column == 0 or not names[column] or has_ends))
    ]
    meaning = Meaning(rest, None, weight, [] if weight is not None else amounts, True)
    edges = [column for column in rest if roles[column] is Role.EDGE]
    if len(edges) == 1 and len(rest) == 2 and not lists:
        return meaning._replace(vertices=[c for c in rest if c not in edges], edge=edges[0])
    rest = [column for column in rest if column not in edges[:1] or column > 0]
    meaning = meaning._replace(vertices=rest)
    own = [names[column] for column in rest]
    ends = [column for column in rest if roles[column] is Role.END]
    if len(ends) == 2 == len(rest):
        return meaning._replace(has_ends=True)
    if 1 < len(rest) == len(series_in(own)):
        return meaning._replace(is_series=not is_weight_named)
    if len(lists) == 1:
        may_weigh = [c for c in rest if names[c].casefold() == "w"]
        return meaning._replace(vertices=list(lists), amounts=meaning.amounts + may_weigh)
    is_plain = is_header and (_are_letters(own) or are_pandas_numbers(own))
    has_others = has_ends or bool(series_in(own)) or any(column in rest for column in edges)
    return meaning._replace(is_understood=is_plain or (is_weight_named and not has_others))
