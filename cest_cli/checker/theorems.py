"""Parts that rest on a theorem of `docs/bounds.md`. Each tests that theorem's conditions."""

from fractions import Fraction
from functools import cache
from typing import Any

from . import fields
from .claim import Claim
from .failures import Refuted, require
from .powers import power
from .products import shares


def means(claim: Claim, part: dict[str, Any]) -> None:
    """For y > 0, a term's size is at most its value at y times its mean of (|x_i|/y_i)^k."""
    y = fields.integers(part.get("entries", [1] * claim.size), "entries", claim.size)
    k = claim.order
    require(min(y) > 0, "the vector is not positive")
    require(claim.p == k or (claim.p < k and claim.mu >= 0), "'means' does not bound this problem")
    loops = [Fraction(0)] * claim.size  # A loop is on A's diagonal, and may cancel the degree.
    for edge, weight in claim.edges:
        if len(edge) == 1:
            loops[edge[0]] += weight

    @cache
    def room(degree: Fraction, loop: Fraction) -> Fraction:
        """Return what the diagonal leaves of the bound. Most vertices share their degrees."""
        own = claim.sign * (claim.diagonal * degree + claim.coupling * loop)
        if k % 2 == 1 and not claim.is_nonnegative:
            own = abs(own)
        return claim.mu - own + abs(claim.coupling) * loop

    coupling = abs(claim.coupling)
    degrees = claim.degrees if claim.diagonal else loops
    for i, share in enumerate(shares(claim, y)):
        if coupling * share > room(degrees[i], loops[i]) * y[i] ** k:
            name = fields.quoted(claim.labels[i])
            raise Refuted(f"the ratio at the vertex {name} passes the bound")


def degree(claim: Claim, part: dict[str, Any]) -> None:
    """Check the theorem on the largest degree."""
    k = claim.order
    require(claim.p == 2 and k >= 4 and claim.is_uniform, "'degree' is for Z from order 4 on")
    share = max(claim.diagonal, abs(claim.coupling) / (k - 1))
    require(share * max(claim.degrees) <= claim.mu, "the largest degree passes the bound")


def edge_means(claim: Claim, part: dict[str, Any]) -> None:
    """On the unit sphere |A x^k| ≤ Δ k^(1 − k/2) and |D x^k| ≤ Δ."""
    k = claim.order
    largest = max(claim.degrees)
    require(claim.p == 2 and claim.is_uniform, "'edge-means' is for Z on uniform edges")
    room = claim.mu - claim.diagonal * largest
    is_enough = room >= 0 and room**2 * k ** (k - 2) >= (claim.coupling * largest) ** 2
    require(is_enough, "the bound from the edges' means passes this one")


def holder(claim: Claim, part: dict[str, Any]) -> None:
    """For p > k the same mean has p − k more members, each of them 1."""
    y = fields.integers(part.get("entries"), "entries", claim.size)
    p = claim.p
    share = claim.order / claim.p
    require(
        share <= 1 and claim.is_plain and min(y) > 0, "'holder' needs p ≥ k and a positive vector"
    )
    top = max(y)
    terms = [term / top**claim.order for term in shares(claim, y)]
    # Near p = k an entry may be so small that its p-th power would be rounded to 0.
    scaled = [Fraction(entry, top) for entry in y]
    low, high = (
        [entry**claim.order * power(entry, p - claim.order, side) for entry in scaled]
        for side in (-1, 1)
    )
    require(min(low) > 0, "an entry is too small")
    ratio = max(term / size for term, size in zip(terms, low, strict=True))
    bound = share * ratio * power(sum(high, Fraction(0)), 1 - share, 1)
    bound += (1 - share) * sum(terms) / power(sum(low, Fraction(0)), share, -1)
    require(bound <= claim.mu, "the vector's ratios pass the bound")


def diagonal(claim: Claim, part: dict[str, Any]) -> None:
    """With no coupling, each vertex is a part by itself."""
    require(claim.coupling == 0 and claim.is_nonnegative, "'diagonal' is for a diagonal tensor")
    values = [claim.sign * claim.diagonal * degree for degree in claim.degrees]
    require(together(claim, values) <= claim.mu, "the diagonal passes the bound")


def together(claim: Claim, mus: list[Fraction]) -> Fraction:
    """Return the best over the shares t of Σ |x_i|^p, of which each part adds at most
    t^(k/p) mu.
    """
    top = max(mus)
    p = claim.p
    k = claim.order
    if len(mus) == 1 or top * (p - k) <= 0:
        return top
    side = 1 if top > 0 else -1
    terms = (power(max(mu / top, Fraction(0)), p / (p - k), 1) for mu in mus)
    return top * power(sum(terms, Fraction(0)), (p - k) / p, side)
