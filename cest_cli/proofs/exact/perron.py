"""A spectral radius to any precision. Every positive vector bounds it from both sides."""

from collections import Counter
from collections.abc import Hashable
from fractions import Fraction
from math import prod
from typing import Any

import numpy as np
from flint import arb

from cest_cli.checker import fields
from cest_cli.checker.powers import BITS as CHECKERS_BITS
from cest_cli.checker.roots import Root
from cest_cli.proofs.certificates import records
from cest_cli.proofs.exact import balls
from cest_cli.proofs.exact.balls import Balls
from cest_cli.proofs.exact.component import ExactEvidence
from cest_cli.proofs.exact.corrections import BallVector, InDoubles, step_in_balls
from cest_cli.proofs.exact.eigenvector import Radius
from cest_cli.proofs.exact.expression import MAX_DEGREE, Expression
from cest_cli.proofs.exact.form import BallForm
from cest_cli.proofs.exact.parsing import Operation
from cest_cli.proofs.exact.quotient import EquitableQuotient
from cest_cli.proofs.exact.recognition import Recognition
from cest_cli.proofs.exact.value import Allowance, bits_in, outward
from cest_cli.runtime.arrays import Flags, Floats
from cest_cli.runtime.words import Json

WORTHWHILE_GAIN = 2**10
"""A step in doubles that narrows the bounds less has met a matrix that they cannot resolve."""
FEW_CLASSES = 40
MANY_BITS = 1000
"""With fewer classes and more bits, doubling the digits in balls beats the steps in doubles."""
MOST_CLASSES_IN_BALLS = 400
MOST_STEPS_IN_BALLS = 300
"""Until the spectral gap is resolved, each of these steps gains only a bit or two."""
CHECKERS_SPARE_BITS = 24


