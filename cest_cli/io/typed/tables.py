"""Tables that were never text: frames, Parquet files, records and arrays."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from cest_cli.io.archives import Content, is_workbook, reading_as
from cest_cli.io.cell_codes import PLAIN_DIGITS, Vocabulary
from cest_cli.io.content import as_text
from cest_cli.io.limits import check_content
from cest_cli.io.names import plain_name
from cest_cli.io.options import ReadOptions
from cest_cli.io.rows import Rows
from cest_cli.io.text.json_text import parse_json
from cest_cli.io.typed.cells import spell
from cest_cli.runtime.arrays import Ints
from cest_cli.runtime.errors import InputError

_FRAMES = ("pandas", "DataFrame"), ("polars", "DataFrame"), ("pyarrow", "Table")
_PARQUET_MARK = b"PAR1\x15"
_BYTES_PER_CELL = 32
_RECORDS = re.compile(r'\s*\[\s*\{\s*"[^"\n]*"\s*:')
_RECORD_LINES = re.compile(r'\s*\{\s*"[^"\n]*"\s*:.*\}[ \t]*\n\s*\{')
_HYPERGRAPHX = re.compile(rb'"hypergraph_type"\s*:|"interaction"\s*:\s*\[')


class Table(NamedTuple):
    rows: Rows
    names: Sequence[str] | None = None
    """These are the names of the columns. None if the first row may hold them, as in a workbook."""
    notes: Sequence[str] = ()


def typed_table(content: Content, parts: Sequence[Path], options: ReadOptions) -> Table | None:
    """Return the typed table that the content or a folder's parts hold, or else None."""
    if parts or content.data.startswith(_PARQUET_MARK):
        return _of_parquet(content, parts)
    if is_workbook(content.data):
        from cest_cli.io.typed.workbooks import read_workbook

        rows, notes = read_workbook(content.data, options.sheet, comments=options.comments)
        return Table(rows, None, notes)
    if b"{" not in content.data[:200] or content.data.startswith((b"PK", b"\x93NUMPY", b"MATLAB")):
        return None
    return _of_json(as_text(content.data, options.encoding), plain_name(content.name))


def of_columns(columns: Iterable[Any], names: Sequence[str] | None) -> Table:
    """Build a table whose columns are lists, NumPy arrays or Arrow arrays."""
    vocabulary = Vocabulary()
    codes = [_codes(column, vocabulary) for column in columns]
    if not codes or not len(codes[0]):
        raise InputError("the table has no rows, so there are no edges.")
    numbers = np.arange(len(codes[0]) + 1)
    rows = Rows(np.column_stack(codes).ravel(), numbers * len(codes), numbers[1:], vocabulary.words)
    return Table(rows.without_empty_rows(), names)


def _codes(column: Any, vocabulary: Vocabulary) -> Ints:
    if hasattr(column, "dictionary_encode"):
        return _of_arrow(column, vocabulary)
    if not isinstance(column, np.ndarray) or column.dtype.kind not in "iuf":
        return vocabulary.codes(map(spell, column))
    with np.errstate(all="ignore"):
        codes = column.astype(np.int64)
    others = np.flatnonzero((codes != column) | (codes < 0) | (codes >= 10**PLAIN_DIGITS))
    codes[others] = vocabulary.codes(map(spell, column[others].tolist()))
    return codes


def _of_arrow(column: Any, vocabulary: Vocabulary) -> Ints:
    import pyarrow as pa

    column = column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column
    if hasattr(column, "values"):  # A list of equal values takes a few bytes in a file.
        check_content(_BYTES_PER_CELL * len(column.values))
    if pa.types.is_nested(column.type) or pa.types.is_null(column.type):
        return _codes(column.to_pylist(), vocabulary)
    if pa.types.is_integer(column.type) and not column.null_count:
        return _codes(np.from_dlpack(column), vocabulary)
    encoded = column.dictionary_encode()
    codes = _codes([*encoded.dictionary.to_pylist(), None], vocabulary)
    return codes[encoded.indices.cast("int64").fill_null(-1).to_numpy()]


# Frames


def is_frame(value: object) -> bool:
    return any(
        (kind.__module__.partition(".")[0], kind.__name__) in _FRAMES
        for kind in type(value).__mro__
    )


