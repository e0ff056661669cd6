"""The cells of a Parquet file, through PyArrow."""

import re
from typing import Any

import numpy as np

from cest_cli.arrays import Ints
from cest_cli.errors import InputError
from cest_cli.files.cells import Grid, encode, missing_library, rows_of
from cest_cli.files.limits import check_content
from cest_cli.files.text.rows import Vocabulary
from cest_cli.hypergraph.phrases import printable

_UNNAMED_INDEX = re.compile(r"__index_level_\d+__")


def read_parquet(content: bytes) -> Grid:
    try:
        import pyarrow as arrow
        from pyarrow import parquet
    except ImportError:
        raise missing_library("a Parquet file") from None

    try:
        layout = parquet.read_metadata(arrow.BufferReader(content))
        check_content(_unpacked_size(layout))
        paths = [layout.schema.column(i).path for i in range(layout.num_columns)]
        file = parquet.ParquetFile(
            arrow.BufferReader(content), read_dictionary=paths, page_checksum_verification=True
        )
        table = file.read(use_threads=False)
        table.validate(full=True)
        names = table.column_names
        vocabulary = Vocabulary()
        index = (table.schema.pandas_metadata or {}).get("index_columns", ())
        # The index comes first, as pandas shows it.
        order = sorted(range(len(names)), key=lambda i: names[i] not in index)
        columns = [_codes(table.column(i), vocabulary, arrow.types) for i in order]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Arrow's own errors, and those of the metadata's JSON.
        raise InputError(
            f"this is not a whole Parquet file ({printable(error)}). Save or fetch it again."
        ) from None
    return Grid(rows_of(columns, vocabulary), [_UNNAMED_INDEX.sub("", names[i]) for i in order])


def _unpacked_size(layout: Any) -> int:
    """A run of equal values takes a few bytes in the file, so values count as well as bytes."""
    groups = [layout.row_group(i) for i in range(layout.num_row_groups)]
    chunks = (group.column(i) for group in groups for i in range(group.num_columns))
    return sum(max(chunk.total_uncompressed_size, 8 * chunk.num_values) for chunk in chunks)


def _codes(column: Any, vocabulary: Vocabulary, types: Any) -> Ints:
    parts: list[Ints] = [np.empty(0, np.int64)]
    for chunk in column.chunks:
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