class Perron(Radius):
    def __init__(self, quotient: EquitableQuotient, logs: Floats, odd: Flags | None = None) -> None:
        """Start from the logarithms of a vector on the vertices.

        Its signs are negative on `odd`.
        """
        self.quotient = quotient
        self._odd = odd
        self._recognition = Recognition(self)
        leaders = np.unique(quotient.classes, return_index=True)[1]
        with balls.precision(0):
            self.y = balls.balls([arb(log).exp().mid() for log in logs[leaders].tolist()])
            point, lower, upper = self._measure(BallForm(quotient), self.y)
            self._scale = balls.above(max(abs(r).upper() for r in point.pulls))
        self._scale += max(map(abs, quotient.diagonal)) + abs(upper)
        """Rounding errors are relative to this size of the terms."""
        super().__init__(lower, upper)

    @property
    def key(self) -> Hashable:
        return self.quotient.key

    def _measure(self, form: BallForm, y: Balls) -> tuple[BallVector, Fraction, Fraction]:
        """Return the bounds of `perron.grouped`."""
        quotient = self.quotient
        p: Any = int(quotient.p) if quotient.p == quotient.order else balls.ball(quotient.p)
        masses = balls.balls(quotient.sizes) * y**p
        shares = form.shares(y)
        pulls = shares / masses
        ratios = pulls + balls.balls(list(map(balls.ball, quotient.diagonal)))
        mean = (masses * ratios).sum() / masses.sum()
        largest = max(ratio.upper() for ratio in ratios)
        lower = mean
        upper = largest
        if quotient.p > quotient.order:
            share = quotient.order / p
            to_unit_norm = masses.sum() ** (1 - share)
            lower = mean * to_unit_norm
            upper = (share * largest + (1 - share) * mean) * to_unit_norm
        point = BallVector(y, shares, pulls, ratios, mean, largest)
        return point, balls.below(lower), balls.above(upper)

    def _narrow(self, width: Fraction, effort: Allowance) -> None:
        bits = bits_in(self._scale / width) + bits_in(self.quotient.p)
        count = len(self.y)
        if count > FEW_CLASSES or bits < MANY_BITS:
            self._in_doubles(width, bits, effort)
        if count <= MOST_CLASSES_IN_BALLS:
            self._in_balls(width, bits, effort)

    def _in_doubles(self, width: Fraction, bits: int, effort: Allowance) -> None:
        with balls.precision(bits):
            form = BallForm(self.quotient)
            point, lower, upper = self._measure(form, self.y)
            self.tighten(lower, upper)
            corrector = None
            while self.width > width and not effort.is_over:
                is_fresh = corrector is None
                corrector = corrector or InDoubles(self.quotient, form, point, effort.progress)
                if (y := corrector.step(point)) is None:
                    return
                before = upper - lower
                trial, lower, upper = self._measure(form, y)
                if upper - lower >= before:
                    return
                point = self._accept(trial, lower, upper)
                if (upper - lower) * WORTHWHILE_GAIN > before:
                    if is_fresh and len(y) <= MOST_CLASSES_IN_BALLS:
                        return
                    corrector = None

    def _in_balls(self, width: Fraction, bits: int, effort: Allowance) -> None:
        for _ in range(MOST_STEPS_IN_BALLS):
            if self.width <= width or effort.is_over:
                return
            known = bits_in(self._scale / self.width) + bits_in(self.quotient.p)
            with balls.precision(min(bits, 2 * known) + balls.GUARD_BITS):
                form = BallForm(self.quotient)
                point = self._accept(*self._measure(form, self.y))
                if self.width <= width:
                    return
                if (y := step_in_balls(self.quotient, form, point)) is None:
                    return
                self._accept(*self._measure(form, y))

    def _accept(self, point: BallVector, lower: Fraction, upper: Fraction) -> BallVector:
        self.y = point.y
        self.tighten(lower, upper)
        return point

    def _root(self, effort: Allowance, most_degree: int) -> Root | None:
        quotient = self.quotient
        if not quotient.is_uniform:
            return None
        if quotient.p == quotient.order:
            return self._recognition.root(effort, most_degree)
        return _of_one_kind(quotient, effort)

    def evidence(self, sign: int, bits: int, effort: Allowance) -> ExactEvidence:
        if (proof := self._recognition.proof) is None or proof.bits > fields.MAX_BITS:
            return self.by_ratios(bits)
        root = self._within(proof.root, bits)
        classes = self.quotient.classes.tolist()
        part = records.perron(root.times(sign), *proof.listed(sign), classes, self._odd_vertices())
        return ExactEvidence(part, root.upper, root.lower)

    def evidence_of_bounds(self, bits: int, effort: Allowance) -> ExactEvidence:
        return self.by_ratios(bits)

    def colouring(self) -> Json:
        return {"colours": self.quotient.classes.tolist(), "odd": self._odd_vertices() or []}

    def _odd_vertices(self) -> list[int] | None:
        return None if self._odd is None else np.flatnonzero(self._odd).tolist()

    def by_ratios(self, bits: int) -> ExactEvidence:
        """Return evidence that has the vector in whole numbers.

        An entry that is too small for a certificate is raised.
        """
        is_h = self.quotient.p == self.quotient.order
        with balls.precision(bits):
            least = max(min(self.y), max(self.y) / 2 ** (fields.MAX_BITS - bits - 2))
            integers = [int(balls.above(max(y, least) / least) * 2**bits) for y in self.y]
            _, lower, upper = self._measure(
                BallForm(self.quotient), balls.balls(list(map(arb, integers)))
            )
        if not is_h:  # The checker rounds real powers.
            slack = upper * self.quotient.p / 2 ** (CHECKERS_BITS - CHECKERS_SPARE_BITS)
            lower -= slack
            upper += slack
        entries = [integers[own] for own in self.quotient.classes.tolist()]
        signs = np.ones(len(entries), int) if self._odd is None else np.where(self._odd, -1, 1)
        witness = [entry * sign for entry, sign in zip(entries, signs.tolist(), strict=True)]
        lower, upper = outward(lower, upper, bits)
        return ExactEvidence(
            records.ratios("means" if is_h else "holder", entries), upper, lower, witness
        )


def _of_one_kind(quotient: EquitableQuotient, effort: Allowance) -> Root | None:
    """Return the root above p = k, where all edges are alike, as in a sunflower.

    By the inequality of the means, a class with m places in the edge takes m/k of Σ y^p.
    """
    if len(quotient.kinds) > 1 or quotient.p.numerator > MAX_DEGREE:
        return None
    k = quotient.order
    places = Counter(quotient.kinds[0]).items()
    product = prod(
        (Fraction(m, k * quotient.sizes[own]) ** m for own, m in places), start=Fraction(1)
    )
    power = Operation("^", product, 1 / quotient.p)
    return Expression(Operation("*", k * quotient.weights[0], power)).root(effort)
