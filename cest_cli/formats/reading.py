"""Reading a hypergraph from a file of any format, or from a frame.

There are three outcomes. A file with a format's own mark, or one that the options describe, is read
so. A plain list of edges is read. Any other table is in doubt: its likeliest reading is used with a
warning if there is one, and otherwise it is refused.
"""

import os
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from cest_cli.errors import InputError
from cest_cli.files import frames, parquet
from cest_cli.files.content import naming
from cest_cli.formats.endings import name_by_ending
from cest_cli.formats.options import LAYOUTS, ReadOptions
from cest_cli.formats.parsing import hypergraph_of, parse
from cest_cli.formats.readings import advice
from cest_cli.formats.readings.ranking import is_contradicted, objections_among, rank_readings
from cest_cli.formats.source import Source
from cest_cli.hypergraph.edge_set import Reading
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.hypergraph.objects import with_weights
from cest_cli.hypergraph.phrases import counted, doubts_among
from cest_cli.hypergraph.raw import RawEdges
from cest_cli.messages import Message, option
from cest_cli.symmetric.tensor import SymmetricTensor


def load(
    path: str | os.PathLike[str], options: ReadOptions, *, for_tensor: bool = True
) -> Hypergraph:
    """Read a hypergraph. Without `for_tensor`, its edges need not suit any one tensor."""
    name = os.fsdecode(path)
    with naming(name):
        return replace(load_source(Source(name, options), for_tensor=for_tensor), source=name)


def load_either(
    path: str, options: ReadOptions, *, for_tensor: bool = True
) -> Hypergraph | SymmetricTensor:
    """A general tensor if the options or the file's name say so, and otherwise a hypergraph."""
    if not options.name_tensor(path):
        return load(path, options, for_tensor=for_tensor)
    from cest_cli.formats.tensors import load_tensor

    return load_tensor(path, options)


def source_of_frame(frame: Any, options: ReadOptions) -> Source:
    with_index = options.format == "incidence" and frames.has_row_names(frame)
    grid = frames.read_frame(frame, with_index=with_index and not options.vertex_columns)
    return Source.of_cells(grid, options)


def load_source(source: Source, *, for_tensor: bool = True, weights: Any = None) -> Hypergraph:
    """Weights that are given outrank those that the source holds."""
    began = time.perf_counter()
    raw = with_weights(_likeliest_edges(source), weights)
    try:
        graph = hypergraph_of(raw, source.options, for_tensor=for_tensor)
    except InputError as error:  # What is refused is often the symptom, and a doubt the cause.
        raise _refusal(error.message, raw.notes) from None
    if graph.doubts and not doubts_among(raw.notes) and source.format in LAYOUTS:
        graph = _with_readings(graph, source)
    check_strictly(graph, source.options)
    reading = Reading(source.options.to_dict(), time.perf_counter() - began, raw.revised)
    return replace(graph, _reading=reading)


def check_strictly(graph: Hypergraph, options: ReadOptions) -> None:
    if options.strict and graph.doubts:
        count = counted(len(graph.doubts), "doubt")
        cause = Message(f"{option('--strict')} allows no doubt, and reading raised {count}.")
        raise _refusal(cause, graph.doubts)


def _likeliest_edges(source: Source) -> RawEdges:
    """Their notes have one doubt, with the readings, for all that is not plain about a table."""
    options = source.options
    try:
        raw = parse(source)
    except InputError as error:
        raise _refusal(error.message, _advised(source, was_read=False)) from None
    if not is_contradicted(source):
        return replace(raw, notes=_advised(source, was_read=True))
    ranked = rank_readings(source, was_read=True)
    if ranked.favourite is None:
        raise InputError(advice.about_refusing(source.notes, ranked, options))
    doubt = advice.about_favourite(source.notes, ranked, options)
    chosen = replace(options, **ranked.favourite.changes)
    try:
        raw = parse(source.under(chosen))
    except InputError as error:
        raise _refusal(error.message, [doubt]) from None
    notes = [note for note in raw.notes if note not in objections_among(raw.notes)]
    return replace(raw, notes=[*notes, doubt])


def _advised(source: Source, *, was_read: bool) -> Sequence[str]:
    notes = source.notes
    if not objections_among(notes) and not (source.format in LAYOUTS and doubts_among(notes)):
        return notes
    ranked = rank_readings(source, was_read=was_read)
    return advice.in_place_of_objections(notes, ranked, source.options)


def _with_readings(graph: Hypergraph, source: Source) -> Hypergraph:
    """For the doubts that only the edges themselves raise, as a repeated vertex does."""
    ranked = rank_readings(source, was_read=True)
    if not ranked.starts_as_read:
        return graph
    doubts = doubts_among(advice.in_place_of_objections(graph.doubts, ranked, source.options))
    notes = [note for note in graph.notes if note not in graph.doubts]
    return replace(graph, notes=(*notes, *map(str, doubts)), doubts=doubts)


def _refusal(cause: Message, notes: Sequence[str]) -> InputError:
    return InputError("\n".join(message.template for message in (cause, *doubts_among(notes))))


def input_files(path: str | os.PathLike[str], options: ReadOptions | None = None) -> list[Path]:
    """Every file that reading this path would open."""
    others = (options.names, options.weights_file) if options else ()
    return [*_own_files(os.fsdecode(path)), *(Path(name) for name in others if name is not None)]


def _own_files(name: str) -> list[Path]:
    if name == "-":
        return []
    with suppress(OSError, ValueError):
        if os.path.isdir(name) and (parts := parquet.parts_in(Path(name))):
            return parts
    if name_by_ending(name) == "scholp" or os.path.isdir(name):
        from cest_cli.formats import scholp

        with suppress(InputError, OSError, ValueError):
            return [file for file in scholp.find_files(Path(name)) if file is not None]
    return [Path(name)]
