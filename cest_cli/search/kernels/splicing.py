"""Improving one vector of an H problem by the better parts of many others.

Two local optima that share their large entries differ on separate *patches* of vertices. Patches
share no edge, so each one's gain can be judged alone. That matters on real data, where thousands
of small entries each move the value in its eighth digit, and no one chain has them all right.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cest_cli.runtime.arrays import Floats, Ints
from cest_cli.runtime.jit import compiled_form, portable
from cest_cli.runtime.jit.lanes import power
from cest_cli.search.kernels.stars import Stars, SweepLayout
from cest_cli.search.kernels.steps import Step
from cest_cli.search.kernels.sweeps import COOLED_VALUE, ChainState, Course, cool_a_copy, run_hot

ALIKE = 0.05
"""Entries that differ by less than this share of their size belong to no patch."""

# The marks of vertices.
ALONE, DIFFERS, LISTED = range(3)


class Splice(NamedTuple):
    """The vector that is being improved, in double precision, and room to do it in."""

    x: Floats
    gain: Floats
    """This array of one says by how much splices have raised the value."""
    rows: Ints
    """This array of one counts the rows of the stars that splices have visited, which is their
    work.
    """
    donor: Floats
    replaced: Floats
    """The entries that the current patch had before."""
    patch: Ints
    border: Ints
    """The other vertices of the edges at the patch."""
    marks: Ints
    strains: Floats
    """By how much the current patch has changed the products of the edges at each vertex."""
    stars: Stars
    star_of: Ints
    cooled: Floats
    scalars: Floats
    """These two are flat views of the state's arrays, through which one lane can be read."""

    @classmethod
    def of(cls, x: Floats, stars: Stars, state: ChainState) -> Splice:
        size = len(x)
        return cls(
            x=x / np.abs(x).max(),
            gain=np.zeros(1),
            rows=np.zeros(1, np.int64),
            donor=np.zeros(size),
            replaced=np.zeros(size),
            patch=np.zeros(size, np.int64),
            border=np.zeros(size, np.int64),
            marks=np.zeros(size, np.int64),
            strains=np.zeros(size),
            stars=stars,
            star_of=np.argsort(stars.vertices),
            cooled=state.cooled.reshape(-1),
            scalars=state.scalars.reshape(-1),
        )


@portable
def run_splices(
    groups: SweepLayout, step: Step, state: ChainState, course: Course, splice: Splice
) -> int:
    """In each round, splice in what the chains become, and start them all at the result.

    The first lane must hold x and have no temperature, so that it only settles.
    Returns the sweeps made.
    """
    x = splice.x
    lanes = len(splice.cooled) // len(splice.x)
    random_state = course.random_state
    sweeps = 0
    for _ in range(course.rounds):
        random_state = run_hot(groups, step, state, course, course.first_flips, random_state)
        sweeps += course.hot_sweeps + cool_a_copy(groups, step, state, course)
        value = float(splice.scalars[COOLED_VALUE * lanes])
        _read_lane(x, splice.cooled, 0)
        for lane in range(1, lanes):
            _read_lane(splice.donor, splice.cooled, lane)
            splice.rows[0] += len(x) + _take_patches(splice, step.coupling, value)
        for i in range(len(x)):
            state.hot[i] = x[i]
    return sweeps


def _read_lane(out: Floats, flat: Floats, lane: int) -> None:
    """Read one lane, scaled to a sum of 1 for the eighth powers, which the large entries alone
    decide.
    """
    out[:] = flat.reshape(len(out), -1)[:, lane]
    out /= power(out, 8).sum() ** (1 / 8)


@compiled_form(_read_lane)
def _read_lane_in_turn(out: Floats, flat: Floats, lane: int) -> None:
    lanes = len(flat) // len(out)
    total = 0.0
    for i in range(len(out)):
        out[i] = flat[i * lanes + lane]
        total += power(out[i], 8)
    factor = total ** (-1 / 8)
    for i in range(len(out)):
        out[i] *= factor


@portable
def _take_patches(splice: Splice, coupling: float, value: float) -> int:
    """Take each patch of the donor that raises form − value · mass. Returns the rows visited."""
    x = splice.x
    donor = splice.donor
    stars = splice.stars
    patch = splice.patch
    border = splice.border
    for i in range(len(x)):
        splice.marks[i] = DIFFERS if abs(x[i] - donor[i]) > ALIKE * abs(x[i]) else ALONE
    rows = 0
    for i in range(len(x)):
        if splice.marks[i] != DIFFERS:
            continue
        patch_size, border_size = _find_patch(splice, i)
        gain = 0.0
        for place in range(patch_size):
            star = splice.star_of[patch[place]]
            rows += stars.offsets[star + 1] - stars.offsets[star]
            splice.replaced[place] = x[patch[place]]
            gain += _replace(splice, star, coupling, value)
        for place in range(border_size):
            strain = splice.strains[border[place]]
            gain += stars.edge_size() / 2 * strain * _growth(splice, border[place], value)
            splice.marks[border[place]] = ALONE

        if gain > 0.0:
            splice.gain[0] += gain
            for place in range(border_size):
                x[border[place]] *= 1.0 + _growth(splice, border[place], value)
        else:
            for place in range(patch_size):
                x[patch[place]] = splice.replaced[place]
    return rows


@portable
def _find_patch(splice: Splice, first: int) -> tuple[int, int]:
    """List the patch of this vertex and the border around it, and return their sizes."""
    marks = splice.marks
    stars = splice.stars
    splice.patch[0] = first
    marks[first] = LISTED
    done = 0
    patch_size = 1
    border_size = 0
    while done < patch_size:
        star = splice.star_of[splice.patch[done]]
        done += 1
        for row in range(stars.offsets[star], stars.offsets[star + 1]):
            for j in range(len(stars.others[row])):
                other = stars.others[row][j]
                if marks[other] == DIFFERS:
                    splice.patch[patch_size] = other
                    patch_size += 1
                elif marks[other] == ALONE:
                    splice.border[border_size] = other
                    splice.strains[other] = 0.0
                    border_size += 1
                marks[other] = LISTED
    return patch_size, border_size


@portable
def _replace(splice: Splice, star: int, coupling: float, value: float) -> float:
    """Take one entry from the donor, and return the change in form − value · mass."""
    x = splice.x
    stars = splice.stars
    k = stars.edge_size()
    vertex = stars.vertices[star]
    old = x[vertex]
    new = splice.donor[vertex]
    x[vertex] = new
    gain = (float(stars.diagonal[star]) - value) * (power(new, k) - power(old, k))
    for row in range(stars.offsets[star], stars.offsets[star + 1]):
        change = coupling * (new - old) * (stars.weights[row] if len(stars.weights) else 1.0)
        for j in range(k - 1):
            change *= x[stars.others[row][j]]
        gain += k * change
        for j in range(k - 1):
            splice.strains[stars.others[row][j]] += change
    return gain


@portable
def _growth(splice: Splice, vertex: int, value: float) -> float:
    """Return the share by which an entry of the border would grow under its strain, by Newton's
    method.

    Its gain is of second order, but that decides the sign of any entry whose pull nearly cancels.
    """
    k = splice.stars.edge_size()
    slack = value - float(splice.stars.diagonal[splice.star_of[vertex]])
    growth = splice.strains[vertex] / ((k - 1) * slack * power(splice.x[vertex], k))
    return max(-ALIKE, min(growth, ALIKE))
