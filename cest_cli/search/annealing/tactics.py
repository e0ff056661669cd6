"""What chains can do with a share of a run's work. Each goes on until their work meets a budget.

The figures are from trials on random hypergraphs and on real data. Halving or doubling any one of
them changes little.
"""

import numpy as np

from cest_cli.runtime.arrays import Floats, Ints
from cest_cli.search.annealing.chains import Chains
from cest_cli.search.annealing.moves import Moves
from cest_cli.search.kernels.decoding import Decoder, trial_work

# Shares of signs that flip in a sweep.
BAND = 0.09, 0.04
"""Nearly all progress is made between these shares, at every order and density that was tried."""
MELTED = 0.15
REHEATED = 0.04, 0.13

FIRST_SWEEPS = 8
"""So many sweeps start from random signs.

They only give the chains a goal and sizes that suit it.
"""
DISTURBED_SWEEPS = 4, 16
"""A disturbance gets so many hot sweeps, in which small entries adapt to the new large ones."""
POLISHED_SWEEPS = 3, 40
MOST_FROZEN = 0.7
"""The share of the entries, from the largest down, that polishing may leave as they are."""
NO_GAIN = 1e-10

MELTING_SWEEPS = 16
LEFT_OUT = 0.003, 0.2
"""The share of the value that lies on edges which decoding ignores."""
SMALL_SYSTEM_EDGES = 150
SMALL_SYSTEM_VERTICES = 256
"""So much is decoded whatever the budget. On a small hypergraph every edge counts."""
LEAST_LOG_SHARE = -25.0
BLUR = 0.5, 3.0
UNDECODED_SIZE = 0.1
"""The other vertices shrink, so that they follow the decoded signs and do not undo them."""
DECODER_WORK = 300_000
DECODER_MEMBERSHIP_WORK = 30


def start_anywhere(chains: Chains) -> None:
    moves = Moves(chains.region, chains.lanes, chains.rng)
    chains.climb(moves.anywhere(), cold_sweeps=FIRST_SWEEPS)


def anneal(chains: Chains, budget: float) -> None:
    """Cool slowly through the band."""
    chains.anneal(budget, *BAND)


def reheat(chains: Chains, budget: float) -> None:
    """Loosen the vector in the chains by a random amount, and cool it again."""
    flips = log_uniform(chains.rng, *REHEATED)
    if not chains.progress.stopped:
        chains.forget()
        chains.anneal(budget, flips, flips / 2)


def disturb(chains: Chains, budget: float) -> None:
    """Change a few large entries of the best vector, which temperature alone would never move."""
    rng = chains.rng
    while chains.is_within(budget):
        hot_sweeps = 0
        if chains.region.wants_odd_signs:
            hot_sweeps = int(log_uniform(rng, *DISTURBED_SWEEPS))
        moves = Moves(chains.region, chains.starts_for_a_call(budget, hot_sweeps), rng)
        chains.climb(moves.disturbed(chains.best), hot_sweeps)


def polish(chains: Chains, x: Floats, budget: float, patience: int) -> Floats:
    """Improve the small entries under the large ones, until so many tries in a row gain nothing."""
    rng = chains.rng
    idle = 0
    while chains.is_within(budget) and idle < patience:
        sizes = np.sort(np.abs(x))[::-1]
        frozen_from = sizes[int(len(x) * MOST_FROZEN * rng.random())] / sizes[0]
        x, gain = chains.polished(x, int(log_uniform(rng, *POLISHED_SWEEPS)), frozen_from)
        idle = 0 if gain > NO_GAIN else idle + 1
    return x


def decode(chains: Chains, budget: float) -> None:
    """Take the sizes from melted chains, and their signs from decoding. It tries at least once."""
    _decode_once(chains, budget)
    while chains.is_within(budget):
        _decode_once(chains, budget)


def _decode_once(chains: Chains, budget: float) -> None:
    rng = chains.rng
    is_compiled = chains.objective.is_compiled
    chains.anneal(chains.work + MELTING_SWEEPS * chains.sweep_work, MELTED, MELTED)
    # Lanes may have gathered in different places, and then their mean suits none of them.
    sizes = chains.sizes.mean(axis=1) if rng.random() < 0.5 else chains.sizes[:, 0]
    edges, shares = _heaviest_edges(chains, sizes, (budget - chains.work) / chains.lanes)
    decoder = Decoder(edges, shares, is_compiled)
    chains.work += DECODER_WORK + DECODER_MEMBERSHIP_WORK * len(chains.region.graph.members)

    each = trial_work(len(decoder.vertices), len(edges), is_compiled)
    count = chains.starts_for_a_call(budget, start_work=each)
    is_negative = decoder.negatives(count, rng.uniform(*BLUR), rng)
    chains.work += count * each

    starts = np.tile(UNDECODED_SIZE * sizes[:, None], count)
    starts[decoder.vertices] = sizes[decoder.vertices, None] * np.where(is_negative, -1, 1)
    chains.climb(starts)


def _heaviest_edges(chains: Chains, sizes: Floats, most_work: float) -> tuple[Ints, Floats]:
    """Return the edges that make up nearly all of the value, or as many as one trial
    can pay for.

    Each has its share of the value, which is negative if it wants a positive product.
    """
    graph = chains.region.graph
    rng = chains.rng
    logs = np.log(np.fmax(sizes, chains.objective.step.norm.least))[graph.edges].sum(axis=1)
    if graph.weights is not None:
        logs += np.log(chains.region.weights)
    shares = np.exp(np.fmax(logs - logs.max(), LEAST_LOG_SHARE))
    ranked = np.argsort(-shares)
    signs = -chains.objective.step.coupling * np.sign(1 if graph.weights is None else graph.weights)
    wanted = (1 - log_uniform(rng, *LEFT_OUT)) * shares.sum()
    count = max(int(np.searchsorted(np.cumsum(shares[ranked]), wanted)), SMALL_SYSTEM_EDGES)
    while True:
        edges = graph.edges[ranked[:count]]
        vertex_count = int(np.count_nonzero(np.bincount(edges.ravel())))
        is_small = count <= SMALL_SYSTEM_EDGES and vertex_count <= SMALL_SYSTEM_VERTICES
        if is_small or trial_work(vertex_count, count, chains.objective.is_compiled) <= most_work:
            return edges, (signs * shares)[ranked[:count]]
        count = count * 2 // 3


def log_uniform(rng: np.random.Generator, least: float, most: float) -> float:
    return least * (most / least) ** rng.random()
