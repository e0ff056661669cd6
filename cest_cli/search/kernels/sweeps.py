"""Chains of coordinate steps under noise, one chain in each lane.

In a *hot* sweep each entry feels a random kick against its own sign, in proportion to the
*temperature* and to the typical size of its pull. A chain finds good vectors only in a narrow band
of temperature, just short of melting. Where that band lies depends on the hypergraph, but the share
of signs that flip in it hardly does. So each chain steers its temperature toward a given share of
flips.

The hot chain goes on, and only a copy of it is cooled and measured.
"""

import math
from typing import Any, NamedTuple

from cest_cli.model.tensors.fused import EDGE_ROWS
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.jit import compiled_form, portable
from cest_cli.runtime.jit.lanes import (
    LCG_MODULUS,
    LCG_MULTIPLIER,
    Lanes,
    any_of,
    copysign,
    highest,
    larger,
    power,
    scratch,
    smaller,
    splat,
    sqrt,
    where,
)
from cest_cli.runtime.jit.vectors import largest
from cest_cli.search.kernels.norms import LOST, TINY, Totals
from cest_cli.search.kernels.stars import SweepLayout
from cest_cli.search.kernels.steps import Step

# The rows of `State.scalars`.
SCALARS = 4
TEMPERATURE, GOAL, COOLED_VALUE, BEST_VALUE = range(SCALARS)

KICKS = 64
"""The table of kicks has this many rows: a power of two, and few enough for the fastest cache."""
HASH_SHIFT = 20
"""A vertex takes the row that these middle bits of its number times the random state give."""
FORESIGHT = 4.0
"""A lane is promising if this many sweeps like its last would give the best value."""
GOAL_FALL = 0.25
"""The share of the goal that is kept for the next sweep, while the value is not positive."""


class ChainState(NamedTuple):
    """Each array has a lane for each chain."""

    hot: Floats
    cooled: Floats
    best: Floats
    kicks: Floats
    scalars: Floats


class Course(NamedTuple):
    """A number of rounds, each of hot sweeps and then of cold ones on a copy."""

    rounds: int
    hot_sweeps: int
    cold_sweeps: int
    """A copy gets at most this many cold sweeps."""
    random_state: int
    may_give_up: bool = True
    """Whether cooling ends once no lane is likely to give the best value."""
    steering: float = 0.0
    """The most by which one sweep changes the temperature, as a share of it."""
    first_flips: float = 1.0
    last_flips: float = 1.0
    """The share of signs that should flip in a sweep moves evenly from the first to the last."""
    frozen_from: float = math.inf
    """Entries of this size or more feel no kicks."""


@portable
def run_course(
    groups: SweepLayout, step: Step, state: ChainState, course: Course, starts: Floats
) -> int:
    """Leave the best vector of each lane in `state.best`, and return the sweeps made.

    Each round begins at the next of `starts`, and after the last of them the chains just go on.
    """
    scalars = state.scalars
    random_state = course.random_state
    sweeps = 0
    every_lane = splat(scalars, 1.0) > 0.0
    for done in range(course.rounds):
        if done < len(starts):
            _copy(state.hot, starts[done], every_lane)
        share_done = (done + 0.5) / course.rounds
        flips = course.first_flips + (course.last_flips - course.first_flips) * share_done
        random_state = run_hot(groups, step, state, course, flips, random_state)
        sweeps += course.hot_sweeps + cool_a_copy(groups, step, state, course)
        is_better = scalars[COOLED_VALUE] > scalars[BEST_VALUE]
        if any_of(is_better):
            _copy(state.best, state.cooled, is_better)
            scalars[BEST_VALUE] = where(is_better, scalars[COOLED_VALUE], scalars[BEST_VALUE])
    return sweeps


