"""Proved digits, exact order and algebraic values. `docs/exact.md` has the methods.

A `value.Value` is a real number that is known to lie between two fractions. It may be able to
narrow them, and to name itself as the root of a polynomial. `order` and `digits` ask no more of
it than that. The kinds of value are:

    expression   what the user typed, such as 5^(1/3)
    algebraic    a root that a certificate states
    perron       a spectral radius, on the `quotient`; `recognition` finds its polynomial
    matrix       an eigenvalue at order 2
    extreme      the best of those over the components, or over the vertices held at 0
    searched     a result of the search, which is exact if `rational` can prove a fraction

Only modules that need python-flint import it, and they are imported late.
"""
