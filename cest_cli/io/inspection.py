"""What `cest inspect` tells: a table's columns, and whether the file is read."""

from contextlib import suppress
from dataclasses import replace

from cest_cli.io.content import naming
from cest_cli.io.options import LAYOUTS, ReadOptions
from cest_cli.io.reading import load_source
from cest_cli.io.source import Source
from cest_cli.io.tables import columns
from cest_cli.io.tables.header import headed
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.records import Record
from cest_cli.runtime.words import SCHEMA, Json


class Inspection(Record):
    """A file's columns, and how it is read or why it is refused."""

    format: str | None
    """The format in which the file is read."""
    plain: bool
    """Whether `read` has no doubt about it."""
    doubts: list[str]
    """Why the file is refused or in doubt."""
    readings: list[Record]
    """A file that is read has one reading, with `vertices`, `edges` and `first_edge`."""
    columns: list[Record]
    """Each column has a `number`, a `name`, a `kind`, a count of `distinct` cells and an `example`.
    """
    rows_profiled: int
    """The number of rows that `columns` describes."""


def inspect_file(path: str, options: ReadOptions) -> Inspection:
    with naming(path):
        return inspection_of(Source(path, options), path)


def inspection_of(source: Source, file: str | None) -> Inspection:
    """A file that cannot be opened is an error. One that is refused is not."""
    if not source.is_folder or source.parquet_parts:
        _ = source.content
    record: Json = {"plain": True, "doubts": [], "readings": [], "sampled": False}
    try:
        graph = load_source(source, for_tensor=False)
    except InputError as error:
        record |= {"plain": False, "doubts": [error.message]}
    else:
        first = list(graph.labels_of(0)) if graph.edge_count else []
        counts = {"vertices": graph.vertex_count, "edges": graph.edge_count, "first_edge": first}
        record |= {"plain": not graph.doubts, "doubts": list(graph.doubts)}
        record["readings"] = [{"options": [], **counts}]
    record |= {"format": source.format, "rows_profiled": 0, "columns": []}
    if source.format in LAYOUTS:
        source.options = replace(source.options, strict=False)
        with suppress(InputError):
            rows, names, _ = headed(source)
            record["rows_profiled"] = min(len(rows), columns.DESCRIBED_ROWS)
            record["columns"] = columns.described(rows, names)
    return Inspection(schema=SCHEMA, file=file, **record)
