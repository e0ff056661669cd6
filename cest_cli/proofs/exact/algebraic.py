"""A value that is given as the root of a polynomial, as in a certificate."""

from fractions import Fraction

from cest_cli.checker.roots import Root
from cest_cli.proofs.exact.value import Allowance, Value

MOST_HALVINGS = 1200
"""One call halves the interval at most this often.

They are enough to name the root's minimal polynomial, which settles any tie.
"""


class Algebraic(Value):
    def __init__(self, root: Root) -> None:
        super().__init__(root.lower, root.upper)
        self._polynomial = root.polynomial

    def _narrow(self, width: Fraction, effort: Allowance) -> None:
        root = Root(self._polynomial, self.lower, self.upper)
        for _ in range(MOST_HALVINGS):
            if self.width <= width or effort.is_over:
                return
            root = root.halved()
            self.tighten(root.lower, root.upper)

    def _root(self, effort: Allowance, most_degree: int) -> Root | None:
        from flint import fmpz_poly

        from cest_cli.proofs.exact.balls import minimal_root

        return minimal_root(fmpz_poly(list(reversed(self._polynomial))), self, effort)
