"""Writing a hypergraph in any format."""

import os
from importlib import import_module

from cest_cli.io.names import ENDINGS, name_by_ending
from cest_cli.io.options import check_format
from cest_cli.io.output.atomic import is_stream
from cest_cli.io.output.target import Target
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.runtime.errors import OutputError, UsageError
from cest_cli.runtime.phrases import printable


def write(graph: Hypergraph, path: str | os.PathLike[str], format: str | None = None) -> list[str]:
    """Write atomically, or to standard output for "-". Returns notes on what was not kept."""
    name = os.fsdecode(path)
    format = output_format(name, format)
    if not graph.edge_count and format != "hif":
        raise OutputError(f"{printable(name)}: only HIF can hold no edges. Write a .json file.")
    target = Target(name)
    if format in ("edges", "pairs"):
        from cest_cli.io import table_writing

        notes = table_writing.write(graph, target, format)
    elif format in ("npy", "npz", "mat"):
        from cest_cli.io.formats import arrays

        notes = arrays.write(graph, target, format)
    else:
        notes = import_module(f"cest_cli.io.formats.{format}").write(graph, target)
    if graph._reading is not None and graph._reading.has_attributes:
        notes.append("Wrote only the edges and their weights: other attributes are not kept.")
    return notes


def output_format(path: str | os.PathLike[str], format: str | None = None) -> str:
    """Return the format that `write` would use. Raises UsageError if nothing says which."""
    check_format(format)
    name = os.fsdecode(path)
    chosen = format or name_by_ending(name) or ("edges" if name == "-" or is_stream(name) else None)
    if chosen is None:
        known = ", ".join(ending for endings in ENDINGS.values() for ending in endings)
        raise UsageError(f"{printable(name)}: the name tells no format. End it in one of {known}.")
    return chosen


def output_files(path: str | os.PathLike[str], format: str | None = None) -> list[str]:
    """Return every file that `write` may replace, for checking before the work starts."""
    name = os.fsdecode(path)
    if output_format(name, format) == "scholp":
        from cest_cli.io.formats import scholp

        return list(scholp.names_to_write(name))
    return [] if name == "-" else [name]
