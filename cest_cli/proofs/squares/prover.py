"""Sums of squares across a hypergraph's pieces: the one that holds the bound back is next.

All values here are signed objectives, sign · λ, so that larger is better and every bound is an
upper bound.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from cest_cli.model.problems.problem import Problem
from cest_cli.model.problems.spreading import over_components
from cest_cli.proofs.bounds.bound import ComponentBounds
from cest_cli.proofs.squares import relaxations
from cest_cli.proofs.squares.descents import Descents
from cest_cli.proofs.squares.effort import Effort, Ending
from cest_cli.proofs.squares.form import form_of, term_count
from cest_cli.proofs.squares.piece_proof import Advance, PieceProof
from cest_cli.proofs.squares.pieces import Claims, Pieces
from cest_cli.runtime.arrays import TINY, Floats

GOAL = 0.6
"""The share of a proof's tolerance to aim for. The rest is left for rounding."""
WORTHWHILE_GAIN = 0.02
"""A proof is still gaining if the second half of its work closed this share of the gap."""


class Prover:
    def __init__(
        self,
        pieces: Pieces,
        problem: Problem,
        search: Descents,
        unit: float,
        seed: int,
        incumbent: float,
    ) -> None:
        """`incumbent` is a signed objective known from elsewhere.

        No upper bound needs to go below it.
        """
        self.pieces = pieces
        self.whole = pieces.whole
        self.problem = problem
        self.search = search
        self.unit = unit
        self.seed = seed
        self.effort = Effort(pieces.whole.progress)
        self.upper_bounds = pieces.upper_bounds.copy()
        """For each piece, the most that its signed objective can be. These are proved."""
        self.lacked_time = False
        """Whether the last spell of work was still gaining when its effort ran out."""
        self._squares: Claims = {}
        """This has the claim on each piece where squares beat the theorems."""
        self._proofs: dict[int, PieceProof] = {}
        self._incumbent = incumbent
        self._certified: dict[bytes, int] = {}
        """This maps the edges of a piece to a piece with those edges that has squares."""

    def lower_upper_bounds(self) -> Ending:
        """Work until the effort that was last allowed is spent, or nothing is left to do."""
        self.whole.progress.begin("Proving")
        # Certifying is costly, so the work is steered by what each piece would prove.
        estimates = self.upper_bounds.copy()
        course = [(self.effort.spent, self._upper_bound_of(estimates))]
        while (ending := self._step(estimates)) is None:
            course.append((self.effort.spent, self._upper_bound_of(estimates)))
            self._show(course[-1][1])
        self.lacked_time = ending is Ending.EFFORT_SPENT and self._was_gaining(course)
        for piece in np.flatnonzero(estimates < self.upper_bounds).tolist():
            self._certify(piece)
        return ending

    @property
    def bounds(self) -> ComponentBounds:
        """The bounds of the theorems, as far as the squares have improved them."""
        bounds = self.pieces.lowered(self.upper_bounds, self._squares)
        sign = self.problem.sign
        upper_bound = over_components(self.problem, self.whole.graph.order, bounds.upper_bounds)
        if not upper_bound < sign * bounds.bound.value:
            return bounds
        if int(self.upper_bounds.argmax()) in self._squares:
            reason = "a sum of squares"
        else:
            reason = "sums of squares, and theorems for the rest"
        return replace(bounds, bound=replace(bounds.bound, value=sign * upper_bound, reason=reason))

    def _step(self, estimates: Floats) -> Ending | None:
        """Do a little work on the piece that needs it most. None if there is more to do."""
        if self.effort.is_over:
            return Ending.EFFORT_SPENT
        piece = self._neediest(estimates)
        if piece is None:
            return Ending.MET
        if piece not in self._proofs and not self._begin(piece):
            return Ending.STUCK

        proof = self._proofs[piece]
        proof.incumbent = self._needed()
        step = Advance.TAKEN if self._copy_twin(piece) else proof.step()
        if proof.upper_bound < estimates[piece] and proof.upper_bound <= self._goal(piece):
            self._certify(piece)
        estimates[piece] = min(self.upper_bounds[piece], proof.upper_bound)
        return Ending.STUCK if step is Advance.STUCK else None

    def _upper_bound_of(self, estimates: Floats) -> float:
        if not len(estimates):  # No clique may need a proof.
            return self.search.objective
        return over_components(self.problem, self.whole.graph.order, estimates)

    def _was_gaining(self, course: list[tuple[float, float]]) -> bool:
        """Judge the gain by the work that had been spent, and the upper bound, after each step."""
        (began, _), (ended, last) = course[0], course[-1]
        earlier = min(upper_bound for spent, upper_bound in course if spent <= (began + ended) / 2)
        is_gaining = earlier - last > WORTHWHILE_GAIN * (earlier - self.search.objective)
        return is_gaining and not self.whole.progress.ended

    def _show(self, upper_bound: float) -> None:
        progress = self.whole.progress
        progress.found(self.problem.sign * self.search.objective, self.problem.sign * upper_bound)
        progress.spent, progress.allowed = self.effort.share_done, 1.0

    @property
    def _spreads(self) -> bool:
        """Whether every component adds to the extreme, so that each needs a proof of its own."""
        if self.whole.components.count == 1:
            return False
        return self.problem.spreads_at(self.whole.graph.order) and self.search.objective < 0

    def _needed(self) -> float:
        """Return the best signed objective anywhere.

        A lesser piece only has to be shown to lose against it.
        """
        if self._spreads:
            return -np.inf
        self._incumbent = max(self._incumbent, self.search.objective)
        return self._incumbent

    def _goal(self, piece: int) -> float:
        """Return the upper bound at which this piece is done."""
        attained = self._proofs[piece].objective if piece in self._proofs else -np.inf
        if not self._spreads:
            self._incumbent = max(self._incumbent, attained)
        objective = max(attained, self._needed())
        return (
            objective + GOAL * self.search.tolerance(objective)
            if np.isfinite(objective)
            else objective
        )

    def _neediest(self, estimates: Floats) -> int | None:
        """Return the piece that holds the bound back most. None if all have met their goals."""
        if not len(estimates):
            return None
        if not self._spreads:
            piece = int(estimates.argmax())
            return piece if estimates[piece] > self._goal(piece) else None
        goals = np.array([self._goal(piece) for piece in range(len(estimates))])
        if not (estimates > goals).any():
            return None
        # The objectives are negative, and combine as their reciprocals add: exactly so at order 4.
        gaps = 1 / np.maximum(-estimates, TINY) + 1 / goals
        return int(gaps.argmax())

    def _begin(self, piece: int) -> bool:
        """Set up the proof on a piece. False if even that is too costly."""
        graph, _ = self.pieces[piece]
        if not relaxations.can_hold(term_count(graph, self.problem), self.effort):
            return False
        descend = partial(self.search.descend, piece)
        proof = PieceProof(form_of(graph, self.problem), self.effort, descend, self.seed)
        if known := self.search.vectors(piece):
            proof.offer(known)
            if self.search.is_beaten_by(proof.objective) and not self._spreads:
                descend([proof.best_vector])  # Polishing has gained, and the search should know.
        else:
            found = descend([])
            if self._spreads:
                proof.offer(found)
        self._proofs[piece] = proof
        return True

    def _certify(self, piece: int) -> None:
        upper_bound, squares = self._proofs[piece].certify(self.unit, self.whole.rounding)
        if upper_bound < self.upper_bounds[piece]:
            self.upper_bounds[piece] = upper_bound
            self._squares[piece] = upper_bound, squares
            self._certified[self._edges_of(piece)] = piece

    def _copy_twin(self, piece: int) -> bool:
        """Reuse the squares of an equal piece. Real data has many small ones that are alike."""
        if self._proofs[piece].has_begun:
            return False
        twin = self._certified.get(self._edges_of(piece))
        if twin is None:
            return False
        self._squares[piece] = self._squares[twin]
        self._proofs[piece] = self._proofs[twin]
        self.upper_bounds[piece] = min(self.upper_bounds[piece], self._squares[twin][0])
        return True

    def _edges_of(self, piece: int) -> bytes:
        graph, _ = self.pieces[piece]
        weights = b"" if graph.weights is None else graph.weights.tobytes()
        return graph.members.tobytes() + graph.offsets.tobytes() + weights
