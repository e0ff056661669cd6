"""How long a search goes on: short runs first, and longer ones only while runs disagree.

`benchmarks/searches.py` measures what the policies here achieve.
"""

from enum import Enum
from typing import NamedTuple

from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.tensors.backend import work_of
from cest_cli.search.annealing.objective import compiled_sweep_work
from cest_cli.search.annealing.space import SearchSpace, Strategy, strategy_of
from cest_cli.search.job import Job

TINY_VERTICES = 32
TINY_INDICES = 12
TINY_VERTICES_TIMES_EDGES = 6400
MOST_TINY_RUNS = 2000
"""Up to these sizes, NumPy finds the extreme before a kernel would be compiled."""

GENERATION = 8
"""A generation has enough runs to fill a laptop's cores, and so few that many generations fit."""
MOST_IN_A_GENERATION = 64
TOTAL_WORK = 1.1e8
"""A search does this times the cube root of a sweep's work: 2 s for 500 edges, and 8 s for 40,000.
"""
FEWEST_TOTAL_SWEEPS = 20_000
MOST_WORK_FOR_THEM = 5e10
"""Larger inputs get so many sweeps, as far as a minute of one core pays for them."""
MOST_WORK_WITH_POWERS = 1.5e10
FEWEST_SWEEPS_WITH_POWERS = 500
"""Mixed sizes need less, since their small edges settle most signs at once."""
FIRST_SHARE = 1 / 400
"""A first run gets this share of the total work.

The first generation so costs an easy problem 2% of it.
"""
FULL_SHARE = 1 / 64
LONG_SHARE = 1 / 13
LONG_SWEEPS = 8
"""A long run has this many sweeps for each vertex.

Up to about there, one long annealing beats several short ones.
"""
FEWEST_SWEEPS = 100
"""A first run has at least this many sweeps. Fewer would leave no time to steer the temperature."""
DOUBLING_GENERATIONS = 16
MOST_EXTRA_WORK = 8
"""Under a time limit runs grow longer by so many generations, up to this factor."""

GROUP_WORK = 125
"""A first scout does this work for each membership."""
MOST_GROUP_WORK = 2e8
"""No scout does more work than this."""
GROUP_RUNS = 72
GUESS_PRODUCTS = 300
"""About how many products CEST takes from a rough guess."""
GUESSES = 128
"""The usual number of runs."""
MOST_GUESSES = 640
GUESSES_WORK = 1e9
"""Small inputs get up to `MOST_GUESSES` runs, while this work pays for them."""
TINY_RUNS = 200
"""A tiny input's total work, in full runs."""
SLOWER_WITHOUT_A_COMPILER = 4
FEWER_RUNS_POWER = 0.7
"""This power is below 1, so that the total work still grows with the input."""
FULL_RUNS_MEMBERSHIPS = 8e5


class Phase(Enum):
    TRYING = "Each opening in turn."
    REPEATING = "The openings that did best."
    IMPROVING = "Those, and children of the best vectors."


class Stage(NamedTuple):
    """One generation."""

    runs: int
    work: float
    """This is the work of each run."""
    phase: Phase


class Agreement(NamedTuple):
    """This is the evidence that the best value is the extreme."""

    agreeing: int
    """So many runs knew nothing of one another and reached the best value."""
    since_gain: int
    """So many runs were made since the generation that found the best value."""


class Policy(NamedTuple):
    first_work: float
    """This is the work of one run at first. It doubles with each generation, up to `full_work`."""
    full_work: float
    total_work: float
    enough: tuple[Agreement, ...]
    """The search ends sooner once the evidence is at least one of these."""
    long_work: float = 0.0
    """The runs of one generation get this work, if the best vector is spread evenly."""
    trying_generations: int = 2
    generation: int = GENERATION
    runs_in_an_attempt: int = 1


def wants_compiler(job: Job) -> bool:
    if strategy_of(job) is Strategy.DENSE_GROUPS:  # Their ascent is in NumPy at any size.
        return False
    return not _is_tiny(job.graph) or (job.settings.restarts or 0) > MOST_TINY_RUNS


