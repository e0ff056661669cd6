"""Reading a hypergraph from a file of any format, or from a frame."""

import os
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from cest_cli.errors import InputError
from cest_cli.files import frames
from cest_cli.files.content import naming
from cest_cli.formats.companions import with_names_from, with_weights_from
from cest_cli.formats.detection import ARRAY_MARKS, detect
from cest_cli.formats.endings import name_by_ending
from cest_cli.formats.options import LAYOUTS, ReadOptions
from cest_cli.formats.recasting import dual, without_case
from cest_cli.formats.registry import reader_named
from cest_cli.formats.source import Source
from cest_cli.hypergraph.build import build
from cest_cli.hypergraph.edge_set import Reading
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.hypergraph.phrases import counted, doubts_among
from cest_cli.hypergraph.raw import RawEdges
from cest_cli.messages import Message, option


def load(
    path: str | os.PathLike[str], options: ReadOptions, *, for_tensor: bool = True
) -> Hypergraph:
    """Read a hypergraph. Without `for_tensor`, its edges need not suit any one tensor."""
    name = os.fsdecode(path)
    with naming(name):
        return replace(_read(Source(name, options), for_tensor), source=name)


def load_frame(frame: Any, options: ReadOptions) -> Hypergraph:
    with_index = options.format == "incidence" and frames.has_row_names(frame)
    grid = frames.read_frame(frame, with_index=with_index and not options.vertex_columns)
    return _read(Source.of_cells(grid, options), for_tensor=True)


def _read(source: Source, for_tensor: bool) -> Hypergraph:
    options = source.options
    began = time.perf_counter()
    try:
        raw = _parse(source)
        graph = build(
            Hypergraph,
            raw,
            order=options.order,
            mixed=options.mixed,
            subsets=options.subsets,
            sum_duplicates=options.duplicates == "sum",
            largest_component=options.largest_component,
            for_tensor=for_tensor,
        )
    except InputError as error:  # What is refused is often the symptom, and a doubt the cause.
        raise _refusal(error.message, source.notes) from None
    if options.strict and graph.doubts:
        count = counted(len(graph.doubts), "doubt")
        cause = Message(f"{option('--strict')} allows no doubt, and reading raised {count}.")
        raise _refusal(cause, graph.doubts)
    reading = Reading(options.to_dict(), time.perf_counter() - began, raw.revised)
    return replace(graph, _reading=reading)


def _refusal(cause: Message, notes: Sequence[str]) -> InputError:
    return InputError("\n".join(message.template for message in (cause, *doubts_among(notes))))


def _parse(source: Source) -> RawEdges:
    options = source.options
    name = detect(source)
    _check_options(source, name)
    raw = reader_named(name).read(source)
    source.notes += raw.notes
    if options.weighted and raw.weights is None:
        source.notes.append("Ignored --weighted, since the file holds no edge weights.")
    raw = replace(raw, notes=source.notes)
    if options.names is not None:
        raw = with_names_from(options.names, raw, options)
    if options.ignore_case:
        raw = without_case(raw)
    if options.dual:
        raw = dual(raw)
        raw = without_case(raw) if options.ignore_case else raw
    if options.weights_file is not None:
        raw = with_weights_from(options.weights_file, raw, options)
    return raw


def _check_options(source: Source, name: str) -> None:
    """An option that did nothing would leave the user with another hypergraph than they think."""
    options = source.options
    if options.sheet is not None and not (
        name in LAYOUTS and source.grid and not source.grid.names
    ):
        raise InputError(f"{option('--sheet')} is for a workbook, and this is none. Leave it out.")
    if options.table_flags and name not in (*LAYOUTS, *ARRAY_MARKS):
        raise InputError(
            f"{options.table_flags[0]} is for tables, and this file has the format {name}. Leave "
            f"it out, or pass {option('--format', 'edges')}."
        )


def input_files(path: str | os.PathLike[str], options: ReadOptions | None = None) -> list[Path]:
    """Every file that reading this path would open."""
    others = (options.names, options.weights_file) if options else ()
    return [*_own_files(os.fsdecode(path)), *(Path(name) for name in others if name is not None)]


def _own_files(name: str) -> list[Path]:
    if name == "-":
        return []
    if name_by_ending(name) == "scholp" or os.path.isdir(name):
        from cest_cli.formats import scholp

        with suppress(InputError, OSError, ValueError):
            return [file for file in scholp.find_files(Path(name)) if file is not None]
    return [Path(name)]
