"""What `cest inspect` tells: a table's columns, and whether the file is read."""

from contextlib import suppress
from dataclasses import replace

from cest_cli.io.options import LAYOUTS
from cest_cli.io.reading import load_source
from cest_cli.io.source import Source
from cest_cli.io.tables import columns
from cest_cli.io.tables.header import headed
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.words import Record


def inspection_of(source: Source) -> Record:
    """A file that cannot be opened is an error. One that is refused is not."""
    if not source.is_folder or source.parquet_parts:
        _ = source.content
    record: Record = {"plain": True, "doubts": [], "readings": [], "sampled": False}
    try:
        graph = load_source(source, for_tensor=False)
    except InputError as error:
        record |= {"plain": False, "doubts": [str(error.message)]}
    else:
        first = list(graph.labels_of(0)) if graph.edge_count else []
        counts = {"vertices": graph.vertex_count, "edges": graph.edge_count, "first_edge": first}
        record |= {"plain": not graph.doubts, "doubts": list(map(str, graph.doubts))}
        record["readings"] = [{"options": [], **counts}]
    record |= {"format": source.format, "rows_profiled": 0, "columns": []}
    if source.format in LAYOUTS:
        source.options = replace(source.options, strict=False)
        with suppress(InputError):
            rows, names, _ = headed(source)
            record["rows_profiled"] = min(len(rows), columns.DESCRIBED_ROWS)
            record["columns"] = columns.described(rows, names)
    return record
