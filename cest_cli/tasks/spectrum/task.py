"""What the work on either kind of spectrum starts from."""

from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from cest_cli.model import subjects
from cest_cli.model.problems.problem import Problem
from cest_cli.model.settings import Settings
from cest_cli.model.subjects import Subject
from cest_cli.model.tensors.backend import Backend
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.progress import Progress
from cest_cli.tasks.spectrum.forms import Forms, exact_forms
from cest_cli.tasks.spectrum.result import Eigenpair

STOPPED = "the work was stopped"


class Task:
    def __init__(
        self, graph: Subject, problem: Problem, settings: Settings, progress: Progress
    ) -> None:
        self.graph = graph
        self.problem = problem
        self.settings = settings
        self.progress = progress
        self.rng = np.random.default_rng(settings.seed)
        self.exact = exact_forms(graph, problem.tensor)
        sizes = [abs(coefficient) for form in self.exact for coefficient in form.values()]
        self.unit = max(sizes, default=Fraction(1))
        """Values in doubles are in this unit, which is the largest coefficient."""
        self._tensor = Tensor(subjects.scaled(graph), problem, Backend("scipy"))

    @cached_property
    def forms(self) -> Forms:
        return Forms.of(self.exact, self.graph.order, self.unit)

    def pair(self, value: Fraction, x: Floats, **more: Any) -> Eigenpair:
        """The vector's largest entry is made positive, where its sign is free."""
        if self.graph.order % 2 == 0 or self.problem.is_h_at(self.graph.order):
            x = x * np.sign(x[np.abs(x).argmax()])
        return Eigenpair(
            eigenvalue=in_doubles(value),
            vector=(x / np.linalg.norm(x) + 0.0).tolist(),
            residual=self._tensor.measure(x)[1],
            **more,
        )


def in_doubles(value: Fraction) -> float:
    try:
        return float(value)
    except OverflowError:
        raise InputError(
            "An eigenvalue overflows double precision. Scale the weights down."
        ) from None