class Schedule:
    def __init__(self, space: SearchSpace) -> None:
        self.restarts = space.settings.restarts
        self.policy = _policy(space)

    def stage(self, number: int, runs_made: int, is_even: bool) -> Stage:
        policy = self.policy
        trying = policy.trying_generations
        phase = Phase.TRYING if number < trying else Phase.IMPROVING
        if self.restarts:
            runs = max(policy.generation, min(self.restarts // GENERATION, MOST_IN_A_GENERATION))
            return Stage(min(runs, self.restarts - runs_made), policy.full_work, phase)
        work = min(policy.first_work * 2**number, policy.full_work)
        if is_even and number == trying and policy.long_work > work:
            return Stage(policy.generation, policy.long_work, Phase.REPEATING)
        return Stage(policy.generation, work, phase)

    def extra_stage(self, number: int, workers: int, is_even: bool) -> Stage:
        """Return a stage under a time limit.

        The clock decides the result then, so the workers may as well.
        """
        policy = self.policy
        runs = max(policy.generation, workers * policy.runs_in_an_attempt)
        work = max(policy.long_work, policy.full_work) if is_even else policy.full_work
        factor = min(1 + number / DOUBLING_GENERATIONS, MOST_EXTRA_WORK)
        return Stage(runs, factor * work, Phase.IMPROVING)

    def is_spent(self, work: float) -> bool:
        return not self.restarts and work >= self.policy.total_work

    def is_over(self, runs: int, work: float, agreement: Agreement) -> bool:
        if self.restarts:
            return runs >= self.restarts
        return self.is_spent(work) or any(
            agreement.agreeing >= enough.agreeing and agreement.since_gain >= enough.since_gain
            for enough in self.policy.enough
        )


def _is_tiny(graph: EdgeSet) -> bool:
    size = graph.vertex_count
    most = TINY_VERTICES if isinstance(graph, Hypergraph) else TINY_INDICES
    return size <= most and size * graph.edge_count <= TINY_VERTICES_TIMES_EDGES


def _policy(space: SearchSpace) -> Policy:
    if space.strategy is Strategy.DENSE_GROUPS:
        return _for_dense_groups(space.graph)
    if space.strategy is Strategy.GUESSES:
        policy = _for_guesses(space.graph)
    elif space.strategy is Strategy.LOCAL:
        policy = _for_local_vectors(compiled_sweep_work(space.whole))
    else:
        policy = _for_spread_vectors(space)
    if space.backend.compiled:
        return policy
    if _is_tiny(space.graph):
        return _for_tiny_inputs(policy)
    return _without_a_compiler(policy, space.strategy)


def _for_spread_vectors(space: SearchSpace) -> Policy:
    """Allow ten generations if runs never agree, or one long one and a few others."""
    whole = space.whole
    sweep_work = compiled_sweep_work(whole)
    usual = TOTAL_WORK * sweep_work ** (1 / 3)
    sweeps = FEWEST_TOTAL_SWEEPS
    if whole.has_powers:
        usual, sweeps = min(usual, MOST_WORK_WITH_POWERS), FEWEST_SWEEPS_WITH_POWERS
    total = max(usual, min(sweeps * sweep_work, MOST_WORK_FOR_THEM))
    if space.is_featureless:
        return Policy(total / 2, total / 2, total, enough=(), generation=2)
    shortest = FEWEST_SWEEPS * sweep_work
    is_huge = shortest > FULL_SHARE * total
    return Policy(
        first_work=min(max(FIRST_SHARE * total, shortest), FULL_SHARE * total),
        full_work=min(max(FULL_SHARE * total, shortest), LONG_SHARE * total),
        trying_generations=1 if is_huge else 2,
        total_work=total,
        enough=(Agreement(8, 0), Agreement(6, 16), Agreement(3, 24), Agreement(2, 32)),
        long_work=min(LONG_SWEEPS * whole.size * sweep_work, LONG_SHARE * total),
    )


def _for_local_vectors(sweep_work: float) -> Policy:
    """Allow half the work of spread vectors, since local ones have far fewer optima."""
    total = TOTAL_WORK / 2 * sweep_work ** (1 / 3)
    return Policy(
        first_work=FIRST_SHARE * total,
        full_work=FULL_SHARE * total,
        total_work=total,
        enough=(Agreement(8, 8), Agreement(4, 16), Agreement(2, 32)),
    )


def _for_dense_groups(graph: EdgeSet) -> Policy:
    """Only a scout's length varies. It tries a few neighbourhoods at first, and then dozens."""
    first = min(GROUP_WORK * len(graph.members), MOST_GROUP_WORK / 8)
    full = min(32 * first, MOST_GROUP_WORK)
    return Policy(
        first_work=first,
        full_work=full,
        total_work=GROUP_RUNS * full * _share_of_runs(graph),
        enough=(Agreement(7, 0), Agreement(5, 24), Agreement(3, 48)),
    )


def _for_guesses(graph: EdgeSet) -> Policy:
    """A run's work is that of CEST, so only the number of runs varies."""
    each = GUESS_PRODUCTS * work_of(graph)
    cheap_runs = min(GUESSES_WORK / each, MOST_GUESSES)
    return Policy(
        first_work=each,
        full_work=each,
        total_work=each * max(GUESSES * _share_of_runs(graph), cheap_runs),
        enough=(Agreement(7, 8), Agreement(4, 48), Agreement(2, 160)),
    )


def _for_tiny_inputs(compiled: Policy) -> Policy:
    """NumPy's cost is in its calls, so an attempt makes many runs in one array."""
    return Policy(
        first_work=compiled.first_work / 4,
        full_work=compiled.first_work,
        total_work=TINY_RUNS * compiled.first_work,
        enough=(Agreement(8, 0), Agreement(4, 32), Agreement(2, 64)),
        generation=32,
        runs_in_an_attempt=16,
    )


def _without_a_compiler(compiled: Policy, strategy: Strategy) -> Policy:
    """Allow a few times as long, which is enough for easy problems, though a sweep is
    far slower.
    """
    slower = Policy(
        first_work=SLOWER_WITHOUT_A_COMPILER * compiled.first_work,
        full_work=SLOWER_WITHOUT_A_COMPILER * compiled.full_work,
        total_work=SLOWER_WITHOUT_A_COMPILER * compiled.total_work,
        enough=(Agreement(6, 0), Agreement(4, 8), Agreement(2, 24)),
    )
    if strategy is Strategy.SPREAD:  # Polishing takes all the lanes for one run.
        return slower
    # The runs of one scout share their neighbourhoods, so their agreement says less.
    return slower._replace(runs_in_an_attempt=4, enough=(Agreement(12, 24), Agreement(4, 48)))


def _share_of_runs(graph: EdgeSet) -> float:
    """Fewer are made from about a million memberships on, where even the shortest is long."""
    return min(1.0, (FULL_RUNS_MEMBERSHIPS / work_of(graph)) ** FEWER_RUNS_POWER)
