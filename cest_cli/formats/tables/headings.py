"""The headings that have a meaning. `docs/formats.md` promises each of the roles."""

import re
from collections.abc import Sequence
from enum import Enum
from functools import lru_cache


class Role(Enum):
    """Each value matches a heading in lower case, less its blanks and punctuation."""

    NODE = r"(node|vertex|member)s?(id|uid|name|label)?|vertices"
    EDGE = r"(hyper)?(edge|net|simplex|group)s?(id|uid|name|label)?"
    END = r"(source|target|src|dst|dest|destination|from|to|head|tail)(node)?(id)?"
    WEIGHT = r"((hyper)?edge|cell)?(weights?|wt)"
    INDEX = r"|index|id|row|rowid|unnamed0"
    DETAIL = (
        r"time(stamp)?|date|year|type|label|category|comments?|notes?|remarks?|description|size"
        r"|price|(misc)?properties|attrs"
    )
    AMOUNT = r"count|value|score|freq(uency)?|amount|quantity|rating|strength|cost|capacity"
    """It holds no vertices, but may have been meant as the weight."""


_GROUPS = re.compile(
    r"(paper|article|publication|order|basket|transaction|invoice|session|event|meeting|movie|film"
    r"|recipe|team|club|project|pathway|complex|reaction|set|post|course|document)s?(id|name|no)?"
)
_MEMBERS = re.compile(
    r"(author|product|item|actor|person|user|student|player|ingredient|gene|protein|tag|keyword"
    r"|species|drug|name|title|people|participant|word|character)s?(id|name|no)?"
)
"""These two give no column a role. They only speak for a row being a header, and rank readings."""
_TOTAL = re.compile(r"(grand|sub)?(totals?|sum)|summe|gesamt|totale|totaal")
_NUMBERED = re.compile(r"([^\W\d_]+)([0-9]{1,3})|(node|vertex|member|col|column)([a-z])")
_LETTERED = re.compile(r"([^\W\d_]{3,})[ _.][a-z]")
_COUNTER = re.compile(r"[0-9]+|(?<![^\W_])[^\W\d_](?![^\W_])")
_ORDINAL = re.compile(r"first|second|third|fourth|fifth|sixth|left|right")
_PROSE = re.compile(r"(?i:of|with|without|the|and|for|per|are)|in|is|[^\s,]+,")
_SHORT_STEMS = ("v", "n", "x", "id")


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


@lru_cache(maxsize=1024)
def role_of(name: str) -> Role | None:
    key = _key(name)
    return next((role for role in Role if re.fullmatch(role.value, key)), None)


def columns_of(role: Role, names: Sequence[str]) -> list[int]:
    return [column for column, name in enumerate(names) if role_of(name) is role]


def names_groups(name: str) -> bool:
    return bool(_GROUPS.fullmatch(_key(name)))


def is_usual(name: str) -> bool:
    """Whether the word heads a column far more often than it names a vertex."""
    return role_of(name) is not None or names_groups(name) or bool(_MEMBERS.fullmatch(_key(name)))


def is_index(name: str) -> bool:
    """Whether a first column of this name would name the rows."""
    return role_of(name) in (Role.INDEX, Role.EDGE)


def is_detail(name: str) -> bool:
    """Whether the column describes an edge, as a time does, and holds no vertex."""
    return role_of(name) in (Role.DETAIL, Role.AMOUNT)


def is_sentence(cells: Sequence[str]) -> bool:
    """Whether a row is a title such as "Edges with weights", whose words name no columns."""
    return any(map(_PROSE.fullmatch, cells))


def is_total(cell: str) -> bool:
    openings = "total ", "total:", "sum of "
    return bool(_TOTAL.fullmatch(_key(cell))) or cell.casefold().startswith(openings)


def has_ends(names: Sequence[str]) -> bool:
    return len(columns_of(Role.END, names)) == 2


def weight_column(names: Sequence[str]) -> int | None:
    for column, name in enumerate(names):
        # After v1 and v2, w is a weight. After u and v, it is a third vertex.
        if role_of(name) is Role.WEIGHT or (_key(name) == "w" and _series_stem(names[:column])):
            return column
    return None


def stem(name: str) -> str | None:
    """The `v` of `v3`, or the `gene` of `Gene B`."""
    if lettered := _LETTERED.fullmatch(name.casefold()):
        return lettered[1]
    numbered = _NUMBERED.fullmatch(_key(name))
    return (numbered[1] or numbered[3]) if numbered else None


def _series_stem(names: Sequence[str]) -> str | None:
    """The common stem of names that count up from the start, as in `v1, v2, v3`."""
    common = stem(names[0]) if names else None
    if common is None:
        return None
    keys = [_key(name) for name in names]
    places = range(len(names))
    for counters in (places, [i + 1 for i in places], "abcdefghijklmnopqrstuvwxyz"[: len(names)]):
        if keys == [f"{common}{counter}" for counter in counters]:
            return common
    return None


def pattern(name: str) -> str:
    """The same for names that differ only in a counter: `u` and `v`, or `P1 id` and `P2 id`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z]\b)", " ", name)
    if role_of(name) is Role.END:
        return "<end>"
    return _ORDINAL.sub("<ordinal>", _COUNTER.sub("#", spaced.casefold()))


def are_of_one_kind(names: Sequence[str]) -> bool:
    """Whether the names say no more than that each of these columns holds the same."""
    filled = [name for name in names if name]
    return len(set(map(pattern, filled))) <= 1 or len(named_as_vertices(filled)) == len(filled)


def counts_from_zero(names: Sequence[str]) -> bool:
    """Whether these are the names 0, 1, 2, … that pandas gives to columns."""
    return len(names) > 1 and all(name == str(column) for column, name in enumerate(names))


def names_pairs(names: Sequence[str]) -> bool:
    return len(columns_of(Role.NODE, names)) == 1 and bool(columns_of(Role.EDGE, names))


def names_edge_and_one_more(names: Sequence[str], separator: str) -> bool:
    """Whether these are names like `edge_id, gene`, whose other column must hold the nodes."""
    if separator == " " or len(columns_of(Role.EDGE, names)) != 1:  # A title, such as "Edge list".
        return False
    taken = {*columns_of(Role.EDGE, names), weight_column(names)}
    others = [n for c, n in enumerate(names) if n and c not in taken and not is_detail(n)]
    return len(others) == 1


def vertex_columns(names: Sequence[str]) -> list[int]:
    """The columns that hold vertices: those named like it, or else all with no other role."""
    weight = weight_column(names)
    columns = [
        column
        for column, name in enumerate(names)
        if column != weight and not is_detail(name) and not (column == 0 and is_index(name))
    ]
    return named_as_vertices(names) or columns


def named_as_vertices(names: Sequence[str]) -> list[int]:
    """The columns of a pair like `source, target` or a series like `v1, v2, v3`."""
    if has_ends(names):
        return columns_of(Role.END, names)
    numbered = [column for column, name in enumerate(names) if stem(name)]
    common = _series_stem([names[column] for column in numbered])
    is_usual = common is not None and (len(common) > 2 or common in _SHORT_STEMS)
    return numbered if is_usual and len(numbered) > 1 else []


def are_familiar(names: Sequence[str]) -> bool:
    """Whether people would take this row for a header without seeing the rows below."""
    if names_pairs(names) or named_as_vertices(names):
        return True
    vertices = [names[column] for column in vertex_columns(names)]
    return len(vertices) < len(names) and counts_from_zero(vertices)
