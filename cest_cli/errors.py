"""The package's exceptions. Each message names the cause and the fix."""

import re
from collections.abc import Sequence
from typing import Any

_SWITCHES = (
    "mixed", "weighted", "header", "largest-component", "dual", "subsets", "strict", "ignore-case",
    "lowest",
)  # fmt: skip
_KEYWORDS = {flag: f"{flag.replace('-', '_')}=True" for flag in _SWITCHES} | {
    "type": "tensor",
    "max": 'end="max"',
    "min": 'end="min"',
    "no-header": "header=False",
    "no-output": "output=False",
    "all": "all_problems=True",
}
_WORD_VALUES = "format", "to", "method", "eig", "type", "duplicates", "backend", "by"
_FLAG = re.compile(
    r"""(?<![^\s(])(?: '[^']*'(?!\w) | --(?P<flag>[a-z][a-z-]*)(?![\w/=]|\.\w)
        (?P<value>[ ](?:'[^']*'|"[^"]*"|[\w.+-]*\w(?:,[\w-]+)*|[^\w\s](?=\s)))? )""",
    re.VERBOSE,
)
_PROSE = re.compile(
    "is|are|must|needs?|and|or|to|if|for|with|in|on|as|so|the|that|was|has|which|instead|out|only"
    "|already|adds|keeps|takes|names?|gives?|says|a|an|too|does|can|cannot|would|it|of|again"
)


def as_keywords(message: str) -> str:
    """The message with each flag, such as `--order 4`, spelled as in Python: `order=4`."""

    def spell(match: re.Match[str]) -> str:
        flag = match["flag"]
        rest = match["value"] or ""
        if flag is None:  # The user's own text, in quotes.
            return match[0]
        keyword = _KEYWORDS.get(flag, flag.replace("-", "_"))
        value = rest.strip()
        if not value or "=" in keyword or _PROSE.fullmatch(value):
            return keyword + rest
        is_literal = (
            re.fullmatch(r"""['"].*|[0-9.e+-]+|[A-Z]+""", value) and flag not in _WORD_VALUES
        )
        return f"{keyword}={value}" if is_literal else f'{keyword}="{value}"'

    return _FLAG.sub(spell, message)


class CestError(Exception):
    """Base class of every error that this package raises on purpose.

    It prints with Python's keywords. `message` is the same text with the command's flags.
    """

    def __init__(self, message: str = "", *more: object) -> None:
        super().__init__(as_keywords(message) if isinstance(message, str) else message, *more)
        self.message = message


class InputError(CestError, ValueError):
    """A hypergraph or a vector cannot be read, or is ambiguous."""


class OutputError(CestError):
    """A file cannot be written."""


class UsageError(CestError, ValueError):
    """A setting is out of range, or the method does not apply to the problem."""


class ClusterError(CestError):
    """The Dask cluster cannot be reached or cannot do the work."""

    results: Sequence[Any] = ()
    """What had been found by then."""


class CompilerError(CestError):
    """Kernels cannot be compiled or run here. Whoever asked for them goes on in NumPy."""
