"""The doubts and refusals that quote a table's likeliest readings."""

from collections.abc import Sequence

from cest_cli.formats.options import ReadOptions
from cest_cli.formats.plain.objection import Objection
from cest_cli.formats.readings.ranking import Ranked, objections_among
from cest_cli.formats.readings.trials import Reading
from cest_cli.formats.tables.columns import shell_word
from cest_cli.hypergraph.phrases import Doubt, counted, first_few, shortened
from cest_cli.messages import Message, option

_MOST_CAUSES = 2
_MOST_LABELS = 4
_LONGEST_LABEL = 24
_WAY_ON = "Pass the options of the right one. `cest inspect` shows the columns."
_AS_WRITTEN = f"If each row is an edge as it is written, pass {option('--format', 'edges')}."
_NO_READING = "Keep only the columns of vertices, with one edge a row. `cest inspect` shows them."


def in_place_of_objections(notes: Sequence[str], ranked: Ranked, options: ReadOptions) -> list[str]:
    """The notes, with one doubt that has the readings where the objections were."""
    others = [note for note in notes if not isinstance(note, Objection)]
    if objections_among(notes):
        lead = f"This is not a plain list of edges: {_causes(notes)}."
    else:
        last = max(place for place, note in enumerate(others) if isinstance(note, Doubt))
        lead = Message(others.pop(last)).template
    opening = "It was read in the first of these ways:" if ranked.starts_as_read else "It may mean:"
    return [*others, Doubt(f"{lead} {listing(opening, ranked, options)}")]


def about_favourite(notes: Sequence[str], ranked: Ranked, options: ReadOptions) -> Doubt:
    opening = "It was read in the likeliest way, which is the first:"
    lead = f"This is a table: {_causes(notes)}."
    return Doubt(f"{lead} {listing(opening, ranked, options)} {_AS_WRITTEN}")


def about_refusing(notes: Sequence[str], ranked: Ranked, options: ReadOptions) -> str:
    return (
        f"this is a table, and cest will not guess which columns are vertices: {_causes(notes)}. "
        f"{listing('It may mean:', ranked, options)} {_AS_WRITTEN}"
    )


def _causes(notes: Sequence[str]) -> str:
    return ", and ".join(each.cause for each in objections_among(notes)[:_MOST_CAUSES])


def listing(opening: str, ranked: Ranked, options: ReadOptions) -> str:
    if not ranked.readings:
        return _NO_READING
    flags = [typed(reading.options(options)) for reading in ranked.readings]
    width = max(len(Message(text)) for text in flags)
    lines = [
        f"  {text}{' ' * (width - len(Message(text)))}   {_summary(reading)}"
        for text, reading in zip(flags, ranked.readings, strict=True)
    ]
    sampled = "The counts are of a sample of the rows. " if ranked.is_sampled else ""
    return "\n".join([opening, *lines, sampled + _WAY_ON])


def typed(flags: Sequence[tuple[str, str | None]]) -> str:
    words = [option(flag, None if value is None else shell_word(value)) for flag, value in flags]
    return " ".join(words) or "no further option"


def _summary(reading: Reading) -> str:
    graph = reading.graph
    counts = f"{counted(graph.vertex_count, 'vertex')}, {counted(graph.edge_count, 'edge')}"
    return f"{counts}, such as {as_set(graph.labels_of(0))}"


def as_set(labels: Sequence[object]) -> str:
    short = [shortened(label, _LONGEST_LABEL) for label in labels[: _MOST_LABELS + 1]]
    return f"{{{first_few(short, _MOST_LABELS)}}}"