def of_frame(frame: Any, options: ReadOptions) -> Table:
    """An index of pandas counts as columns if it has a name, or names the rows of a matrix."""
    if hasattr(type(frame), "from_batches"):
        return _with_index_first(frame)
    names = [spell(name) if np.isscalar(name) else str(name) for name in frame.columns]
    if hasattr(frame, "iter_columns"):
        columns = [
            c.to_list() if c.dtype.is_object() or "128" in str(c.dtype) else c.to_arrow()
            for c in frame.iter_columns()
        ]
        return of_columns(columns, names)
    index = frame.index
    columns = [column for _, column in frame.items()]
    names_rows = options.format == "incidence" and not options.vertex_columns
    is_counter = type(index).__name__ == "RangeIndex"
    if any(name is not None for name in index.names) or (names_rows and not is_counter):
        columns = [*map(index.get_level_values, range(index.nlevels)), *columns]
        names = [*map(spell, index.names), *names]
    return of_columns(map(_of_pandas, columns), names)


def _of_pandas(column: Any) -> Any:
    """Python objects may be of any types, which no Arrow array can be."""
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iuf":
        return column.to_numpy()
    if column.dtype.name in ("str", "string"):
        import pyarrow as pa

        return pa.array(column)
    gaps = np.asarray(column.isna()).tolist()
    return [None if is_gap else cell for cell, is_gap in zip(column.tolist(), gaps, strict=True)]


# Parquet


def parquet_parts(folder: Path) -> list[Path]:
    """Return the files of one table, as Spark and pandas write it, less their `_SUCCESS` and the
    like.
    """
    here = sorted(path for path in folder.iterdir() if not path.name.startswith(("_", ".")))
    partitions = [path for path in here if "=" in path.name and path.is_dir()]
    files = [path for path in here if path.suffix == ".parquet" and path.is_file()]
    return files + [part for partition in partitions for part in parquet_parts(partition)]


def _of_parquet(content: Content, parts: Sequence[Path]) -> Table:
    import pyarrow as pa
    from pyarrow import parquet

    with reading_as("Parquet file", "Save or fetch it again"):
        layouts = [parquet.read_metadata(f) for f in parts or [pa.BufferReader(content.data)]]
        check_content(sum(map(_unpacked_size, layouts)))
        if any(layout.schema.names != layouts[0].schema.names for layout in layouts):
            raise InputError("its files have different columns. Give one table.")
        if parts:
            from pyarrow import dataset

            files, top = list(map(str, parts)), content.name
            table = dataset.dataset(files, partitioning="hive", partition_base_dir=top).to_table()
        else:
            file = parquet.ParquetFile(
                pa.BufferReader(content.data), page_checksum_verification=True
            )
            table = file.read(use_threads=False)
        table.validate(full=True)
        return _with_index_first(table)


def _unpacked_size(layout: Any) -> int:
    """A run of equal values takes a few bytes in the file, so cells count as well as bytes.

    PyArrow ends the process if it is asked about a column whose description is damaged.
    """
    groups = map(layout.row_group, range(layout.num_row_groups))
    return sum(max(g.total_byte_size, 8 * g.num_rows * g.num_columns) for g in groups)


def _with_index_first(table: Any) -> Table:
    """Put the index before the other columns, as pandas shows it.

    Of an index that counts, the file has only a description.
    """
    index = json.loads((table.schema.metadata or {}).get(b"pandas", "{}")).get("index_columns", ())
    named = sorted(
        zip(table.column_names, table.columns, strict=True), key=lambda c: c[0] not in index
    )
    for counter in index:
        if isinstance(counter, dict) and counter["name"] is not None:
            numbers = counter["start"] + counter["step"] * np.arange(len(table))
            named.insert(0, (str(counter["name"]), numbers))
    names = [re.sub(r"__index_level_\d+__", "", name) for name, _ in named]
    return of_columns((column for _, column in named), names)


# Records


def _of_json(text: bytes, name: str) -> Table | None:
    """Hypergraphx's files are records too, but have a format of their own."""
    head = text[: 2**20].decode(errors="ignore")
    if _RECORDS.match(head) and not _HYPERGRAPHX.search(text):
        records = parse_json(text)
    elif _RECORD_LINES.match(head) or name.endswith((".jsonl", ".ndjson")):
        lines = enumerate(text.split(b"\n"), 1)
        records = [parse_json(line, number) for number, line in lines if line.strip()]
    else:
        return None
    for number, record in enumerate(records, 1):
        if not isinstance(record, dict):
            raise InputError(f"item {number} is no record, as those before it are. Remove it.")
    return of_records(records)


def of_records(records: Sequence[Mapping[Any, Any]]) -> Table:
    names = list(dict.fromkeys(name for record in records for name in record))
    check_content(_BYTES_PER_CELL * len(names) * len(records))
    return of_columns(
        ([record.get(name) for record in records] for name in names), [*map(str, names)]
    )
