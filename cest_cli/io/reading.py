"""Reading a hypergraph from a file of any format, or from a Python object."""

import os
import re
import time
from collections.abc import Iterator, Mapping, Set
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from itertools import zip_longest
from pathlib import Path
from typing import Any

from cest_cli.io.companions import with_names_from, with_weights_from
from cest_cli.io.content import naming
from cest_cli.io.edges.build import build
from cest_cli.io.edges.libraries import export
from cest_cli.io.edges.objects import gather, rows_in, with_weights
from cest_cli.io.edges.raw import RawEdges, as_raw
from cest_cli.io.formats import dimacs, flagmatic, foreign, hgf, hmetis, hyperbench, konect
from cest_cli.io.names import ARRAY_MARKS, READABLE, name_by_ending
from cest_cli.io.options import FOR_HYPERGRAPHS, LAYOUTS, ReadOptions
from cest_cli.io.recasting import dual, without_case
from cest_cli.io.source import Source
from cest_cli.io.tables import headings, layout
from cest_cli.io.typed import tables as typed
from cest_cli.model.hypergraph.edge_set import Reading
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.symmetric.tensor import SymmetricTensor
from cest_cli.runtime.errors import InputError, UsageError
from cest_cli.runtime.messages import Message, option

_MATRIX_MARKET = re.compile(rb"\s*%+MatrixMarket", re.IGNORECASE)
_JSON = re.compile(rb'\s*(\[\s*)?\{\s*"[^"\n]*"\s*:')
_READERS = {"incidence": "tables.incidence"} | dict.fromkeys(ARRAY_MARKS, "formats.arrays")
"""These formats are read by a module of another name than their own."""
_MARKED = {
    "konect": konect.fits,
    "dimacs": dimacs.fits,
    "hgf": hgf.fits,
    "hyperbench": hyperbench.fits,
    "flagmatic": flagmatic.fits,
}


def load(
    path: str | os.PathLike[str], options: ReadOptions, *, for_tensor: bool = True
) -> Hypergraph:
    """Without `for_tensor`, the edges need not suit any one tensor."""
    name = os.fsdecode(path)
    with naming(name):
        return replace(load_source(Source(name, options), for_tensor=for_tensor), source=name)


def load_either(
    path: str, options: ReadOptions, *, for_tensor: bool = True
) -> Hypergraph | SymmetricTensor:
    """Load a general tensor if the options or the file's name say so, and otherwise a
    hypergraph.
    """
    if not options.name_tensor(path):
        return load(path, options, for_tensor=for_tensor)
    from cest_cli.io.formats.tensors import load_tensor

    return load_tensor(path, options)


def load_source(source: Source, *, for_tensor: bool = True, weights: Any = None) -> Hypergraph:
    """Weights that are given outrank those that the source holds."""
    began = time.perf_counter()
    options = source.options
    options.check_for_hypergraph()
    source.format = name = _format_of(source)
    _check_options(source, name)
    raw = _read(source, name)
    if options.weighted and raw.weights is None and not options.unweighted:
        note = f"Ignored {option('--weighted')}, since the file holds no edge weights."
        source.notes.append(Message(note))
    graph = _built(raw, weights, source, for_tensor=for_tensor)
    seconds = time.perf_counter() - began
    return replace(graph, _reading=Reading(options.to_dict(), seconds, raw.has_attributes))


def _format_of(source: Source) -> str:
    """A format's own mark outranks the file's name. A layout leaves open what holds its cells."""
    options = source.options
    if options.format not in (None, *LAYOUTS):
        return str(options.format)
    is_folder = source.is_folder and not source.parquet_parts
    if options.format is None and (is_folder or name_by_ending(source.path) == "scholp"):
        return "scholp"
    named = name_by_ending(source.content.name, READABLE)
    if source.typed is not None or not source.content.data:
        return options.format or ("pairs" if named == "pairs" else "edges")
    for name, marks in ARRAY_MARKS.items():
        if source.content.data.startswith(marks) or (named == name and options.format is None):
            return name
    if options.format in (None, "incidence") and _MATRIX_MARKET.match(source.text):
        return "mtx"
    if options.format is not None:
        return options.format
    if _JSON.match(source.text):
        return "hif"
    if not (options.tell_layout or source.is_as_written):
        if marked := next((name for name, fits in _MARKED.items() if fits(source)), None):
            return marked
        foreign.check(source, may_be_table=named in (None, "edges", "hmetis"))
    if options.columns or (named == "hif" and source.is_bracketed):
        return "pairs" if named == "pairs" else "edges"
    if named in (None, "edges") and hmetis.fits(source):
        return "hmetis"
    return named or "edges"


def _check_options(source: Source, name: str) -> None:
    """An option that did nothing would leave the user with another hypergraph than they think."""
    options = source.options
    is_workbook = name in LAYOUTS and source.typed is not None and source.typed.names is None
    if options.sheet is not None and not is_workbook:
        raise InputError(f"{option('--sheet')} is for a workbook, and this is none. Leave it out.")
    if options.table_flags and name not in (*LAYOUTS, *ARRAY_MARKS):
        raise InputError(
            f"{options.table_flags[0]} is for tables, and this file has the format {name}. Leave "
            f"it out, or pass {option('--format', 'edges')}."
        )


