"""Columns as options give them, by name or by number from 1, and as advice spells them."""

import re
from collections.abc import Sequence
from itertools import groupby

from cest_cli.errors import InputError
from cest_cli.formats.options import Column, ReadOptions
from cest_cli.hypergraph.labels import tidy
from cest_cli.hypergraph.phrases import counted, listed, quoted

_NUMBERS = re.compile(r"([0-9]{1,9})(-([0-9]{1,9})?)?")
_PLAIN_NAME = re.compile(r"[^\W\d][\w .()/-]*")
_MOST_NAMES = 6


def _parts(given: Sequence[Column], names: Sequence[str]) -> list[str]:
    """A comma separates columns, unless the whole is the name of one."""
    texts = map(str, given)
    return [
        p.strip() for text in texts for p in ([text] if _named(text, names) else text.split(","))
    ]


def _named(name: str, names: Sequence[str]) -> list[int]:
    exact = [column for column, other in enumerate(names) if other == name]
    key = tidy(name).casefold()
    return exact or [column for column, other in enumerate(names) if tidy(other).casefold() == key]


def uses_names(given: Sequence[Column]) -> bool:
    return not all(map(_NUMBERS.fullmatch, _parts(given, ())))


def are_named_by(given: Sequence[Column], names: Sequence[str]) -> bool:
    """Whether this row can be the header that the options refer to."""
    return all(_NUMBERS.fullmatch(part) or _named(part, names) for part in _parts(given, names))


def is_open(given: Sequence[Column]) -> bool:
    """Whether a range such as `3-` runs to the end of each row."""
    return any(re.fullmatch("[0-9]+-", part) for part in _parts(given, ()))


def resolve(
    given: Sequence[Column], names: Sequence[str], width: int, options: ReadOptions
) -> list[int]:
    """The columns from 0. Numbers are names only where one of those given is no column's number."""
    numbers = [int(p) for p in _parts(options.columns, names) if p.isascii() and p.isdigit()]
    by_name = any(not 1 <= number <= width for number in numbers)
    columns: list[int] = []
    for part in _parts(given, names):
        span, named = _NUMBERS.fullmatch(part), _named(part, names)
        if span and not (named and (by_name or span[2])):
            first = int(span[1])
            last = int(span[3] or width) if span[2] else first
            if not 1 <= first <= last <= width:
                raise InputError(
                    f"there is no column {part}: the table has {counted(width, 'column')}. "
                    "Number them from 1."
                )
            columns += range(first - 1, last)
        elif len(named) == 1:
            columns += named
        else:
            header = f"the header has {listed(names)}" if names else "there is no header"
            raise InputError(
                f"{'several columns are' if named else 'no column is'} named {quoted(part)}: "
                f"{header}. Give one of the table's names, or a number from 1."
            )
    return sorted(set(columns))


def _as_ranges(columns: Sequence[int]) -> str:
    """Ascending columns in the form `1,2,4-9`."""
    runs = groupby(enumerate(columns), lambda pair: pair[1] - pair[0])
    numbers = [[str(column + 1) for _, column in run] for _, run in runs]
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 3 else ",".join(run) for run in numbers)


def as_text(columns: Sequence[int], names: Sequence[str]) -> str:
    """What to give an option for these columns: their names, where those are plain."""
    chosen = [names[column] if column < len(names) else "" for column in columns]
    are_plain = all(_PLAIN_NAME.fullmatch(n) and len(_named(n, names)) == 1 for n in chosen)
    return ",".join(chosen) if are_plain and len(chosen) <= _MOST_NAMES else _as_ranges(columns)


def as_argument(columns: Sequence[int], names: Sequence[str]) -> str:
    """The same, as it is typed in a shell."""
    return shell_word(as_text(columns, names))


def shell_word(text: str) -> str:
    """In quotes, unless every shell leaves it alone. It must hold no apostrophe."""
    return text if re.fullmatch(r"\w+(,\w+)*", text) else f"'{text}'"
