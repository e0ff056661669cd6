"""Names for numbered vertices, which a file keeps apart from its edges."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from cest_cli.io.edges.labels import Label, canonical, number_integers
from cest_cli.io.edges.raw import RawEdges
from cest_cli.runtime.arrays import Ints
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.phrases import counted, quoted

_MOSTLY = 0.9
"""Some names begin with a number, so nearly all lines must for those to be ids."""
_HEADING = re.compile(r"(node|vertex)?[ _]?(name|label|node|vertex)s?", re.IGNORECASE)
_ID_AND_NAME = re.compile(r'\s*"?([0-9]{1,18})"?(?:(?:\s*[,;]|\s)\s*(?:"(.*)"\s*|(.*)))?')


def names_in(text: str, ids: Ints) -> dict[int, Label]:
    """Return names from lines of `id name`, or from lines of a name alone, which count from 1."""
    rows = text.rstrip().split("\n")
    matches = [_ID_AND_NAME.fullmatch(row) for row in rows if row.strip()]
    if len(matches) > 1 and matches[0] is None and all(matches[1:]):
        del matches[0]  # A header.
    numbered = [(int(match[1]), _name_in(match)) for match in matches if match]
    if len(numbered) > _MOSTLY * len(matches) and any(name for _, name in numbered):
        return _numbered_names(numbered)
    first = int(ids.min() > 0)
    if _HEADING.fullmatch(rows[0].strip()) and len(rows) > ids.max() + 1 - first:
        del rows[0]
    return {number: row for number, row in enumerate(rows, first) if row.strip()}


def _name_in(line: re.Match[str]) -> str:
    return (line[3] or (line[2] or "").replace('""', '"')).strip()


def _numbered_names(pairs: list[tuple[int, str]]) -> dict[int, Label]:
    names: dict[int, Label] = {}
    for number, name in pairs:
        if name and names.setdefault(number, name) != name:
            raise InputError(
                f"vertex {number} is named both {quoted(names[number])} and {quoted(name)}. "
                "Keep one of the two lines."
            )
    return names


def with_names(raw: RawEdges, names: dict[int, Label]) -> RawEdges:
    """Label numbered vertices. The numbers decide identity, so namesakes are kept apart."""
    members, distinct = number_integers(raw.members)
    ids = distinct.tolist()
    notes = list(raw.notes)
    if unnamed := sum(number not in names for number in ids):
        notes.append(f"Labelled {counted(unnamed, 'vertex')} without a name by number.")
    labels = canonical([names.get(number, number) for number in ids])
    if namesakes := _namesakes(labels):
        notes.append(
            f"Added their numbers to {counted(len(namesakes), 'label')} that vertices share, "
            f"such as {quoted(labels[min(namesakes)])}."
        )
    while namesakes:
        labels = [f"{name} ({ids[i]})" if i in namesakes else name for i, name in enumerate(labels)]
        namesakes = _namesakes(labels)
    declared = len(names) + unnamed
    return replace(raw, members=members, names=labels, declared_vertices=declared, notes=notes)


def _namesakes(labels: Sequence[Label]) -> set[int]:
    uses = Counter(labels)
    return {index for index, label in enumerate(labels) if uses[label] > 1}
