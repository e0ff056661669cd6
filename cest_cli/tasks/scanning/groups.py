"""The standings of each group of lines. A scan that groups nothing has just one."""

from collections.abc import Iterator

from cest_cli.tasks.scanning.entry import Entry, Group
from cest_cli.tasks.scanning.gatekeeper import Gatekeeper
from cest_cli.tasks.scanning.judge import Judge
from cest_cli.tasks.scanning.question import Question
from cest_cli.tasks.scanning.standings import Standings


class GroupStandings:
    def __init__(self, question: Question, judge: Judge, gatekeeper: Gatekeeper) -> None:
        self._parts = question, judge, gatekeeper
        self._by_key: dict[Group, Standings] = {}

    def __getitem__(self, key: Group) -> Standings:
        if key not in self._by_key:
            self._by_key[key] = Standings(*self._parts)
        return self._by_key[key]

    def __iter__(self) -> Iterator[Standings]:
        return iter([standings for _, standings in self.items()])

    def items(self) -> list[tuple[Group, Standings]]:
        return sorted(self._by_key.items())

    @property
    def cutoffs(self) -> dict[Group, float]:
        return {key: standings.cutoff for key, standings in self.items()}

    @property
    def undecided(self) -> Entry | None:
        return min(filter(None, (standings.undecided for standings in self)), default=None)

    def whole(self) -> Standings:
        """Return the standings of all the lines, once each group's are final.

        Its leaders are among the groups' own.
        """
        if len(self._by_key) == 1:
            return next(iter(self))
        whole = Standings(*self._parts)
        for standings in self:
            standings.retire_rivals()  # There are some only if an error ended the work.
            whole.absorb(standings)
        return whole
