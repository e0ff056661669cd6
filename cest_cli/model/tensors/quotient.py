"""The objective f = T x^k / B x^k and its gradient g, in the form that kernels take."""

from typing import NamedTuple

import numpy as np

from cest_cli.model.problems.norm import NormKernel
from cest_cli.model.tensors.backend import Operator
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.jit import compiled_form, portable
from cest_cli.runtime.jit.lanes import Lanes, larger, power, splat, sqrt
from cest_cli.runtime.jit.vectors import dot

CURVATURE_FLOOR = 1e-6


class Quotient(NamedTuple):
    """This is the quotient of T = diag(diagonal) + coupling · A, negated when the maximum is
    wanted.
    """

    adjacency: Operator
    diagonal: Floats
    coupling: float
    order: int
    norm: NormKernel


@portable
def evaluate(quotient: Quotient, x: Floats, g: Floats) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Set g. Returns f, ‖g‖₂, the size of f's terms, and the ‖g‖ at which the residual is 1."""
    k = quotient.order
    quotient.adjacency.multiply(x, g)
    top = quotient.norm.scale(x)
    form, diagonal_form, mass, powers_squared = _sums(quotient, x, g, top)
    f, b, mu, unit = quotient.norm.quotient(form, mass, powers_squared, top, k)
    slope = _gradient(quotient, x, g, k / b, mu, top)
    return f, sqrt(slope), abs(f) + abs(diagonal_form) / b, unit


def _sums(
    quotient: Quotient, x: Floats, product: Floats, top: Lanes
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Return T x^k, its diagonal part, the mass, and ‖x^[k-1]‖²."""
    powers = power(x, quotient.order - 1)
    diagonal_form = dot(quotient.diagonal[:, None] * powers, x)
    form = diagonal_form + quotient.coupling * dot(product, x)
    return form, diagonal_form, dot(quotient.norm.psi(x, powers, top), x), dot(powers, powers)


@compiled_form(_sums)
def _sums_fused(quotient: Quotient, x: Floats, product: Floats, top: Lanes) -> tuple[Lanes, ...]:
    edge_form = diagonal_form = mass = powers_squared = splat(x, 0.0)
    for i in range(len(x)):
        entry = x[i]
        powered = power(entry, quotient.order - 1)
        edge_form += product[i] * entry
        diagonal_form += quotient.diagonal[i] * powered * entry
        mass += quotient.norm.psi(entry, powered, top) * entry
        powers_squared += powered * powered
    return diagonal_form + quotient.coupling * edge_form, diagonal_form, mass, powers_squared


def _gradient(
    quotient: Quotient, x: Floats, g: Floats, scale: Lanes, mu: Lanes, top: Lanes
) -> Lanes:
    """Turn g from A x^(k-1) into scale · (T x^(k-1) − μ ψ(x)), and return g·g."""
    g *= quotient.coupling
    g += quotient.norm.gradient(
        quotient.diagonal[:, None], mu, x, power(x, quotient.order - 1), top
    )
    g *= scale
    return dot(g, g)


@compiled_form(_gradient)
def _gradient_fused(
    quotient: Quotient, x: Floats, g: Floats, scale: Lanes, mu: Lanes, top: Lanes
) -> Lanes:
    total = splat(x, 0.0)
    for i in range(len(x)):
        own = quotient.norm.gradient(
            quotient.diagonal[i], mu, x[i], power(x[i], quotient.order - 1), top
        )
        g[i] = entry = scale * (quotient.coupling * g[i] + own)
        total += entry * entry
    return total


def inverse_curvature(quotient: Quotient, x: Floats, f: Lanes, y: Floats, out: Floats) -> Lanes:
    """Set out to the inverse diagonal of an H problem's Hessian, up to scale. Returns y·(out y).

    That diagonal is about |f − T_ii| x_i^(k-2), and spans many orders of magnitude.
    """
    curvature = np.abs(quotient.diagonal[:, None] - f) * power(x, quotient.order - 2)
    out[:] = 1 / (curvature + CURVATURE_FLOOR * curvature.max(axis=0) + 1e-150)
    return dot(y, out * y)


@compiled_form(inverse_curvature)
def _inverse_curvature(quotient: Quotient, x: Floats, f: Lanes, y: Floats, out: Floats) -> Lanes:
    largest = total = splat(x, 0.0)
    for i in range(len(x)):
        out[i] = abs(quotient.diagonal[i] - f) * power(x[i], quotient.order - 2)
        largest = larger(out[i], largest)
    for i in range(len(x)):
        out[i] = 1.0 / (out[i] + CURVATURE_FLOOR * largest + 1e-150)
        total += y[i] * out[i] * y[i]
    return total
