"""Hypergraphs from Python objects, under the options that a file would be read with."""

from dataclasses import replace
from itertools import zip_longest
from typing import Any

from cest_cli.errors import UsageError
from cest_cli.files.cells import grid_of
from cest_cli.files.frames import is_frame
from cest_cli.formats.options import ReadOptions
from cest_cli.formats.parsing import hypergraph_of
from cest_cli.formats.reading import check_strictly, load_source, source_of_frame
from cest_cli.formats.source import Source
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.hypergraph.objects import gather, rows_in


def load_object(value: Any, weights: Any, options: ReadOptions) -> Hypergraph:
    """Bare edges are a table too, if an option says what their columns are for."""
    if is_frame(value):
        return load_source(source_of_frame(value, options), weights=weights)
    if options.sheet is not None or options.encoding is not None or not options.comments:
        raise UsageError("sheet, encoding and comments are for files. Pass them to read().")
    if options.table_flags or options.tell_layout or options.weighted or options.header:
        columns = [list(column) for column in zip_longest(*rows_in(value))]
        grid = grid_of(columns, ())._replace(names=None)
        told = replace(options, header=options.header or (None if options.columns else False))
        return load_source(Source.of_cells(grid, told), weights=weights)
    raw = gather(value, weights)
    if options.format is not None:
        raw = replace(raw, about_repeats="")
    graph = hypergraph_of(raw, options, for_tensor=True)
    check_strictly(graph, options)
    return graph
