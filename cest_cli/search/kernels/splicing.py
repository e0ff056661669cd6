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
from cest_cli.search.kernels.polynomials import Polynomials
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
    visits: Ints
    """This array of one counts the rows that splices have visited, which is their work."""
    donor: Floats
    replaced: Floats
    """The entries that the current patch had before."""
    patch: Ints
    border: Ints
    """The other vertices of the edges at the patch."""
    marks: Ints
    strains: Floats
    """By how much the current patch has changed the products of the edges at each vertex."""
    stars: Stars | Polynomials
    star_of: Ints
    neighbours: Ints
    star_rows: Ints
    row_firsts: Ints
    """These two say where each star's rows begin, and where each row begins in `neighbours`."""
    leaders: Ints
    """The vertices go by falling size, so that a patch begins with the entry that others follow."""
    least_tie: float
    """A neighbour joins a patch through an edge that has at least this share of its pull."""
    column: Floats
    """This is x again, as an array of one lane."""
    cooled: Floats
    scalars: Floats
    """These two are flat views of the state's arrays, through which one lane can be read."""

    @classmethod
    def of(
        cls, x: Floats, stars: Stars | Polynomials, state: ChainState, least_tie: float
    ) -> Splice:
        size = len(x)
        x = x / np.abs(x).max()
        return cls(
            x=x,
            gain=np.zeros(1),
            visits=np.zeros(1, np.int64),
            donor=np.zeros(size),
            replaced=np.zeros(size),
            patch=np.zeros(size, np.int64),
            border=np.zeros(size, np.int64),
            marks=np.zeros(size, np.int64),
            strains=np.zeros(size),
            stars=stars,
            star_of=np.argsort(stars.vertices),
            neighbours=stars.others.reshape(-1),
            star_rows=stars.star_rows,
            row_firsts=stars.row_firsts,
            leaders=np.argsort(-np.abs(x)),
            least_tie=least_tie,
            column=x.reshape(-1, 1),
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
            splice.visits[0] += len(x) + _take_patches(splice, step.coupling, value)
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
    """Take each patch of the donor that raises form − value · mass. Returns the visits."""
    x = splice.x
    donor = splice.donor
    stars = splice.stars
    patch = splice.patch
    border = splice.border
    for i in range(len(x)):
        splice.marks[i] = DIFFERS if abs(x[i] - donor[i]) > ALIKE * abs(x[i]) else ALONE
    visits = 0
    for rank in range(len(x)):
        if splice.marks[splice.leaders[rank]] != DIFFERS:
            continue
        patch_size, border_size = _find_patch(splice, splice.leaders[rank], value)
        gain = 0.0
        for place in range(patch_size):
            star = splice.star_of[patch[place]]
            visits += splice.star_rows[star + 1] - splice.star_rows[star]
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
    return visits


@portable
def _find_patch(splice: Splice, first: int, value: float) -> tuple[int, int]:
    """List the patch of this vertex and the border around it, and return their sizes."""
    marks = splice.marks
    splice.patch[0] = first
    marks[first] = LISTED
    done = 0
    patch_size = 1
    border_size = 0
    while done < patch_size:
        vertex = splice.patch[done]
        star = splice.star_of[vertex]
        done += 1
        for row in range(splice.star_rows[star], splice.star_rows[star + 1]):
            for place in range(splice.row_firsts[row], splice.row_firsts[row + 1]):
                other = splice.neighbours[place]
                if marks[other] == ALONE:
                    splice.border[border_size] = other
                    splice.strains[other] = 0.0
                    border_size += 1
                    marks[other] = LISTED
                elif marks[other] == DIFFERS and _is_tied(splice, vertex, row, other, value):
                    splice.patch[patch_size] = other
                    patch_size += 1
                    marks[other] = LISTED
    return patch_size, border_size


@portable
def _is_tied(splice: Splice, vertex: int, row: int, other: int, value: float) -> bool:
    """Judge an edge's term roughly, with its largest entry for any spare degree and no weight."""
    x = splice.x
    k = splice.stars.edge_size()
    term = top = abs(x[vertex])
    for place in range(splice.row_firsts[row], splice.row_firsts[row + 1]):
        term *= abs(x[splice.neighbours[place]])
        top = max(top, abs(x[splice.neighbours[place]]))
    term *= power(top, k - 1 - (splice.row_firsts[row + 1] - splice.row_firsts[row]))
    slack = value - float(splice.stars.diagonal[splice.star_of[other]])
    return bool(term >= splice.least_tie * slack * power(abs(x[other]), k))


@portable
def _replace(splice: Splice, star: int, coupling: float, value: float) -> float:
    """Take one entry from the donor, and return the change in form − value · mass."""
    x = splice.x
    stars = splice.stars
    k = stars.edge_size()
    vertex = stars.vertices[star]
    old = x[vertex]
    new = splice.donor[vertex]
    change = stars.replacing(star, x, splice.column, new, coupling, splice.strains)
    x[vertex] = new
    return k * change + (float(stars.diagonal[star]) - value) * (power(new, k) - power(old, k))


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
