"""Files that go with a hypergraph's: the names of its vertices, and the weights of its edges."""

import re
from dataclasses import replace

from cest_cli.errors import InputError
from cest_cli.files.content import naming
from cest_cli.files.text.numerals import is_number
from cest_cli.files.text.rows import Vocabulary, block_of, join
from cest_cli.formats.numbering import with_names
from cest_cli.formats.options import ReadOptions
from cest_cli.formats.source import Source
from cest_cli.hypergraph.labels import Label
from cest_cli.hypergraph.phrases import Doubt, counted, printable, quoted
from cest_cli.hypergraph.raw import RawEdges
from cest_cli.messages import option

_MOSTLY = 0.9
"""Some names begin with a number, so nearly all lines must for those to be ids."""
_ID_AND_NAME = re.compile(r'\s*"?([0-9]{1,18})"?(?:(?:\s*[,;]|\s)\s*(?:"(.*)"\s*|(.*)))?')


def names_in(text: str, least_id: int) -> dict[int, Label]:
    """Names from lines of `id name`, or from lines of a name alone, which count from 1."""
    rows = text.rstrip().split("\n")
    matches = [_ID_AND_NAME.fullmatch(row) for row in rows if row.strip()]
    if len(matches) > 1 and matches[0] is None and all(matches[1:]):
        del matches[0]  # A header.
    numbered = [(int(match[1]), _name_in(match)) for match in matches if match]
    if len(numbered) > _MOSTLY * len(matches) and any(name for _, name in numbered):
        return _numbered_names(numbered)
    return {number: row for number, row in enumerate(rows, min(1, least_id)) if row.strip()}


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


def with_names_from(path: str, raw: RawEdges, options: ReadOptions) -> RawEdges:
    if raw.names is not None:
        raise InputError(
            f"{option('--names')} is for numbered vertices, and these have labels such as "
            f"{quoted(next((n for n in raw.names if isinstance(n, str)), raw.names[0]))}. Leave "
            "it out."
        )
    if not len(raw.members):
        return raw
    with naming(path):
        text, notes = _text_of(path, options)
        names = names_in(text, max(0, int(raw.members.min())))
    if unnamed := set(raw.members.tolist()) - names.keys():
        notes.append(
            Doubt(
                f"{printable(path)} has no name for {counted(len(unnamed), 'vertex')}, such as "
                f"{min(unnamed)}. Check that it is the right file for {option('--names')}, and "
                "complete it."
            )
        )
    return with_names(replace(raw, notes=[*raw.notes, *notes]), names)


def with_weights_from(path: str, raw: RawEdges, options: ReadOptions) -> RawEdges:
    count = len(raw.offsets) - 1
    with naming(path):
        text, notes = _text_of(path, options)
        lines = [(number, line.strip(' \t"')) for number, line in enumerate(text.split("\n"), 1)]
        cells = [(number, [line]) for number, line in lines if line and line[0] not in "#%"]
        if len(cells) == count + 1 and not is_number(cells[0][1][0]):
            del cells[0]  # A header.
        if len(cells) != count:
            raise InputError(
                f"there are {counted(len(cells), 'weight')} for {counted(count, 'edge')}. Give "
                f"{option('--weights-file')} one a line for every edge as it is listed, repeats "
                "included."
            )
        vocabulary = Vocabulary()
        rows = join([block_of(cells, vocabulary)], vocabulary, " ")
        weights = rows.numbers(rows.codes, "weight")
        if (wrong := ~((weights.doubles >= 0) & (weights.doubles < float("inf")))).any():
            where = rows.locate(int(wrong.argmax()))
            raise InputError(f"{where}: weights must be finite and not negative. Correct it.")
    if raw.weights is not None:
        notes.append(f"Replaced the file's own weights by those of {printable(path)}.")
    return replace(raw, weights=weights, notes=[*raw.notes, *notes])


def _text_of(path: str, options: ReadOptions) -> tuple[str, list[str]]:
    source = Source(path, ReadOptions(encoding=options.encoding))
    if not (text := source.text.decode()).strip():
        raise InputError("there is no text in it. Give a text file with one entry a line.")
    return text, source.notes
