"""Walking a class's tree depth first, on several cores and yet in one fixed order.

A call walks some subtrees for a while, and hands back what it has not reached. Free workers always
take the earliest of what is left, so little output has to wait for its turn.
"""

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple, Self

from cest_cli.runtime.progress import Progress
from cest_cli.runtime.workers.pool import Arguments
from cest_cli.runtime.workers.processes import Processes
from cest_cli.tasks.classes.augmentation import children, is_maximal
from cest_cli.tasks.classes.rules import Rules
from cest_cli.tasks.classes.shape import Edge, Shape

_NODES_PER_CALL = 1500
"""One call visits this many nodes, which takes about a quarter of a second."""
_MOST_AHEAD = 200
"""So many pieces may be begun or finished before their turn, which bounds the memory."""


class Members(NamedTuple):
    """These are some members that follow one another."""

    total: int
    lines: bytes
    """A JSON list of edges for each, with the vertices from 1. Empty if they are only counted."""


class _Walked(NamedTuple):
    ticket: int
    members: Members
    rest: list[Shape]
    """The roots of the subtrees that were not reached, in order."""


@dataclass
class _Piece:
    roots: list[Shape]
    ticket: int | None = None
    """The ticket is None until a worker takes the piece."""
    members: Members | None = None


def members_of(
    rules: Rules, jobs: int, progress: Progress, *, only_count: bool
) -> Generator[Members, None, None]:
    if rules.is_impossible:
        return
    agenda = _Agenda(rules, only_count)
    with Processes(jobs) as pool:
        for walked in pool.map(_walk, agenda, progress):
            agenda.settle(walked, parts=max(2, jobs))
            for members in agenda.take_finished():
                progress.done += members.total
                yield members


class _Agenda:
    """The pieces of the tree in order. As an iterator it may run dry, and later have more calls."""

    def __init__(self, rules: Rules, only_count: bool) -> None:
        self._rules = rules
        self._only_count = only_count
        self._pieces = [_Piece([Shape()])]
        self._tickets = 0

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Arguments:
        for piece in self._pieces[:_MOST_AHEAD]:
            if piece.ticket is None:
                piece.ticket = self._tickets = self._tickets + 1
                return self._rules, piece.roots, piece.ticket, self._only_count
        raise StopIteration

    def settle(self, walked: _Walked, parts: int) -> None:
        place = next(i for i, piece in enumerate(self._pieces) if piece.ticket == walked.ticket)
        # The later roots are nearer the top of the tree, so fewer of them make a piece.
        cuts = [len(walked.rest) - len(walked.rest) // 4**part for part in range(parts)]
        ends = pairwise([*cuts, len(walked.rest)])
        rest = [_Piece(walked.rest[start:stop]) for start, stop in ends if start < stop]
        self._pieces[place : place + 1] = [_Piece([], walked.ticket, walked.members), *rest]

    def take_finished(self) -> Iterator[Members]:
        while self._pieces and (members := self._pieces[0].members) is not None:
            del self._pieces[0]
            yield members


def _walk(
    rules: Rules, roots: list[Shape], ticket: int, only_count: bool, progress: Progress
) -> _Walked:
    stack = roots[::-1]
    total = 0
    lines = []
    for _ in range(_NODES_PER_CALL):
        if not stack or progress.stopped:
            break
        shape = stack.pop()
        below = children(shape, rules)
        stack += reversed(below)
        if _is_member(shape, rules, has_children=bool(below)):
            total += 1
            if not only_count:
                lines.append(f"[{','.join(map(_as_text, shape.edges))}]\n")
    return _Walked(ticket, Members(total, "".join(lines).encode()), stack[::-1])


def _is_member(shape: Shape, rules: Rules, *, has_children: bool) -> bool:
    if not rules.admit_counts(len(shape.edges), len(shape.stars)):
        return False
    return not rules.maximal or (not has_children and is_maximal(shape, rules))


@lru_cache(maxsize=1 << 12)
def _as_text(edge: Edge) -> str:
    return f"[{','.join(str(vertex + 1) for vertex in edge)}]"
