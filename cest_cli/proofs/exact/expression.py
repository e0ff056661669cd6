"""The value of an expression that is not plainly a fraction."""

import sys
from fractions import Fraction
from typing import Any

from flint import fmpq_mat, fmpq_poly

from cest_cli.checker.roots import Root
from cest_cli.model.expressions import BadExpression
from cest_cli.proofs.exact import balls
from cest_cli.proofs.exact.parsing import OPERATORS, Operation, Tree
from cest_cli.proofs.exact.value import Allowance, Value, bits_in
from cest_cli.runtime.progress import Progress

MAX_DEGREE = 256
"""A polynomial on the way may have this degree.

Past it, the value can still be narrowed but proves no tie.
"""
FIRST_BITS = 64, 256, 1024, 4096
"""A divisor that all of these cannot tell from 0 is taken to be 0."""
MAX_DOUBLINGS = 8
SMALLEST = Fraction(1, 2**100_000)
"""A ball's ends are rounded outward to this, so that a tiny one does not fill the memory."""
ZERO = Root.of(Fraction(0))


class Expression(Value):
    """A long sum is a deep tree, so the operations are taken from a list, innermost first."""

    def __init__(self, tree: Operation, zeros: frozenset[int] | None = None) -> None:
        """`zeros` has the ids of the operations that are known to give 0."""
        self._operations = _innermost_first(tree)
        self._zeros = zeros or frozenset()
        self._found: dict[str, Root | None] = {}
        ends = self._first_ends()
        if ends is None and zeros is None:
            self._find_zeros()
            ends = self._first_ends()
        if ends is None:
            raise BadExpression("divides by 0, takes a root of a negative number, or is too large")
        super().__init__(*ends)

    def _first_ends(self) -> tuple[Fraction, Fraction] | None:
        return next(filter(None, map(self._ends, FIRST_BITS)), None)

    def _find_zeros(self) -> None:
        """No ball around 0 has a real root, so such a radicand must be proved to be 0."""
        for sign, base, _ in self._operations:
            if sign == "^" and isinstance(base, Operation):
                value = Expression(base, self._zeros)
                if value.lower <= 0 <= value.upper and value.root(Allowance(Progress())) == ZERO:
                    self._zeros |= {id(base)}

    def _ends(self, bits: int) -> tuple[Fraction, Fraction] | None:
        with balls.precision(bits):
            number = self._evaluated()
            if not abs(number) < sys.float_info.max:
                return None
            if number.is_zero():
                return Fraction(0), Fraction(0)
            if abs(number) < balls.ball(SMALLEST):
                return -SMALLEST, SMALLEST
            return balls.below(number), balls.above(number)

    def _evaluated(self) -> Any:
        values: dict[int, Any] = {}

        def value_of(tree: Tree) -> Any:
            return values[id(tree)] if isinstance(tree, Operation) else balls.ball(tree)

        for operation in self._operations:
            sign, left, right = operation
            if id(operation) in self._zeros:
                values[id(operation)] = balls.ball(Fraction(0))
            elif sign == "^":
                assert isinstance(right, Fraction)
                values[id(operation)] = _power(value_of(left), right)
            else:
                values[id(operation)] = OPERATORS[sign](value_of(left), value_of(right))
        return value_of(self._operations[-1])

    def _narrow(self, width: Fraction, effort: Allowance) -> None:
        bits = max(bits_in(self.size / width), FIRST_BITS[0])
        for doublings in range(MAX_DOUBLINGS):  # Its terms may cancel.
            if ends := self._ends(bits << doublings):
                self.tighten(*ends)
            if self.width <= width or effort.is_over:
                return

    def _root(self, effort: Allowance, most_degree: int) -> Root | None:
        if "root" not in self._found:
            self._found["root"] = self._by_parts(effort)
        return self._found["root"]

    def _by_parts(self, effort: Allowance) -> Root | None:
        """Each operation's root follows from those of its operands."""
        roots: dict[int, Root] = {}
        for operation in self._operations:
            left, right = (
                roots[id(tree)] if isinstance(tree, Operation) else Root.of(tree)
                for tree in (operation.left, operation.right)
            )
            if (polynomial := _polynomial(operation.sign, left, right)) is None:
                return None
            try:
                value = Expression(operation, self._zeros)
            except BadExpression:  # A part may be too large, though the whole is not.
                return None
            root = balls.minimal_root(polynomial, value, effort) if value.size else ZERO
            if root is None:
                return None
            roots[id(operation)] = root
        return root


def _innermost_first(tree: Operation) -> list[Operation]:
    operations = [tree]
    for _, left, right in operations:
        operations += [operand for operand in (left, right) if isinstance(operand, Operation)]
    return operations[::-1]


def _power(base: Any, exponent: Fraction) -> Any:
    """Arb's own powers of a ball around 0 are NaN, and so are its roots of 0."""
    if exponent.denominator > 1 and not base.is_zero():
        base = base.root(exponent.denominator)
    if exponent >= 0 and base.contains(0):
        size = abs(base).upper() ** exponent.numerator
        return size.union(-size) if exponent else size
    return base**exponent.numerator


def _polynomial(sign: str, left: Root, right: Root) -> Any | None:
    """Return a polynomial that vanishes at the result: that of a matrix with it as an
    eigenvalue.
    """
    first = _companion(left)
    if sign == "^":
        exponent = right.lower
        if left.degree * exponent.denominator > MAX_DEGREE:
            return None
        whole_power = (first if exponent >= 0 else first.inv()) ** abs(exponent.numerator)
        return whole_power.charpoly()(fmpq_poly([0, 1]) ** exponent.denominator)
    if left.degree * right.degree > MAX_DEGREE:
        return None
    second = _companion(right)
    if sign in "*/":
        return _kronecker(first, second if sign == "*" else second.inv()).charpoly()
    terms = _kronecker(first, second**0), _kronecker(first**0, second)
    return OPERATORS[sign](*terms).charpoly()


def _companion(root: Root) -> Any:
    """Return a matrix whose eigenvalues are the root and its conjugates."""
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
