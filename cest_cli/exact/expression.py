"""The value of an expression that is not plainly a fraction."""

import sys
from fractions import Fraction
from typing import Any

from flint import fmpq_mat, fmpq_poly

from cest_cli.checker.roots import Root
from cest_cli.exact import balls
from cest_cli.exact.parsing import OPERATORS, BadExpression, Operation, Tree
from cest_cli.exact.value import Effort, Value, bits_in

MAX_DEGREE = 256
"""Of a polynomial on the way. Past it, the value can still be narrowed but proves no tie."""
FIRST_BITS = 64, 256, 1024, 4096
"""A divisor that all of these cannot tell from 0 is taken to be 0."""
MAX_DOUBLINGS = 8
SMALLEST = Fraction(1, 2**100_000)
"""A ball's ends are rounded outward to this, so that a tiny one does not fill the memory."""


class Expression(Value):
    def __init__(self, tree: Operation) -> None:
        self._tree = tree
        self._found: dict[str, Root | None] = {}
        for bits in FIRST_BITS:
            if ends := self._ends(bits):
                super().__init__(*ends)
                return
        raise BadExpression("divides by 0, takes a root of a negative number, or is too large")

    def _ends(self, bits: int) -> tuple[Fraction, Fraction] | None:
        with balls.precision(bits):
            number = _evaluated(self._tree)
            if not abs(number) < sys.float_info.max:
                return None
            if abs(number) < balls.ball(SMALLEST):
                return -SMALLEST, SMALLEST
            return balls.below(number), balls.above(number)

    def _narrow(self, width: Fraction, effort: Effort) -> None:
        bits = max(bits_in(self.size / width), FIRST_BITS[0])
        for doublings in range(MAX_DOUBLINGS):  # Its terms may cancel.
            if ends := self._ends(bits << doublings):
                self.tighten(*ends)
            if self.width <= width or effort.is_over:
                return

    def _root(self, effort: Effort, most_degree: int) -> Root | None:
        if "root" not in self._found:
            polynomial = _polynomial(self._tree, effort)
            self._found["root"] = polynomial and balls.minimal_root(polynomial, self, effort)
        return self._found["root"]


def _evaluated(tree: Tree) -> Any:
    if isinstance(tree, Fraction):
        return balls.ball(tree)
    base = _evaluated(tree.left)
    if tree.sign != "^":
        return OPERATORS[tree.sign](base, _evaluated(tree.right))
    assert isinstance(tree.right, Fraction)
    if tree.right.denominator > 1:
        base = base.root(tree.right.denominator)
    return base**tree.right.numerator


def _polynomial(tree: Operation, effort: Effort) -> Any | None:
    """One that vanishes at the value: that of a matrix which has the value as an eigenvalue."""
    left = _companion(tree.left, effort)
    if left is None:
        return None
    if tree.sign == "^":
        assert isinstance(tree.right, Fraction)
        if left.nrows() * tree.right.denominator > MAX_DEGREE:
            return None
        whole_power = (left if tree.right > 0 else left.inv()) ** abs(tree.right.numerator)
        return whole_power.charpoly()(fmpq_poly([0, 1]) ** tree.right.denominator)
    right = _companion(tree.right, effort)
    if right is None or left.nrows() * right.nrows() > MAX_DEGREE:
        return None
    if tree.sign in "*/":
        return _kronecker(left, right if tree.sign == "*" else right.inv()).charpoly()
    terms = _kronecker(left, right**0), _kronecker(left**0, right)
    return OPERATORS[tree.sign](*terms).charpoly()


def _companion(tree: Tree, effort: Effort) -> Any | None:
    """A matrix whose eigenvalues are the value and its conjugates."""
    try:
        root = Root.of(tree) if isinstance(tree, Fraction) else Expression(tree).root(effort)
    except BadExpression:  # A part may be too large, though the whole is not.
        return None
    if root is None:
        return None
    matrix = fmpq_mat(root.degree, root.degree)
    for row in range(root.degree):
        matrix[row, 0] = balls.rational(Fraction(-root.polynomial[row + 1], root.polynomial[0]))
        if row:
            matrix[row - 1, row] = 1
    return matrix


def _kronecker(left: Any, right: Any) -> Any:
    rows = [
        [a * b for a in one for b in other] for one in left.tolist() for other in right.tolist()
    ]
    return fmpq_mat(rows)
