"""The cells of a pandas or Polars frame. Neither library is imported."""

from typing import Any

import numpy as np

from cest_cli.files.cells import Grid, Values, grid_of, spell


def is_frame(value: object) -> bool:
    return any(
        kind.__name__ == "DataFrame" and kind.__module__.partition(".")[0] in ("pandas", "polars")
        for kind in type(value).__mro__
    )


def read_frame(frame: Any, *, with_index: bool) -> Grid:
    """An index of pandas that has names is the first columns. Any other is one only on request."""
    names = [spell(name) if np.isscalar(name) else str(name) for name in frame.columns]
    if hasattr(frame, "iter_columns"):
        return grid_of([_from_polars(column) for column in frame.iter_columns()], names)
    index = frame.index
    columns = [column for _, column in frame.items()]
    if with_index or any(name is not None for name in index.names):
        columns = [*map(index.get_level_values, range(index.nlevels)), *columns]
        names = [*map(spell, index.names), *names]
    return grid_of([_from_pandas(column) for column in columns], names)


def has_row_names(frame: Any) -> bool:
    return hasattr(frame, "index") and type(frame.index).__name__ != "RangeIndex"


def _from_polars(column: Any) -> Values:
    is_plain = column.dtype.is_numeric() and not column.null_count()
    return column.to_numpy() if is_plain else column.to_list()


def _from_pandas(column: Any) -> Values:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iuf":
        return column.to_numpy()
    missing = np.asarray(column.isna()).tolist()
    return [None if gap else cell for cell, gap in zip(column.tolist(), missing, strict=True)]
