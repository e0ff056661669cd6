"""The best of several values: over a hypergraph's components, or over vertices held at 0."""

from collections.abc import Hashable, Sequence
from fractions import Fraction

from cest_cli.checker.roots import Root
from cest_cli.proofs.exact.order import Order, compare
from cest_cli.proofs.exact.value import Allowance, Value


class Extreme(Value):
    """The value is this sign times the largest of some signed objectives."""

    def __init__(self, sign: int, objectives: Sequence[Value]) -> None:
        self.sign = sign
        self.contenders = list(objectives)
        """These are the values whose bounds do not rule them out."""
        super().__init__(*self._ends())

    @property
    def key(self) -> Hashable | None:
        keys = frozenset(objective.key for objective in self.contenders)
        return None if None in keys else (self.sign, keys)

    def _ends(self) -> tuple[Fraction, Fraction]:
        floor = max(objective.lower for objective in self.contenders)
        self.contenders = [objective for objective in self.contenders if objective.upper >= floor]
        upper_bound = max(objective.upper for objective in self.contenders)
        return (floor, upper_bound) if self.sign > 0 else (-upper_bound, -floor)

    def _narrow(self, width: Fraction, effort: Allowance) -> None:
        floor = max(objective.lower for objective in self.contenders)
        narrowed: dict[Hashable, Value] = {}
        for objective in sorted(self.contenders, key=lambda objective: -objective.lower):
            if len(self.contenders) > 1 and (twin := narrowed.get(objective.key)):
                objective.tighten(twin.lower, twin.upper)
            elif objective.upper >= floor:
                objective.narrow(width, effort)
                floor = max(floor, objective.lower)
                if len(self.contenders) > 1 and objective.key is not None:
                    narrowed[objective.key] = objective
        self.tighten(*self._ends())

    def _root(self, effort: Allowance, most_degree: int) -> Root | None:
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
