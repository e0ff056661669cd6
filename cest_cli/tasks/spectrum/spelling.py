"""A factored polynomial as an author would write it, such as λ^3 (λ^3 − 1)^3."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from math import prod

from flint import fmpz_poly

from cest_cli.checker.numerals import Spelling, spelled_polynomial
from cest_cli.tasks.spectrum.polynomial import Factors

_VARIABLE = Spelling("λ", r"\lambda")
_LAMBDA = 1, 0


def spelled_factors(factors: Factors) -> Spelling:
    """Every factor is made monic, as the characteristic polynomial is."""
    texts, latexes = [], []
    merged = sorted(_merged(factors), key=lambda pair: _place(pair[0]))
    for coefficients, power in merged:
        monic = [Fraction(c, coefficients[0]) for c in coefficients]
        text, latex = spelled_polynomial(monic, _VARIABLE)
        if coefficients != _LAMBDA and (power > 1 or len(merged) > 1):
            text, latex = f"({text})", f"({latex})"
        texts.append(text if power == 1 else f"{text}^{power}")
        latexes.append(latex if power == 1 else f"{latex}^{{{power}}}")
    return Spelling(" ".join(texts), " ".join(latexes))


def _place(coefficients: tuple[int, ...]) -> tuple[object, ...]:
    return len(coefficients), abs(Fraction(coefficients[-1], coefficients[0])), coefficients


def _merged(factors: Factors) -> Iterator[tuple[tuple[int, ...], int]]:
    """Factors of one multiplicity stay together as far as they are polynomials in a power of λ."""
    groups = defaultdict(list)
    for factor, power in factors.items():
        if factor == _LAMBDA:
            yield factor, power
        else:
            groups[power].append(fmpz_poly(list(reversed(factor))))
    for power, group in groups.items():
        inner, stride = prod(group, start=fmpz_poly([1])).deflation()
        for each in group if stride == 1 else (f.inflate(stride) for f, _ in inner.factor()[1]):
            yield tuple(map(int, reversed(each.coeffs()))), power
