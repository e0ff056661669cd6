"""Finding the optimal vectors of a piece. A symmetric one has many, and the face needs them all."""

from collections.abc import Callable

import numpy as np

from cest_cli.proofs.squares.effort import Effort
from cest_cli.proofs.squares.form import Form
from cest_cli.proofs.squares.zeros import Zeros
from cest_cli.runtime.arrays import Floats

Descend = Callable[[list[Floats]], list[Floats]]
"""This takes starts, and gives the best of the local optima that they lead to."""

STARTS = 96
MOST_BATCHES = 4
FEW_NEW = STARTS / 8
"""A batch of random starts that finds fewer new optima than this is the last."""
MOST_ZEROS = 300

POLISHING_WORK = 5e5
POLISHING_TERM_WORK = 2000
"""Polishing does this work for one vector, and for each term of the form on top of that."""
BATCH_WORK = 2e7
DESCENT_TERM_WORK = 3000
"""A batch of descents does this work, and this for each term and variable in each of them."""
AFFORDABLE_WORK = 1e9
AFFORDABLE_SHARE = 1 / 20
"""Descents cannot be cut short. A batch may cost this work, or this share of what is left."""


class Optima:
    def __init__(self, form: Form, effort: Effort, descend: Descend, seed: int) -> None:
        self.zeros = Zeros(form)
        self._has_sampled = False
        self._rng = np.random.default_rng([seed, 0, 2])  # A key that no run of the search has.
        self._form = form
        self._effort = effort
        self._descend = descend

    @property
    def best(self) -> Floats:
        """The best optimum, as variables of the form. All ones if no vector is known."""
        return self.zeros.points[0] if self.zeros.points else np.ones(self._form.size)

    def offer(self, vectors: list[Floats]) -> int:
        """Take in some vectors, and return how many were new optima."""
        each = POLISHING_WORK + POLISHING_TERM_WORK * len(self._form.terms)
        self._effort.spent += len(vectors) * each
        room = max(MOST_ZEROS - len(self.zeros.points), 1)
        return sum(self.zeros.offer(self._form.variables(vector)) for vector in vectors[:room])

    def sample(self) -> bool:
        """Descend from random starts, once for each piece. Tells whether that found anything."""
        if self._has_sampled:
            return False
        self._has_sampled = True
        known = len(self.zeros.points), self.zeros.value
        for _ in range(MOST_BATCHES):
            starts = self._rng.standard_normal((STARTS, self._form.size))
            if self._effort.is_over or self._explore(starts.T) < FEW_NEW:
                break
        return (len(self.zeros.points), self.zeros.value) != known

    def _explore(self, columns: Floats) -> int:
        """Descend from these variables, if that is affordable. Returns how many optima were new."""
        form = self._form
        work = DESCENT_TERM_WORK * columns.shape[1] * (len(form.terms) + form.size)
        if work > max(AFFORDABLE_WORK, AFFORDABLE_SHARE * self._effort.remaining):
            return 0
        self._effort.spent += BATCH_WORK + work
        starts = [form.vector(variables) for variables in columns.T]
        if form.nonnegative:
            starts = [np.abs(start) for start in starts]
        return self.offer(self._descend(starts))
