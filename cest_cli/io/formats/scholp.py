"""The `scholp` format: Benson's NAME-nverts.txt, NAME-simplices.txt and NAME-node-labels.txt."""

import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np

from cest_cli.io.content import naming
from cest_cli.io.edges.raw import RawEdges
from cest_cli.io.formats.numbering import labels_are_ids, refuse_weights
from cest_cli.io.output.target import Target
from cest_cli.io.source import Source
from cest_cli.io.text import printing
from cest_cli.io.vertex_names import names_in, with_names
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.runtime.arrays import Ints, offsets_of
from cest_cli.runtime.errors import InputError, UsageError
from cest_cli.runtime.phrases import counted, printable

_PARTS = ("nverts", "simplices", "node-labels")
_NAME = re.compile(r"(.*)-(nverts|simplices)\.txt(\.gz|\.bz2|\.xz)?", re.IGNORECASE | re.DOTALL)


def find_files(path: Path) -> tuple[Path, Path, Path | None]:
    """Return the files of sizes, of vertices and of names, from one of the first two or their
    folder.
    """
    path.stat()
    if path.is_dir():
        path = _only_data_set(path)
    name = _NAME.fullmatch(path.name)
    if name is None:
        raise InputError("give NAME-nverts.txt, NAME-simplices.txt or the folder that holds them.")
    found = {name[2].lower(): path}
    for part in _PARTS:
        for ending in (name[3] or "", "", ".gz"):
            if (sibling := path.with_name(f"{name[1]}-{part}.txt{ending}")).exists():
                found.setdefault(part, sibling)
    for part in _PARTS[:2]:
        if part not in found:
            raise InputError(f"{printable(name[1])}-{part}.txt is missing. Put it in this folder.")
    return found["nverts"], found["simplices"], found.get("node-labels")


def _only_data_set(folder: Path) -> Path:
    files = sorted((file for file in folder.iterdir() if file.name[0] != "."), reverse=True)
    sets = {name[1]: file for file in files if (name := _NAME.fullmatch(file.name))}
    if len(sets) != 1:
        raise InputError(
            f"this is a folder with {counted(len(sets), 'data set')} of the form NAME-nverts.txt "
            "and NAME-simplices.txt. Give the file to read."
        )
    return sets.popitem()[1]


def read(source: Source) -> RawEdges:
    sizes_file, members_file, names_file = find_files(Path(source.path))
    with _sibling(source, sizes_file) as part:
        sizes = _integers(part, "an edge size")
    with _sibling(source, members_file) as part:
        members = _integers(part, "a vertex")
    sizes_name = printable(sizes_file.name)
    if sizes.min() < 0 or sizes.max() > len(members) or sizes.sum() != len(members):
        raise InputError(
            f"the sizes in {sizes_name} add up to {sum(sizes.tolist()):,}, the least being "
            f"{sizes.min()}, but {printable(members_file.name)} lists "
            f"{counted(len(members), 'vertex')}. Fetch both files again."
        )
    raw = RawEdges(members, offsets_of(sizes), locate=lambda e: f"line {e + 1} of {sizes_name}")
    if names_file is None or source.options.names is not None:
        return raw
    with _sibling(source, names_file) as part:
        return with_names(raw, names_in(part.text.decode(), members))


@contextmanager
def _sibling(source: Source, path: Path) -> Iterator[Source]:
    part = Source(str(path), source.options)
    with ExitStack() as stack:
        if path != Path(source.path):
            stack.enter_context(naming(path.name))
        yield part
    source.notes += part.notes


def _integers(source: Source, role: str) -> Ints:
    return source.rows.filled().integers(role)


def names_to_write(path: str) -> Iterator[str]:
    """Return the three files that go with a name, or with a folder."""
    if path == "-":
        raise UsageError("The scholp format is several files. Give a name such as NAME-nverts.txt.")
    if name := _NAME.fullmatch(path):
        stem = name[1]
        ending = name[3] or ""
    elif os.path.isdir(path):
        stem = os.path.join(path, Path(path).resolve().name)
        ending = ""
    else:
        stem = path.removesuffix(".txt")
        ending = ""
    return (f"{stem}-{part}.txt{ending}" for part in _PARTS)


def write(graph: Hypergraph, target: Target) -> list[str]:
    sizes_path, members_path, names_path = names_to_write(target.path)
    refuse_weights(graph, "ScHoLP")
    notes = []
    ids = graph.labels if labels_are_ids(graph) else np.arange(1, graph.vertex_count + 1)
    cells = printing.label_cells(ids)
    contents = {
        sizes_path: printing.lines_of_columns(printing.label_cells(graph.sizes)),
        members_path: printing.lines_of_columns(cells[graph.members]),
    }
    # Names left by an earlier data set would be read with this one, so they are replaced too.
    plain_path = names_path.removesuffix(".gz")
    if ids is not graph.labels or any(map(os.path.exists, (plain_path, plain_path + ".gz"))):
        names = [printing.on_one_line(str(label)) for label in graph.labels]
        contents[names_path] = printing.lines_of_columns(cells, list(map(_as_name, names)))
        if changed := sum(
            name != str(label) for name, label in zip(names, graph.labels, strict=True)
        ):
            notes.append(f"Spelled out the control characters in {counted(changed, 'label')}.")
    with ExitStack() as stack:  # No file takes its place until all are written.
        for path, content in contents.items():
            stack.enter_context(Target(path).open()).writelines(content)
    return notes


def _as_name(name: str) -> str:
    """Return a name in quotes, if it opens as the mark after an id does, or as a quoted name."""
    return printing.in_quotes(name) if name[0] in ',;"' else name