@portable
def run_hot(
    groups: SweepLayout,
    step: Step,
    state: ChainState,
    course: Course,
    flips: float,
    random_state: int,
) -> int:
    """Make the hot sweeps of one round. Returns the next state of the random state."""
    x = state.hot
    k = groups.edge_size()
    room = scratch(x, EDGE_ROWS)
    temperature = state.scalars[TEMPERATURE]
    goal = state.scalars[GOAL]
    totals = Totals(splat(x, 0.0), splat(x, 0.0))
    for sweep in range(course.hot_sweeps):
        if (_rescale(x) or sweep == 0) and step.norm.needs_totals():
            totals = _totals(groups, step, x)
        random_state = random_state * LCG_MULTIPLIER % int(LCG_MODULUS)
        flipped = free = splat(x, 0.0)
        for number in range(groups.group_count()):
            i, c = groups.group(number)
            pull, squares = groups.pull(number, x, True, room)
            old = x[i] + 0.0  # A copy, also when this is interpreted.
            is_free = abs(old) < course.frozen_from
            kick = temperature * state.kicks[((i + 1) * random_state >> HASH_SHIFT) & (KICKS - 1)]
            kick = where(is_free, kick, 0.0) * copysign(sqrt(squares), -old)
            x[i] = new = step.entry(pull, kick, c, old, totals, goal, k)
            if step.norm.needs_totals():
                totals = _updated(groups, step, totals, c, pull, old, new)
            weight = where(is_free, new * new, 0.0)  # Small entries flip often, and matter little.
            flipped = flipped + groups.total(where(old * new < 0.0, weight, 0.0))
            free = free + groups.total(weight)
        excess = flipped / (flips * free + TINY) - 1.0
        temperature = temperature * (1.0 - course.steering * smaller(excess, 1.0))
    state.scalars[TEMPERATURE] = temperature
    return random_state


@portable
def cool_a_copy(groups: SweepLayout, step: Step, state: ChainState, course: Course) -> int:
    """Settle it in `state.cooled` while any lane may give the best value. Returns the sweeps."""
    _copy(state.cooled, state.hot, splat(state.hot, 1.0) > 0.0)
    x = state.cooled
    k = groups.edge_size()
    room = scratch(x, EDGE_ROWS)
    goal = state.scalars[GOAL]
    to_beat = highest(state.scalars[BEST_VALUE])
    value = no_kick = splat(x, 0.0)
    totals = Totals(value, value)
    sweeps = 0
    while sweeps < course.cold_sweeps:
        if _rescale(x) or sweeps == 0:
            totals = _totals(groups, step, x)
        before = step.norm.value(totals, k)
        goal = larger(where(before > 0.0, before, GOAL_FALL * goal), TINY)
        for number in range(groups.group_count()):
            i, c = groups.group(number)
            pull = groups.pull(number, x, False, room)[0]
            old = x[i] + 0.0  # A copy, also when this is interpreted.
            x[i] = new = step.entry(pull, no_kick, c, old, totals, goal, k)
            totals = _updated(groups, step, totals, c, pull, old, new)
        sweeps += 1
        value = step.norm.value(totals, k)
        gain = abs(value - before)
        is_promising = (gain > LOST * abs(value)) & (value + FORESIGHT * gain > to_beat)
        if course.may_give_up and not any_of(is_promising):
            break
    if any_of(value > to_beat):  # Running totals gather rounding errors, so take them afresh.
        totals = _totals(groups, step, x)
        value = step.norm.value(totals, k)
    state.scalars[COOLED_VALUE] = value
    return sweeps + 1


@portable
def _updated(
    groups: SweepLayout, step: Step, totals: Totals, c: Lanes, pull: Any, old: Lanes, new: Lanes
) -> Totals:
    """Return the totals once a group's entries have moved."""
    k = groups.edge_size()
    gain = c * (power(new, k) - power(old, k)) + k * step.change(pull, old, new, k)
    growth = step.norm.mass_of(new, k) - step.norm.mass_of(old, k)
    return Totals(totals.form + groups.total(gain), totals.mass + groups.total(growth))


@portable
def _totals(groups: SweepLayout, step: Step, x: Floats) -> Totals:
    form = mass = splat(x, 0.0)
    k = groups.edge_size()
    room = scratch(x, EDGE_ROWS)
    for number in range(groups.group_count()):
        i, c = groups.group(number)
        pull = groups.pull(number, x, False, room)[0]
        t = x[i]
        form = form + groups.total(c * power(t, k) + step.share(pull, t, k))
        mass = mass + groups.total(step.norm.mass_of(t, k))
    return Totals(form, mass)


@portable
def _rescale(x: Floats) -> bool:
    """Bring the largest entry of each lane back to 1, if some has strayed. Tells if it did."""
    top = largest(x)
    if not any_of((top > 2.0) | (top < 0.5)):
        return False
    _multiply(x, 1.0 / top)
    return True


def _multiply(x: Floats, factors: Lanes) -> None:
    x *= factors


@compiled_form(_multiply)
def _multiply_rows(x: Floats, factors: Lanes) -> None:
    for i in range(len(x)):
        x[i] = x[i] * factors


def _copy(target: Floats, source: Floats, chosen: Lanes) -> None:
    target[:, chosen] = source[:, chosen]


@compiled_form(_copy)
def _copy_rows(target: Floats, source: Floats, chosen: Lanes) -> None:
    for i in range(len(target)):
        target[i] = where(chosen, source[i], target[i])
