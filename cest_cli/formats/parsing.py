"""From a source to a hypergraph, under exactly the options given. No advice is sought here."""

from dataclasses import replace

from cest_cli.errors import InputError
from cest_cli.formats.companions import with_names_from, with_weights_from
from cest_cli.formats.detection import ARRAY_MARKS, detect
from cest_cli.formats.options import LAYOUTS, ReadOptions
from cest_cli.formats.recasting import dual, without_case
from cest_cli.formats.registry import reader_named
from cest_cli.formats.source import Source
from cest_cli.hypergraph.build import build
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.hypergraph.raw import RawEdges
from cest_cli.messages import option


def parse(source: Source) -> RawEdges:
    """The edges as the file lists them. Their notes are the source's."""
    source.format = detect(source)
    _check_options(source, source.format)
    raw = reader_named(source.format).read(source)
    source.notes += raw.notes
    if source.options.weighted and raw.weights is None:
        source.notes.append("Ignored --weighted, since the file holds no edge weights.")
    return replace(raw, notes=source.notes)


def hypergraph_of(raw: RawEdges, options: ReadOptions, *, for_tensor: bool) -> Hypergraph:
    """Apply the options that suit every format, in the order that `docs/formats.md` gives."""
    options.check_for_hypergraph()
    if options.unweighted:
        raw = replace(raw, weights=None)
    if options.names is not None:
        raw = with_names_from(options.names, raw, options)
    if options.ignore_case:
        raw = without_case(raw)
    if options.dual:
        raw = dual(raw)
        raw = without_case(raw) if options.ignore_case else raw
    if options.weights_file is not None:
        raw = with_weights_from(options.weights_file, raw, options)
    return build(
        Hypergraph,
        raw,
        order=options.order,
        mixed=options.mixed,
        min_size=options.min_size,
        max_size=options.max_size,
        subsets=options.subsets,
        sum_duplicates=options.duplicates == "sum",
        largest_component=options.largest_component,
        for_tensor=for_tensor,
    )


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
