"""Evidence for many lines at once, where a Perron vector settles each.

One positive vector is both the witness and the proof of the bound of Collatz and Wielandt.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from cest_cli.io.one_line.bulk import parse
from cest_cli.model.hypergraph.batch import Batch
from cest_cli.model.hypergraph.components import Components
from cest_cli.model.problems.problem import Problem
from cest_cli.model.tensors.columns import product_with
from cest_cli.proofs.bounds import batched
from cest_cli.proofs.certificates import records
from cest_cli.proofs.perron.grouped import Ratios, after, plain_steps
from cest_cli.runtime.arrays import Flags, Floats
from cest_cli.runtime.progress import Progress
from cest_cli.runtime.words import Json
from cest_cli.tasks.scanning.entry import Entry
from cest_cli.tasks.scanning.lines import CHUNK_LINES
from cest_cli.tasks.scanning.question import Question

_WIDTH = 1e-9
"""This width is relative. A line whose bounds stay further apart is left to the solver."""
_SCALE = 2.0**44
"""The largest entry of each component, once the entries are whole numbers."""
_STEPS = 40
_MOST_ROUNDS = 50


def perron_evidence(
    entries: Sequence[Entry], question: Question, progress: Progress
) -> Iterator[tuple[Entry, Json | None]]:
    """Yield each line with its bounds and their evidence, or as it was and with None."""
    for start in range(0, len(entries), CHUNK_LINES):
        waiting = dict(enumerate(entries[start : start + CHUNK_LINES]))
        text = b"".join(entry.text + b"\n" for entry in waiting.values())
        parsed = parse(text, question.notation, skips_first=False)
        for batch in parsed.batches:
            for number, lower, upper, evidence in _of_batch(batch, question.problem, progress):
                if number not in parsed.renamed:
                    entry = waiting.pop(number)
                    yield entry._replace(lower=lower, upper=upper, is_searched=False), evidence
        yield from ((entry, None) for entry in waiting.values())


def _of_batch(
    batch: Batch, problem: Problem, progress: Progress
) -> Iterator[tuple[int, float, float, Json]]:
    order = batch.graph.order
    is_simple = batch.graph.uniform and batch.graph.weights is None
    if not (is_simple and problem.is_perron_at(order) and problem.eig.exponent(order) == order):
        return
    y = batch.graph.degrees ** (1 / order)
    for _ in range(_MOST_ROUNDS):
        if progress.stopped:
            return
        components = Components(batch.graph)
        multiply = product_with(batch.graph, problem.tensor)
        y = np.ceil(_SCALE * after(_STEPS, plain_steps(components, multiply, y, order, order)).y)
        bracket = Ratios(components, multiply, y, order, order).bracket()
        quotients = bracket.lower.take(components.of_vertex)
        errors = batched.rounding(batch)
        lower = batch.maxima(quotients) * (1 - errors)
        upper = batch.maxima(bracket.upper.take(components.of_vertex)) * (1 + errors)

        is_done = upper - lower <= _WIDTH * lower
        if is_done.any():
            is_best = quotients == batch.maxima(quotients).take(batch.of_vertex)
            kept = is_done.take(batch.of_vertex)
            written = _records(batch.only(is_done), y[kept], is_best[kept], upper[is_done])
            ends = lower[is_done].tolist(), upper[is_done].tolist()
            yield from zip(batch.numbers[is_done].tolist(), *ends, written, strict=True)
        if is_done.all():
            return
        y = y[~is_done.take(batch.of_vertex)]
        batch = batch.only(~is_done)


def _records(batch: Batch, y: Floats, is_witness: Flags, bounds: Floats) -> Iterator[Json]:
    labels = (batch.graph.labels % batch.width).tolist()
    entries = y.astype(np.int64).tolist()
    witnesses = (y * is_witness).astype(np.int64).tolist()
    items = zip(batch.starts.tolist(), batch.vertex_counts.tolist(), strict=True)
    for (start, count), edges, bound in zip(
        items, batch.edge_lists(), bounds.tolist(), strict=True
    ):
        own = slice(start, start + count)
        yield {
            "hypergraph": records.hypergraph(batch.graph.order, edges),
            **records.evidence(
                Fraction(bound),
                records.witness(labels[own], witnesses[own]),
                [records.part(records.ratios("means", entries[own]), labels[own])],
            ),
        }
