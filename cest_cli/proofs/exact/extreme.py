"""The best of several values: over a hypergraph's components, or over vertices held at 0."""

from collections.abc import Hashable, Sequence
from fractions import Fraction

from cest_cli.checker.roots import Root
from cest_cli.proofs.exact.order import Order, compare
from cest_cli.proofs.exact.value import Effort, Value


class Extreme(Value):
    """This sign times the largest of the merits."""

    def __init__(self, sign: int, merits: Sequence[Value]) -> None:
        self.sign = sign
        self.contenders = list(merits)
        """Those whose bounds do not rule them out."""
        super().__init__(*self._ends())

    @property
    def key(self) -> Hashable | None:
        keys = frozenset(merit.key for merit in self.contenders)
        return None if None in keys else (self.sign, keys)

    def _ends(self) -> tuple[Fraction, Fraction]:
        floor = max(merit.lower for merit in self.contenders)
        self.contenders = [merit for merit in self.contenders if merit.upper >= floor]
        ceiling = max(merit.upper for merit in self.contenders)
        return (floor, ceiling) if self.sign > 0 else (-ceiling, -floor)

    def _narrow(self, width: Fraction, effort: Effort) -> None:
        floor = max(merit.lower for merit in self.contenders)
        narrowed: dict[Hashable, Value] = {}
        for merit in sorted(self.contenders, key=lambda merit: -merit.lower):
            if len(self.contenders) > 1 and (twin := narrowed.get(merit.key)):
                merit.tighten(twin.lower, twin.upper)
            elif merit.upper >= floor:
                merit.narrow(width, effort)
                floor = max(floor, merit.lower)
                if len(self.contenders) > 1 and merit.key is not None:
                    narrowed[merit.key] = merit
        self.tighten(*self._ends())

    def _root(self, effort: Effort, most_degree: int) -> Root | None:
        best, *others = self.contenders
        for other in others:
            order = compare(other, best, effort)
            if order is Order.UNKNOWN:
                return None
            if order is Order.GREATER:
                best = other
        root = best.root(effort, most_degree)
        self.tighten(*self._ends())
        return root and root.times(self.sign)