def _read(source: Source, name: str) -> RawEdges:
    if name in ("edges", "pairs"):
        return layout.read(source)
    if name == "poly":
        raise InputError("this is a polynomial, and a hypergraph is needed here.")
    module = _READERS.get(name, f"formats.{name}")
    return import_module(f"cest_cli.io.{module}").read(source)


def _built(raw: RawEdges, weights: Any, source: Source, *, for_tensor: bool) -> Hypergraph:
    """Apply the options that suit every format, in the order that `docs/formats.md` gives."""
    options = source.options
    raw = with_weights(replace(raw, weights=None) if options.unweighted else raw, weights)
    if options.names is not None:
        raw = with_names_from(options.names, raw, source)
    if options.ignore_case:
        raw = without_case(raw)
    if options.dual:
        raw = dual(raw, source)
        raw = without_case(raw) if options.ignore_case else raw
    if options.weights_file is not None:
        raw = with_weights_from(options.weights_file, raw, source)
    raw = replace(
        raw,
        notes=[*source.notes, *raw.notes],
        doubts_labels=raw.doubts_labels and options.ignore_case is not False,
    )
    return build(raw, for_tensor=for_tensor, **options.rules_of_meaning)


def load_object(value: Any, weights: Any, options: ReadOptions) -> Hypergraph:
    """Bare edges are a table too, if an option says what their columns are for."""
    if typed.is_frame(value):
        return load_source(Source.of_frame(value, options), weights=weights)
    if options.sheet or options.encoding or options.separator or not options.comments:
        raise UsageError(
            "sheet, encoding, separator and comments are for files. Pass them to read()."
        )
    if _are_records(value):
        return load_source(Source.of_table(typed.of_records(value), options), weights=weights)
    is_table = options.table_flags or options.tell_layout or options.weighted or options.header
    if is_table and export(value) is None:
        told = replace(options, header=options.header or (None if options.columns else False))
        source = Source.of_table(_table_of_rows(value), told)
        source.is_bracketed = not (options.columns or options.header)
        return load_source(source, weights=weights)
    if options.table_flags or options.tell_layout:
        raise UsageError(
            f"A {type(value).__name__} has no columns. Leave out the options for tables."
        )
    options.check_for_hypergraph()
    raw = gather(value, None)
    raw = replace(raw, doubts_repeats=raw.doubts_repeats and options.format is None)
    return _built(raw, weights, Source.of_text(b"", options), for_tensor=True)


def rebuild(graph: Hypergraph, weights: Any, options: ReadOptions) -> Hypergraph:
    """Apply the options to a hypergraph that has been read, whose mixed sizes need no option."""
    changed = options.changed
    if weights is None and not changed:
        return graph
    options.check_for_hypergraph()
    if for_files := [name for name in changed if name not in FOR_HYPERGRAPHS]:
        raise UsageError(
            f"{for_files[0]} is for a file or a table, and this is already a Hypergraph. "
            "Pass it to read()."
        )
    reading = graph._reading
    earlier = reading.options if reading else {}
    makes_repeats = options.dual or options.subsets or options.ignore_case
    if options.duplicates not in (None, earlier.get("duplicates")) and not makes_repeats:
        raise UsageError(
            "A Hypergraph has no repeated edges left for duplicates to count. Pass it to read()."
        )
    if options.order is not None:
        changed |= {"mixed": options.mixed}
    else:
        has_own_order = graph.order > graph.sizes.max(initial=1) and not options.dual
        options = replace(options, mixed=True, order=graph.order if has_own_order else None)
    rebuilt = _built(as_raw(graph), weights, Source.of_text(b"", options), for_tensor=True)
    return replace(
        rebuilt,
        source=graph.source,
        doubts=tuple(dict.fromkeys((*graph.doubts, *rebuilt.doubts))),
        _reading=reading and reading._replace(options=earlier | changed),
    )


def _are_records(value: Any) -> bool:
    """Tell whether the value holds dictionaries whose keys are all the same, or head a table."""
    if not (isinstance(value, list) and len(value) > 1):
        return False
    if not all(isinstance(item, Mapping) and item for item in value):
        return False
    has_ends = headings.meaning_of([*map(str, value[0])], weighted=False, is_header=False).has_ends
    return has_ends or all(item.keys() == value[0].keys() for item in value)


def _table_of_rows(value: Any) -> typed.Table:
    value = list(value) if isinstance(value, Iterator) else value
    rows = rows_in(value)
    if any(
        isinstance(row, Set) for row in (value.values() if isinstance(value, Mapping) else value)
    ):
        raise UsageError("A set has no order, and so no columns. Give lists, or pass weights.")
    if any(sum(isinstance(cell, tuple) for cell in row) > 1 for row in rows):
        raise InputError("a tuple cannot name a vertex. Use whole numbers or text.")
    return typed.of_columns(zip_longest(*rows), None)


def input_files(path: str | os.PathLike[str], options: ReadOptions) -> list[Path]:
    """Return every file that reading this path would open."""
    others = [Path(name) for name in (options.names, options.weights_file) if name is not None]
    name = os.fsdecode(path)
    if name == "-":
        return others
    with suppress(InputError, OSError, ValueError):
        if os.path.isdir(name) and (parts := typed.parquet_parts(Path(name))):
            return [*parts, *others]
        if name_by_ending(name) == "scholp" or os.path.isdir(name):
            from cest_cli.io.formats import scholp

            return [*filter(None, scholp.find_files(Path(name))), *others]
    return [Path(name), *others]
