"""From what the user calls a centrality to the function that computes it."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from cest_cli.model.problems.problem import Problem
from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import quoted
from cest_cli.runtime.rationals import as_fraction, written
from cest_cli.tasks.ranking import any_size, of_tensors
from cest_cli.tasks.ranking.network import Centrality, Network

LEAST_POWER = Fraction(1, 10)
MOST_POWER = 1000
"""The power of node-edge lies within these limits.

Beyond them the sums overflow, or are the largest term to rounding.
"""


class Measure(NamedTuple):
    name: str
    """The name is in its usual spelling."""
    compute: Callable[[Network], Centrality]
    needs_tensor: bool


_NAMED = (
    Measure("H", of_tensors.by_h, True),
    Measure("Z", of_tensors.by_z, True),
    Measure("clique", any_size.by_clique, False),
    Measure("degree", any_size.by_degree, False),
    Measure("node-edge", partial(any_size.by_node_edge, "node-edge", 1.0), False),
)


def measure_of(by: str) -> Measure:
    word = str(by).replace(" ", "").replace("_", "-").lower()
    for measure in _NAMED:
        if word == measure.name.lower():
            return measure
    kind, _, number = word.partition("=")
    given = f"{option('--by')} is {quoted(by)}."
    if (p := as_fraction(number)) is None or kind not in ("p", "node-edge"):
        raise UsageError(
            f"{given} Use {', '.join(measure.name for measure in _NAMED)}, or p=P or node-edge=P "
            "with a finite number such as p=5."
        )
    if kind == "node-edge":
        if not LEAST_POWER <= p <= MOST_POWER:
            raise UsageError(f"{given} P must be from {float(LEAST_POWER)} to {MOST_POWER}.")
        name = f"node-edge={written(p)}"
        return Measure(name, partial(any_size.by_node_edge, name, float(p)), False)
    if p < 1:
        raise UsageError(f"{given} p must be a finite number, 1 or above.")
    problem = Problem.parse(p=p)
    return Measure(problem.eig.label, partial(of_tensors.by_p, problem), True)
