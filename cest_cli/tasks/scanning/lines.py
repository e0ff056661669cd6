"""The lines of a scan's input, from a file or from Python objects."""

import json
import os
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import islice
from typing import Any

from cest_cli.io.chunks import Chunk, chunks
from cest_cli.io.one_line.single import Notation, holds_hypergraph
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.progress import Progress
from cest_cli.runtime.rationals import written
from cest_cli.tasks.scanning.entry import Entry

CHUNK_LINES = 4000
"""A chunk of a file has about this many lines."""


def chunks_of(source: Any, notation: Notation, progress: Progress) -> Iterator[Chunk]:
    if isinstance(source, str | os.PathLike):
        return chunks(os.fsdecode(source), notation.options.encoding, progress)
    return _from_objects(source)


def entries_in(source: Iterable[Chunk], notation: Notation) -> Iterator[Entry]:
    """Yield an entry for each line that is neither blank, nor a comment, nor the header."""
    for chunk in source:
        for line, text in enumerate(chunk.data.split(b"\n")[:-1], chunk.first):
            if holds_hypergraph(text) and not (line == 1 and notation.options.header):
                yield Entry(line, text)


def _from_objects(objects: Any) -> Iterator[Chunk]:
    texts = map(_as_line, objects)
    number = 1
    while lines := list(islice(texts, CHUNK_LINES)):
        yield Chunk(number, b"\n".join(lines) + b"\n")
        number += len(lines)


def _as_line(value: Any) -> bytes:
    if isinstance(value, Hypergraph):
        if value.weights is not None:
            raise InputError(
                "Give weighted edges as lists that end in their weight, with "
                f"{option('--weighted')}."
            )
        value = value.edge_list
    if not isinstance(value, str | bytes):
        value = json.dumps(value, ensure_ascii=False, default=_plain)
    return (value.encode() if isinstance(value, str) else value).strip().replace(b"\n", b" ")


def _plain(value: Any) -> Any:
    if isinstance(value, Fraction):
        return written(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    return list(value) if isinstance(value, Iterable) else str(value)
