"""The forbidden hypergraphs as the user gives them: as objects, as lines, or in files."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from numbers import Integral
from typing import Any

from cest_cli.io.content import naming, read_content
from cest_cli.io.formats import flagmatic
from cest_cli.io.one_line.single import Notation
from cest_cli.io.options import ReadOptions
from cest_cli.io.reading import load, load_object
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.runtime.errors import InputError, UsageError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import quoted
from cest_cli.runtime.progress import notices

_LIKE_A_LINE = re.compile(r"\s*([\[({:]|[0-9]+:|[?-~]+$)")
_WHOLE_LINE = re.compile(r"[\[({]\s*[\[({].*[\])}]\s*[\])}]|[0-9]+:[0-9]+")
_NAUTY_ENDINGS = ".g6", ".s6"


def forbidden_graphs(forbid: Any, k: int) -> Iterator[Hypergraph]:
    for given in _as_several(forbid):
        name = option("--forbid")
        if isinstance(given, str | os.PathLike):
            name += f" {quoted(given)}"
        for graph in _read(given, k):
            if not graph.uniform or graph.order != k:
                sizes = " and ".join(map(str, sorted(set(graph.sizes.tolist()))))
                raise UsageError(
                    f"{name} has edges of size {sizes}, and the class has edges of size {k}. "
                    f"Forbid a hypergraph of that size, or change {option('-k')}."
                )
            for note in graph.notes:
                tell = notices.warning if note in graph.doubts else notices.info
                tell(f"The forbidden hypergraph: {note}")
            yield graph


def _as_several(forbid: Any) -> list[Any]:
    """One hypergraph may be a list too: that of its edges."""
    if forbid is None:
        return []
    if _is_whole_hypergraph(forbid):
        return [forbid]
    items = list(forbid)
    if items and not any(map(_is_whole_hypergraph, items)):
        items = [list(item) for item in items]
        if all(isinstance(part, str | Integral) for item in items for part in item):
            return [items]
    return items


def _is_whole_hypergraph(value: Any) -> bool:
    return isinstance(value, str | os.PathLike | Hypergraph) or not isinstance(value, Iterable)


def _read(given: Any, k: int) -> list[Hypergraph]:
    """A text is a line as `scan` reads it, if it looks like one and names no file."""
    if isinstance(given, Hypergraph):
        return [given]
    if not isinstance(given, str | os.PathLike):
        return [load_object(given, None, ReadOptions(mixed=True))]
    text = os.fsdecode(given)
    if os.path.exists(text) or not _LIKE_A_LINE.match(text):
        return _of_file(text, k)
    try:
        return [_of_line(text, k)]
    except InputError as error:
        raise InputError(
            f"{option('--forbid')} {quoted(text)} names no file, and as a line it cannot be read: "
            f"{error.message.template}"
        ) from None


def _of_file(path: str, k: int) -> list[Hypergraph]:
    """Read a file of one hypergraph in any format, or of one on each line as `generate
    all` writes.
    """
    if os.path.isfile(path):
        with naming(path):
            lines = map(
                str.strip, read_content(path).data.decode("utf-8-sig", "replace").splitlines()
            )
            filled = [line for line in lines if line and not line.startswith("#")]
            if filled and (
                path.endswith(_NAUTY_ENDINGS) or all(map(_WHOLE_LINE.fullmatch, filled))
            ):
                return [_of_line(line, k) for line in filled]
    return [load(path, ReadOptions(mixed=True))]


def _of_line(text: str, k: int) -> Hypergraph:
    line = os.fsencode(text)
    as_scanned = Notation(ReadOptions(mixed=True), None)
    if not flagmatic.STRING.fullmatch(text.strip()):
        return as_scanned.hypergraph(line)
    # A Flagmatic string does not give its edge size. It is the class's, if that makes sense.
    for size in k, 3, 2:
        with suppress(InputError):
            graph = Notation(ReadOptions(order=size), None).hypergraph(line)
            if not graph.doubts and graph.edge_count * size == len(
                text.strip("\"' ").split(":")[1]
            ):
                return graph
    raise InputError(f"its digits are no distinct edges of size {k}. Correct them.")
