"""Reading and writing hypergraphs and vectors."""

import os
from collections.abc import Sequence
from typing import Any

from cest_cli.api.arguments import as_reading, of_any_sizes, with_keywords, with_warnings
from cest_cli.api.hypergraph import Hypergraph
from cest_cli.io.inspection import Inspection, inspect_file, inspection_of
from cest_cli.io.options import Column, ReadOptions
from cest_cli.io.output.atomic import PathName
from cest_cli.io.reading import load_either, load_source
from cest_cli.io.source import Source
from cest_cli.io.typed.tables import is_frame
from cest_cli.model.symmetric.tensor import SymmetricTensor
from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.messages import PythonMessage


def read(
    path: PathName | Any,
    *,
    format: str | None = None,
    order: int | None = None,
    mixed: bool = False,
    weighted: bool = False,
    duplicates: str | None = None,
    largest_component: bool = False,
    encoding: str | None = None,
    header: bool | None = None,
    edge_column: Column | Sequence[Column] | None = None,
    vertex_columns: Column | Sequence[Column] | None = None,
    split: str | None = None,
    dual: bool = False,
    sheet: str | int | None = None,
    skip_footer: int = 0,
    ignore_case: bool | None = None,
    subsets: bool = False,
    names: PathName | None = None,
    weights_file: PathName | None = None,
    strict: bool = True,
    comments: bool = True,
    as_tensor: bool = False,
    symmetrize: bool = False,
    min_size: int | None = None,
    max_size: int | None = None,
    unweighted: bool = False,
    separator: str | None = None,
    missing: str | int | Sequence[str | int] | None = None,
) -> Any:
    """Read a hypergraph from a file or a frame. `docs/formats.md` has the formats.

    Args:
        path: The file, "-" for standard input, or a pandas or Polars DataFrame.
        format: Its format, if its name and content do not tell.
        order: Keep the edges of this size.
        mixed: Keep every size, up to `order` if it is given.
        weighted: The last column holds the edges' weights.
        duplicates: Whether repeated edges count once ("merge", as by default) or add up ("sum").
        largest_component: Keep the component with the most vertices.
        encoding: That of a text file, if it is neither UTF-8 nor UTF-16 with a byte-order mark.
        header: Whether the first line is a header. None leaves it to the content.
        edge_column: Rows that agree in this column, or in these, are one edge. A column is a name
            or a number from 1.
        vertex_columns: Only these columns hold vertices.
        split: A cell holds several vertices, with this between them.
        dual: Swap vertices and edges.
        sheet: The sheet of a workbook.
        skip_footer: Leave out so many of the last rows.
        ignore_case: Whether labels that differ only in case are one vertex, spelled as first seen.
        subsets: Each edge larger than `order` gives all its subsets of that size.
        names: A file of names for numbered vertices: one a line from 1, or `id name`.
        weights_file: A file with one weight a line, in the order of the edges.
        strict: Refuse a file in doubt. If false, read it as it is written, with a warning.
        comments: Whether lines that start with #, % or // are comments.
        as_tensor: The file is a symmetric tensor itself. A `.poly` file always is.
        symmetrize: For a tensor, take the mean over the orders of each entry's indices.
        min_size: Leave out the edges with fewer vertices.
        max_size: Leave out the edges with more vertices.
        unweighted: Leave out the file's weights and values.
        separator: What stands between the cells of a row: a mark, "tab" or "blank".
        missing: A cell that stands for no vertex, or several.

    Returns:
        The `Hypergraph`, or the `SymmetricTensor`. Its `notes` list whatever was dropped or
        merged. With `strict=False`, its `doubts` say how the file may have meant another
        hypergraph, and each is also issued as a `CestWarning`.

    Raises:
        InputError: If the file is wrong or ambiguous.

    Example:
        >>> read("sample_graphs/grid.txt")
        <Hypergraph: 25 vertices, 16 edges>
    """
    options = ReadOptions.among(locals())
    if is_frame(path):
        return Hypergraph._of(with_warnings(load_source(Source.of_frame(path, options))))
    graph = with_warnings(load_either(_as_path("read", path), options))
    return with_keywords(graph) if isinstance(graph, SymmetricTensor) else Hypergraph._of(graph)


def inspect(path: PathName | Any, **options: Any) -> Inspection:
    """Describe the columns of a file or a frame, and how it is read or why it is refused.

    Args:
        path: As for `read`.
        **options: The keywords of `read`.

    Returns:
        The `Inspection`, which has the fields that `cest inspect --json` prints.

    Example:
        >>> [column.name for column in inspect("sample_graphs/papers.csv").columns]
        ['paper', 'year', 'author']
    """
    reading = as_reading("inspect", options)
    if is_frame(path):
        found = inspection_of(Source.of_frame(path, reading), None)
    else:
        found = inspect_file(_as_path("inspect", path), reading)
    return Inspection(found, doubts=list(map(PythonMessage, found.doubts)))


def _as_path(function: str, path: object) -> str:
    if not isinstance(path, str | bytes | os.PathLike):
        raise UsageError(
            f"{function}() takes a file's path or a DataFrame, not {type(path).__name__}. "
            "Give edges to solve() itself."
        )
    return os.fsdecode(path)


def write(hypergraph: Any, path: PathName, format: str | None = None, **options: Any) -> list[str]:
    """Write a hypergraph as `cest convert` does, so that it reads back with no options.

    Args:
        hypergraph: A `Hypergraph`, or anything that `Hypergraph.from_edges` takes.
        path: The file, which is replaced atomically, or "-" for standard output.
        format: The format, if the name's ending does not tell.
        **options: The keywords of `read`.

    Returns:
        Notes on labels that the format could not hold.

    Raises:
        OutputError: If the format cannot hold the weights, or the file cannot be written.

    Example:
        >>> write([(1, 2, 3), (3, 4, 5)], "two.hgr")
        []
        >>> read("two.hgr").edge_list
        [(1, 2, 3), (3, 4, 5)]
    """
    from cest_cli.io import writing

    graph = of_any_sizes("write", hypergraph, as_reading("write", options))
    return list(map(PythonMessage, writing.write(graph, path, format)))
