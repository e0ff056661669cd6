"""A real number, as far as it is known."""

import math
import time
from collections.abc import Callable, Hashable
from fractions import Fraction

from cest_cli.checker.roots import Root
from cest_cli.runtime.progress import Progress

LEAST_SECONDS = 0.25
"""Any allowance lasts this long, so that `--proof-time 0` still gets what a theorem gives at once.
"""
ANY_DEGREE = 10**9


class Allowance:
    """This is the time for exact work. Without one, each method has limits that a seed fixes."""

    def __init__(self, progress: Progress, seconds: float | None = None) -> None:
        self.progress = progress
        self.is_timed = seconds is not None
        self._deadline = math.inf
        if seconds is not None:
            self._deadline = time.monotonic() + max(seconds, LEAST_SECONDS)

    @property
    def seconds_left(self) -> float:
        return min(self._deadline, self.progress.deadline) - time.monotonic()

    @property
    def is_over(self) -> bool:
        return self.seconds_left <= 0 or self.progress.stopped


class Value:
    """A plain value is an interval that cannot be narrowed, or a fraction if the ends are equal."""

    def __init__(self, lower: Fraction, upper: Fraction) -> None:
        self.lower = lower
        self.upper = upper

    @property
    def width(self) -> Fraction:
        return self.upper - self.lower

    @property
    def size(self) -> Fraction:
        """The most that its absolute value can be."""
        return max(-self.lower, self.upper)

    @property
    def middle(self) -> Fraction:
        return (self.lower + self.upper) / 2

    @property
    def key(self) -> Hashable | None:
        """Two values with the same key are equal."""
        return None

    def narrow(self, width: Fraction, effort: Allowance) -> bool:
        """Try to bring the ends this close. Tells whether they are."""
        if self.width > width:
            self._narrow(width, effort)
        return self.width <= width

    def root(self, effort: Allowance, most_degree: int = ANY_DEGREE) -> Root | None:
        """Return the value with its minimal polynomial, if that can be proved.

        A search for it may stop at `most_degree`, and go on from there when asked again.
        """
        if self.lower == self.upper:
            return Root.of(self.lower)
        root = self._root(effort, most_degree)
        if root is not None:
            self.tighten(root.lower, root.upper)
        return root

    def tighten(self, lower: Fraction, upper: Fraction) -> None:
        self.lower = max(self.lower, lower)
        self.upper = min(self.upper, upper)
        assert self.lower <= self.upper, "two bounds on one value contradict each other"

    def _narrow(self, width: Fraction, effort: Allowance) -> None:
        pass

    def _root(self, effort: Allowance, most_degree: int) -> Root | None:
        return None


class Lazy(Value):
    """Bounds in double precision, with a way to a better value should they not be enough."""

    def __init__(self, lower: Fraction, upper: Fraction, make: Callable[[], Value | None]) -> None:
        super().__init__(lower, upper)
        self._make = make
        self._inner: Value | None = None
        self.is_made = False

    @property
    def inner(self) -> Value | None:
        """The better value, which is made on first use."""
        if not self.is_made:
            self._inner = self._make()
            self.is_made = True
        return self._inner

    @property
    def key(self) -> Hashable | None:
        return self.inner and self.inner.key

    def _narrow(self, width: Fraction, effort: Allowance) -> None:
        if self.inner is not None:
            self.inner.narrow(width, effort)
            self.tighten(self.inner.lower, self.inner.upper)

    def _root(self, effort: Allowance, most_degree: int) -> Root | None:
        if self.inner is None:
            return None
        root = self.inner.root(effort, most_degree)
        self.tighten(self.inner.lower, self.inner.upper)
        return root


def bits_in(ratio: Fraction) -> int:
    """Return about the logarithm of a ratio to the base 2, rounded up."""
    return ratio.numerator.bit_length() - ratio.denominator.bit_length() + 1


def digits_in(ratio: Fraction) -> int:
    """Return about the logarithm of a ratio to the base 10, rounded up."""
    return math.ceil(bits_in(ratio) * math.log10(2))


def outward(lower: Fraction, upper: Fraction, bits: int) -> tuple[Fraction, Fraction]:
    """Return an interval around this one, whose ends have about so many bits."""
    unit = Fraction(2) ** (bits_in(max(-lower, upper)) - bits)
    return math.floor(lower / unit) * unit, math.ceil(upper / unit) * unit
