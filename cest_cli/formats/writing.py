"""Writing a hypergraph in any format."""

import os

from cest_cli.errors import OutputError, UsageError
from cest_cli.files.atomic import is_stream
from cest_cli.files.target import Target
from cest_cli.formats.endings import ENDINGS, name_by_ending
from cest_cli.formats.options import check_format
from cest_cli.formats.registry import writer_named
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.hypergraph.phrases import printable


def write(graph: Hypergraph, path: str | os.PathLike[str], format: str | None = None) -> list[str]:
    """Write atomically, or to standard output for "-". Returns notes on what was not kept."""
    name = os.fsdecode(path)
    format = output_format(name, format)
    if not graph.edge_count and format != "hif":
        raise OutputError(f"{printable(name)}: only HIF can hold no edges. Write a .json file.")
    return writer_named(format).write(graph, Target(name))


def output_format(path: str | os.PathLike[str], format: str | None = None) -> str:
    """The format that `write` would use. Raises UsageError if nothing says which."""
    check_format(format)
    name = os.fsdecode(path)
    chosen = format or name_by_ending(name) or ("edges" if name == "-" or is_stream(name) else None)
    if chosen is None:
        known = ", ".join(ending for endings in ENDINGS.values() for ending in endings)
        raise UsageError(f"{printable(name)}: the name tells no format. End it in one of {known}.")
    return chosen


def output_files(path: str | os.PathLike[str], format: str | None = None) -> list[str]:
    """Every file that `write` may replace, for checking before the work starts."""
    name = os.fsdecode(path)
    if output_format(name, format) == "scholp":
        from cest_cli.formats import scholp

        return list(scholp.names_to_write(name))
    return [] if name == "-" else [name]
