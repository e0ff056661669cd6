"""Whether a table that is about to be written would read back as it is, and raise no doubt."""

from collections.abc import Callable

from cest_cli.errors import InputError
from cest_cli.formats.options import ReadOptions
from cest_cli.formats.source import Source
from cest_cli.hypergraph.labels import case_twins
from cest_cli.hypergraph.phrases import doubts_among
from cest_cli.hypergraph.raw import RawEdges


def source_of(text: bytes) -> Source:
    return Source.of_cells(None, ReadOptions(), text)


def reads_back(source: Source, read: Callable[[Source], RawEdges], edge_count: int) -> bool:
    try:
        raw = read(source)
    except InputError:
        return False
    is_doubted = doubts_among([*source.notes, *raw.notes]) or case_twins(raw.names or ())
    return len(raw.offsets) - 1 == edge_count and not is_doubted
