"""What `cest inspect` tells: a file's columns, and the readings that may be meant."""

from collections.abc import Sequence

from cest_cli.errors import InputError
from cest_cli.files.cells import ITEM_MARK, UNUSABLE_MARK
from cest_cli.formats.detection import ARRAY_MARKS
from cest_cli.formats.foreign import ForeignFormatError
from cest_cli.formats.options import LAYOUTS, ReadOptions
from cest_cli.formats.parsing import hypergraph_of, parse
from cest_cli.formats.plain.objection import Changes, Evident
from cest_cli.formats.readings import trials
from cest_cli.formats.readings.ranking import (
    MOST_READINGS,
    objections_among,
    rank_readings,
)
from cest_cli.formats.readings.trials import Reading
from cest_cli.formats.source import FIRST_ROWS, Source
from cest_cli.formats.tables.lists import items_of
from cest_cli.formats.tables.profile import Column, Profile
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.hypergraph.phrases import doubts_among
from cest_cli.words import Record


def inspection_of(source: Source) -> Record:
    """A file that cannot be opened is an error. One that cannot be understood is not."""
    if not _is_folder_of_text(source):
        source.grid  # noqa: B018
    options = trials.for_trials(source.options)
    examined = _sample_in_doubt(source) or source
    graph: Hypergraph | None = None
    doubts: Sequence[str]
    is_foreign = False
    try:
        graph = hypergraph_of(parse(examined), options, for_tensor=False)
        doubts = graph.doubts
    except InputError as error:
        doubts = [error.message, *doubts_among(examined.notes)]
        is_foreign = isinstance(error, ForeignFormatError)

    is_table = not is_foreign and _is_table(examined)
    is_sampled = examined is not source
    profile = None
    if graph is not None and not doubts:
        readings = [Reading({}, graph, 1)]
        if is_table:
            profile = Profile(source.table.body.top(FIRST_ROWS), source.table.names)
    elif is_table:
        ranked = rank_readings(examined, was_read=graph is not None, is_sample=is_sampled)
        readings = ranked.readings
        profile = ranked.profile
        is_sampled = ranked.is_sampled
    else:
        readings = _of_named_format(source)
    return {
        "format": examined.format,
        "plain": not doubts,
        "doubts": list(map(str, doubts)),
        "rows_profiled": len(profile.rows) if profile else 0,
        "columns": list(map(_about_column, profile.columns if profile else ())),
        "readings": [_about_reading(reading, source.options) for reading in readings],
        "sampled": is_sampled,
    }


def _is_folder_of_text(source: Source) -> bool:
    return source.is_folder and not source.parquet_parts


def _is_table(source: Source) -> bool:
    """Text that failed as another format may be a table all the same."""
    if source.format in LAYOUTS or objections_among(source.notes):
        return True
    if source.format not in (None, "flagmatic", "hyperbench") or _is_folder_of_text(source):
        return False
    try:
        return bool(source.text)
    except InputError:
        return False


def _sample_in_doubt(source: Source) -> Source | None:
    """The first rows of a large table, if they already show that it is not plain."""
    try:
        if _is_folder_of_text(source) or any(m.match(source.content) for m in ARRAY_MARKS.values()):
            return None
        source.take_records()
        if (sample := source.sample()) is source:
            return None
        trial = sample.under(source.options)
        parse(trial)
    except InputError:
        return None
    return sample if any(isinstance(note, Evident) for note in trial.notes) else None


def _of_named_format(source: Source) -> list[Reading]:
    """Its doubts are settled by naming the format, or the weights, or an array's layout."""
    names = [source.format, *(LAYOUTS if source.format in (*ARRAY_MARKS, "mtx") else ())]
    proposals: list[Changes] = [*({"format": name} for name in names if name), {"weighted": True}]
    tried = (trials.run(source, changes, 1, may_vouch=False) for changes in proposals)
    distinct = {reading.meaning: reading for reading in tried if reading}
    return sorted(distinct.values(), key=lambda reading: -reading.score)[:MOST_READINGS]


def _about_column(column: Column) -> Record:
    example = column.example
    if UNUSABLE_MARK in example:
        example = ""
    elif example.startswith(ITEM_MARK):
        example = f"[{', '.join(items_of(example, None))}]"
    return {
        "number": column.number + 1,
        "name": column.name or None,
        "kind": str(column.kind),
        "distinct": column.distinct,
        "example": example,
    }


def _about_reading(reading: Reading, given: ReadOptions) -> Record:
    graph = reading.graph
    return {
        "options": [word for flag in reading.options(given) for word in flag if word is not None],
        "vertices": graph.vertex_count,
        "edges": graph.edge_count,
        "first_edge": list(graph.labels_of(0)) if graph.edge_count else [],
    }
