"""The passes over whole vectors that CEST makes. Compiled, each reads its operands once."""

import numpy as np
from numpy.typing import DTypeLike

from cest_cli.runtime.arrays import Flags, Floats
from cest_cli.runtime.jit import compiled_form
from cest_cli.runtime.jit.lanes import Lanes, larger, raised, splat

CACHE_LINE = 64


def zeros(*shape: int, dtype: DTypeLike = np.float64) -> Floats:
    """Return zeros that start on a cache line, so that no row of lanes straddles two."""
    size = int(np.prod(shape))
    space = np.zeros(size + CACHE_LINE, dtype)
    skip = -space.ctypes.data % CACHE_LINE // space.itemsize
    return space[skip : skip + size].reshape(shape)


def dot(a: Floats, b: Floats) -> Lanes:
    return np.einsum("ij,ij->j", a, b)  # Not BLAS, whose threads would fight ours.


@compiled_form(dot)
def _dot(a: Floats, b: Floats) -> Lanes:
    total = splat(a, 0.0)
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


def combine(out: Floats, a: Lanes, u: Floats, b: Lanes, v: Floats, probe: Floats) -> Lanes:
    """Set out = a u + b v, and return its inner product with `probe`."""
    np.add(a * u, b * v, out=out)
    return dot(out, probe)


@compiled_form(combine)
def _combine(out: Floats, a: Lanes, u: Floats, b: Lanes, v: Floats, probe: Floats) -> Lanes:
    total = splat(out, 0.0)
    for i in range(len(out)):
        out[i] = entry = a * u[i] + b * v[i]
        total += entry * probe[i]
    return total


def rescale(out: Floats, factors: Floats, probe: Floats) -> Lanes:
    """Multiply `out` entry by entry, and return its inner product with `probe`."""
    out *= factors
    return dot(out, probe)


@compiled_form(rescale)
def _rescale(out: Floats, factors: Floats, probe: Floats) -> Lanes:
    total = splat(out, 0.0)
    for i in range(len(out)):
        out[i] = entry = out[i] * factors[i]
        total += entry * probe[i]
    return total


def dots(p: Floats, a: Floats) -> tuple[Lanes, Lanes]:
    """Return p·p and p·a."""
    return dot(p, p), dot(p, a)


@compiled_form(dots)
def _dots(p: Floats, a: Floats) -> tuple[Lanes, Lanes]:
    pp = pa = splat(p, 0.0)
    for i in range(len(p)):
        pp += p[i] * p[i]
        pa += p[i] * a[i]
    return pp, pa


def move(x: Floats, g: Floats, s: Floats, y: Floats) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Take the new x and g from s and y, and leave their changes there instead.

    Returns s·s, s·y, y·y and the largest |s_i|.
    """
    for old, new in (x, s), (g, y):
        change = new - old
        old[:] = new
        new[:] = change
    return dot(s, s), dot(s, y), dot(y, y), np.abs(s).max(axis=0)


@compiled_form(move)
def _move(x: Floats, g: Floats, s: Floats, y: Floats) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    ss = sy = yy = longest = splat(x, 0.0)
    for i in range(len(x)):
        step = s[i] - x[i]
        change = y[i] - g[i]
        x[i] = s[i]
        g[i] = y[i]
        s[i] = step
        y[i] = change
        ss += step * step
        sy += step * change
        yy += change * change
        longest = larger(abs(step), longest)
    return ss, sy, yy, longest


def norm(a: Floats, p: float, wanted: Flags) -> Lanes:
    """Return the p-norm, in the lanes that want it."""
    return raised(raised(np.abs(a), p, wanted).sum(axis=0), 1 / p, wanted)


@compiled_form(norm)
def _norm(a: Floats, p: float, wanted: Flags) -> Lanes:
    total = splat(a, 0.0)
    for i in range(len(a)):
        total += raised(abs(a[i]), p, wanted)
    return raised(total, 1 / p, wanted)


def largest(a: Floats) -> Lanes:
    """Return the largest size of an entry."""
    return np.abs(a).max(axis=0)


@compiled_form(largest)
def _largest(a: Floats) -> Lanes:
    top = splat(a, 0.0)
    for i in range(len(a)):
        top = larger(abs(a[i]), top)
    return top
