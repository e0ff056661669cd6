"""The likeliest readings of a table, and whether one of them is the clear favourite."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from cest_cli.formats import pairs
from cest_cli.formats.options import ReadOptions
from cest_cli.formats.plain.objection import Changes, Force, Objection
from cest_cli.formats.readings import trials
from cest_cli.formats.readings.candidates import EVIDENT, LIKELY, POSSIBLE, Proposal
from cest_cli.formats.readings.proposals import proposals_for
from cest_cli.formats.readings.trials import Reading
from cest_cli.formats.readings.views import views_of
from cest_cli.formats.source import Source
from cest_cli.formats.tables.profile import Profile

MOST_READINGS = 5

_FEWEST_READINGS = 2
_CLEAR_LEAD = 2.5
_LEAST_SCORE_TO_USE = 0.4
_LEAST_SHARE_OF_THE_BEST = 0.02


@dataclass(frozen=True)
class Ranked:
    readings: list[Reading]
    profile: Profile | None
    """Of the likeliest view of the rows, if there are any."""
    starts_as_read: bool
    """Whether the first is the reading that needs no options, but to say that it is right."""
    is_sampled: bool
    """Whether they were run on only the first and last rows."""

    @property
    def favourite(self) -> Reading | None:
        """None unless it is far ahead. No reading that merges or swaps labels is used unasked."""
        if not self.readings:
            return None
        first, *others = self.readings
        if first.score < _LEAST_SCORE_TO_USE or first.changes.keys() & {"dual", "ignore_case"}:
            return None
        if "edge_column" in first.changes and any("edge_column" in o.changes for o in others):
            return None  # A long table that is sorted by its members looks just like its dual.
        return first if all(first.score >= _CLEAR_LEAD * other.score for other in others) else None


def objections_among(notes: Sequence[str]) -> list[Objection]:
    """The strong ones first."""
    found = [note for note in notes if isinstance(note, Objection)]
    return sorted(found, key=lambda objection: objection.force is not Force.STRONG)


def is_contradicted(source: Source) -> bool:
    """What the options say of the columns stands, whatever the cells look like."""
    is_strong = any(each.force is Force.STRONG for each in objections_among(source.notes))
    return is_strong and not source.options.tell_layout


def rank_readings(source: Source, *, was_read: bool, is_sample: bool = False) -> Ranked:
    """Of a table that has been parsed, or has failed to be, so that its objections are known."""
    sample = source if is_sample else source.sample()
    views = views_of(sample)
    proposals = [proposal for view in views for proposal in proposals_for(view)]
    proposals += _other_ways_to_start(source)
    tried = (trials.run(sample, *proposal) for proposal in _distinct(proposals, source.options))
    readings = sorted(filter(None, tried), key=lambda reading: -reading.score)
    least = _LEAST_SHARE_OF_THE_BEST * max((reading.score for reading in readings), default=0)

    as_read = _as_read(source, sample) if was_read and not is_contradicted(source) else None
    best = _one_of_each_meaning([as_read, *readings] if as_read else readings)
    worthy = sum(reading.score >= least for reading in best)
    best = best[: min(max(worthy, _FEWEST_READINGS), MOST_READINGS)]
    is_sampled = is_sample or sample is not source
    if is_sampled:
        best = [_vouched_for(reading, sample) for reading in best]
    return Ranked(best, views[0].profile if views else None, as_read is not None, is_sampled)


def _other_ways_to_start(source: Source) -> Iterator[Proposal]:
    """Where the first row was in doubt, it may be the other thing."""
    if is_contradicted(source):
        return
    for objection in objections_among(source.notes):
        if "header" in objection.as_read:
            yield Proposal({"header": not objection.as_read["header"]}, LIKELY)
    yield Proposal({"format": "edges"}, POSSIBLE)


def _distinct(proposals: list[Proposal], given: ReadOptions) -> Iterator[Proposal]:
    """Each once, and less what the user has already said."""
    usual = ReadOptions()
    told = {name for name, value in vars(given).items() if value != getattr(usual, name)}
    told.discard("skip_footer")
    seen: list[Changes] = []
    for changes, likelihood in sorted(proposals, key=lambda proposal: -proposal.likelihood):
        added = {name: value for name, value in changes.items() if name not in told}
        if added not in seen and likelihood > 0:
            seen.append(added)
            yield Proposal(added, likelihood)


def _as_read(source: Source, sample: Source) -> Reading | None:
    changes: dict[str, object] = {}
    for objection in objections_among(source.notes):
        changes |= objection.as_read
    if source.format == "pairs" and not source.options.columns:
        changes |= pairs.layout_as_options(source)
    return trials.run(sample, changes, EVIDENT)


def _one_of_each_meaning(readings: list[Reading]) -> list[Reading]:
    """Where several give one hypergraph, it has the first one's score and the fewest options."""
    best: dict[tuple[object, ...], Reading] = {}
    for reading in readings:
        first = best.setdefault(reading.meaning, reading)
        if len(reading.changes) < len(first.changes):
            best[reading.meaning] = replace(reading, score=first.score)
    return list(best.values())


def _vouched_for(reading: Reading, sample: Source) -> Reading:
    """So that rows outside the sample can raise no doubt."""
    if sample.options.format or "format" in reading.changes:
        return reading
    vouched = trials.run(sample, {"format": "edges", **reading.changes}, 1)
    if vouched is None or vouched.meaning != reading.meaning:
        return reading
    return replace(vouched, score=reading.score)
