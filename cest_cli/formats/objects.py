"""Hypergraphs from Python objects, under the options that a file would be read with."""

from collections.abc import Iterator, Mapping, Set
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from cest_cli.errors import UsageError
from cest_cli.files.cells import Grid, grid_of
from cest_cli.files.frames import is_frame
from cest_cli.files.records import grid_of_records
from cest_cli.formats.options import ReadOptions
from cest_cli.formats.parsing import hypergraph_of
from cest_cli.formats.reading import check_strictly, load_source, source_of_frame
from cest_cli.formats.source import Source
from cest_cli.hypergraph.libraries import export
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.hypergraph.objects import gather, rows_in


def load_object(value: Any, weights: Any, options: ReadOptions) -> Hypergraph:
    """Bare edges are a table too, if an option says what their columns are for."""
    if is_frame(value):
        return load_source(source_of_frame(value, options), weights=weights)
    if options.sheet is not None or options.encoding is not None or not options.comments:
        raise UsageError("sheet, encoding and comments are for files. Pass them to read().")
    if _are_records(value):
        return load_source(Source.of_cells(grid_of_records(value), options), weights=weights)
    is_table = options.table_flags or options.tell_layout or options.weighted or options.header
    if is_table and export(value) is None:
        told = replace(options, header=options.header or (None if options.columns else False))
        return load_source(Source.of_cells(_grid_of_rows(value), told), weights=weights)
    if options.table_flags or options.tell_layout:
        raise UsageError(
            f"A {type(value).__name__} has no columns. Leave out the options for tables."
        )
    raw = gather(value, weights)
    if options.format is not None:
        raw = replace(raw, about_repeats="")
    graph = hypergraph_of(raw, options, for_tensor=True)
    check_strictly(graph, options)
    return graph


def _are_records(value: Any) -> bool:
    """Dictionaries that all have the same keys, which as edges would all be the same edge."""
    if not (isinstance(value, list) and len(value) > 1 and isinstance(value[0], Mapping)):
        return False
    return all(isinstance(item, Mapping) and item.keys() == value[0].keys() for item in value)


def _grid_of_rows(value: Any) -> Grid:
    if isinstance(value, Iterator):
        value = list(value)
    rows = rows_in(value)
    if any(
        isinstance(row, Set) for row in (value.values() if isinstance(value, Mapping) else value)
    ):
        raise UsageError("A set has no order, and so no columns. Give lists, or pass weights.")
    return grid_of([list(column) for column in zip_longest(*rows)], ())._replace(names=None)
