"""The cells of a Parquet file, or of a folder of them, through PyArrow."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np

from cest_cli.arrays import Ints
from cest_cli.errors import InputError
from cest_cli.files.cells import Grid, encode, missing_library, rows_of
from cest_cli.files.content import naming, read_content
from cest_cli.files.limits import check_content
from cest_cli.files.text.rows import EMPTY, Vocabulary
from cest_cli.hypergraph.phrases import printable

PARQUET_MARK = b"PAR1\x15"

_UNNAMED_INDEX = re.compile(r"__index_level_\d+__")
_NO_PARTITION_VALUE = "__HIVE_DEFAULT_PARTITION__"

Columns = list[tuple[str, Ints]]


def read_parquet(content: bytes) -> Grid:
    vocabulary = Vocabulary()
    return _grid(_columns(content, vocabulary), vocabulary)


def parts_in(folder: Path) -> list[Path]:
    """The files of one table, as Spark and pandas write it, less their `_SUCCESS` and the like."""
    here = sorted(path for path in folder.iterdir() if not path.name.startswith(("_", ".")))
    partitions = [path for path in here if "=" in path.name and path.is_dir()]
    files = [path for path in here if path.suffix == ".parquet" and path.is_file()]
    return files + [part for partition in partitions for part in parts_in(partition)]


def read_folder(folder: Path, parts: Sequence[Path]) -> Grid:
    """A folder named `year=2020` gives its rows the column `year`."""
    vocabulary = Vocabulary()
    tables: list[Columns] = []
    for part in parts:
        inner = part.relative_to(folder)
        with naming(str(inner)):
            columns = _columns(read_content(str(part)), vocabulary)
            columns += _partition_columns(inner, columns, vocabulary)
            if tables and _names(columns) != _names(tables[0]):
                raise InputError(f"its columns are not those of {parts[0].name}. Give one table.")
        tables.append(columns)
        check_content(sum(codes.nbytes for table in tables for _, codes in table))
    joined = [
        (name, np.concatenate([table[place][1] for table in tables]))
        for place, name in enumerate(_names(tables[0]))
    ]
    return _grid(joined, vocabulary)


def _partition_columns(inner: Path, columns: Columns, vocabulary: Vocabulary) -> Columns:
    row_count = len(columns[0][1]) if columns else 0
    added = []
    for name, _, value in (folder.partition("=") for folder in inner.parent.parts):
        code = EMPTY if value == _NO_PARTITION_VALUE else vocabulary[unquote(value)]
        if name not in _names(columns):
            added.append((name, np.full(row_count, code)))
    return added


def _names(columns: Columns) -> list[str]:
    return [name for name, _ in columns]


def _grid(columns: Columns, vocabulary: Vocabulary) -> Grid:
    return Grid(rows_of([codes for _, codes in columns], vocabulary), _names(columns))


def _columns(content: bytes, vocabulary: Vocabulary) -> Columns:
    try:
        import pyarrow as arrow
        from pyarrow import parquet
    except ImportError:
        raise missing_library("a Parquet file") from None

    try:
        layout = parquet.read_metadata(arrow.BufferReader(content))
        check_content(_unpacked_size(layout))
        file = parquet.ParquetFile(
            arrow.BufferReader(content),
            read_dictionary=_dictionary_columns(layout),
            page_checksum_verification=True,
        )
        # Arrow cannot join lists of dictionary items across row groups, so each is read alone.
        groups = [file.read_row_group(i, use_threads=False) for i in range(layout.num_row_groups)]
        for group in groups:
            group.validate(full=True)
        names = file.schema_arrow.names
        index = (file.schema_arrow.pandas_metadata or {}).get("index_columns", ())
        # The index comes first, as pandas shows it.
        order = sorted(range(len(names)), key=lambda i: names[i] not in index)
        return [
            (_UNNAMED_INDEX.sub("", names[i]), _codes(groups, i, vocabulary, arrow.types))
            for i in order
        ]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Arrow's own errors, and those of the metadata's JSON.
        raise InputError(
            f"this is not a whole Parquet file ({printable(error)}). Save or fetch it again."
        ) from None


def _chunks(layout: Any) -> Iterator[Any]:
    for group in map(layout.row_group, range(layout.num_row_groups)):
        yield from map(group.column, range(group.num_columns))


def _unpacked_size(layout: Any) -> int:
    """A run of equal values takes a few bytes in the file, so values count as well as bytes."""
    return sum(max(c.total_uncompressed_size, 8 * c.num_values) for c in _chunks(layout))


def _dictionary_columns(layout: Any) -> list[str]:
    """Those that Arrow can give as numbers into their distinct values, which is far quicker."""
    paths = {chunk.path_in_schema for chunk in _chunks(layout)}
    deltas = {c.path_in_schema for c in _chunks(layout) if any("DELTA" in e for e in c.encodings)}
    return sorted(paths - deltas)


def _codes(groups: list[Any], column: int, vocabulary: Vocabulary, types: Any) -> Ints:
    parts: list[Ints] = [np.empty(0, np.int64)]
    for chunk in (chunk for group in groups for chunk in group.column(column).chunks):
        if types.is_dictionary(chunk.type):
            codes = encode([*chunk.dictionary.to_pylist(), None], vocabulary)
            parts.append(codes[chunk.indices.cast("int64").fill_null(-1).to_numpy()])
        elif not chunk.null_count and (
            types.is_integer(chunk.type) or types.is_float64(chunk.type)
        ):
            parts.append(encode(chunk.to_numpy(), vocabulary))
        else:
            parts.append(encode(chunk.to_pylist(), vocabulary))
    return np.concatenate(parts)
