"""A quotient's form in ball arithmetic, with its derivatives in the logarithms of the entries.

With Φ = A y^k / k, the *share* of class i is y_i ∂Φ/∂y_i, and the *curvature* of two classes is
y_j times the derivative of the share of i by y_j.
"""

from collections.abc import Iterator
from math import factorial
from typing import Any

import numpy as np
from flint import arb, arb_poly

from cest_cli.checker.products import word_count
from cest_cli.proofs.exact import balls
from cest_cli.proofs.exact.balls import Balls
from cest_cli.proofs.exact.quotient import EquitableQuotient
from cest_cli.runtime.arrays import Ints


class BallForm:
    """The form's constants have the precision that is set when it is made."""

    def __init__(self, quotient: EquitableQuotient) -> None:
        self._order = quotient.order
        self._count = len(quotient.sizes)
        self._by_size: list[tuple[Ints, Balls]] = []
        as_balls = {weight: balls.ball(weight) for weight in set(quotient.weights)}
        for size in sorted(set(map(len, quotient.kinds))):
            chosen = [i for i, kind in enumerate(quotient.kinds) if len(kind) == size]
            kinds = np.array([quotient.kinds[i] for i in chosen])
            weights = balls.balls([as_balls[quotient.weights[i]] for i in chosen])
            self._by_size.append((kinds, weights))

    def shares(self, y: Balls) -> Balls:
        totals = balls.balls([arb(0)] * self._count)
        for kinds, weights in self._by_size:
            products = weights * y[kinds].prod(axis=1)
            if kinds.shape[1] == self._order:
                np.add.at(totals, kinds, products[:, None])
                continue
            for kind, product in zip(kinds, products, strict=True):
                np.add.at(totals, kind, product * _ShortEdge(y[kind], self._order).shares())
        return totals

    def curvatures(self, y: Balls) -> Iterator[tuple[Ints, Ints, Balls]]:
        """Yield rows, columns and entries, which add up where they meet."""
        for kinds, weights in self._by_size:
            size = kinds.shape[1]
            products = weights * y[kinds].prod(axis=1)
            if size == self._order:
                entries = products[:, None].repeat(size * size, axis=1)
            else:
                factors = [_ShortEdge(y[kind], self._order).curvatures() for kind in kinds]
                entries = products[:, None] * np.array(factors, object)
            yield kinds.repeat(size, axis=1).ravel(), np.tile(kinds, size).ravel(), entries.ravel()


class _ShortEdge:
    """The factors by which an edge of fewer than k vertices differs from a plain product.

    As in `tensors.series`, its term is Π y_j times the last coefficient of Π φ(y_j t), where
    φ(z) = (e^z − 1)/z. The derivative by log y_j turns φ into e^z, and then into (1 + z) e^z.
    """

    def __init__(self, entries: Balls, order: int) -> None:
        self._entries = entries
        self._degree = order - len(entries)
        self._scale = arb(len(entries) * factorial(order - 1)) / word_count(len(entries), order)

    def shares(self) -> Balls:
        return self._each_turned(turns=[0] * len(self._entries))

    def curvatures(self) -> Balls:
        size = len(self._entries)
        return np.concatenate([self._each_turned(np.eye(size, dtype=int)[j]) for j in range(size)])

    def _each_turned(self, turns: Any) -> Balls:
        """Return, for each vertex, the term with one more derivative there than `turns` has."""
        factors = [self._series(y, turn) for y, turn in zip(self._entries, turns, strict=True)]
        before = [arb_poly([self._scale])]
        for factor in factors[:-1]:
            before.append(self._times(before[-1], factor))
        after = arb_poly([1])
        terms = []
        for j in reversed(range(len(factors))):
            own = self._series(self._entries[j], turns[j] + 1)
            terms.append((self._times(before[j], after) * own)[self._degree])
            after = self._times(after, factors[j])
        return balls.balls(terms[::-1])

    def _series(self, y: Any, turns: int) -> Any:
        powers = range(self._degree + 1)
        return arb_poly([y**d * (d + 1) ** int(turns) / factorial(d + 1) for d in powers])

    def _times(self, a: Any, b: Any) -> Any:
        return arb_poly((a * b).coeffs()[: self._degree + 1])
