"""The `hyperbench` format: `name(v1, v2, …)` items, with commas between and a stop at the end."""

import re
from dataclasses import replace

from cest_cli.io.edges.raw import RawEdges, from_lists
from cest_cli.io.source import Source
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.phrases import quoted

_COMMENT = re.compile(r"(?<![^\s,.)])(?:%|//).*")
_NAME = r"[^\s(),\[\]{}=\"]++"
_ITEM = re.compile(rf"\s*+({_NAME})\s*+\(([^()]*+)\)\s*+([,.]?)")
_OPENING = re.compile(rf"({_NAME})\s*\(([^()\[{{]*)\)\s*(?:(\.)(?:\s|\Z)|,\s*{_NAME}\s*\()")
_SNIFFED = 4096
_CALLS = ("c", "set", "list", "tuple", "frozenset")


def fits(source: Source) -> bool:
    """Labels such as f(x) and calls such as c(1, 2) look the same, but no stop follows them."""
    opening = _OPENING.match(_COMMENT.sub("", source.head))
    if opening is None:
        return False
    is_list = "," in opening[2] and opening[1] not in _CALLS
    ending = _COMMENT.sub("", source.text[-_SNIFFED:].decode(errors="ignore"))
    return is_list or re.search(r"\)\s*\.\s*\Z", ending) is not None


def read(source: Source) -> RawEdges:
    text = _COMMENT.sub("", source.text.decode()).rstrip()
    names = []
    edges = []
    position = 0
    ender = ""
    while item := _ITEM.match(text, position):
        names.append(item[1])
        edges.append([vertex for cell in item[2].split(",") if (vertex := cell.strip())])
        position = item.end()
        ender = item[3]
    if position < len(text) or ender != ".":
        rest = text[position:].lstrip()
        line = text.count("\n", 0, len(text) - len(rest)) + 1
        raise InputError(
            f"line {line}: HyperBench has items such as name(a, b) and then a full stop, but here "
            f"is {quoted(rest) if rest else 'the end'}. Correct it, or fetch the file again if it "
            "is cut short."
        )
    return replace(
        from_lists(edges),
        locate=lambda edge: f"edge {quoted(names[edge])}",
        edge_names=lambda: names,
    )
