"""From a hypergraph or a tensor to its whole spectrum."""

import time

from cest_cli.model.hypergraph.components import Components
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.hypergraph.size_rules import check_order
from cest_cli.model.problems.problem import Problem
from cest_cli.model.settings import Settings
from cest_cli.model.subjects import Subject
from cest_cli.runtime.progress import Progress
from cest_cli.solver.result import Summary
from cest_cli.tasks.spectrum import h_spectrum, limits, z_spectrum
from cest_cli.tasks.spectrum.result import Spectrum
from cest_cli.tasks.spectrum.task import Task


def spectrum_of(
    graph: Subject, problem: Problem, settings: Settings, progress: Progress
) -> Spectrum:
    """At order 2 the Z-eigenvalues are the H-eigenvalues."""
    began = time.perf_counter()
    progress.allow(settings.time_limit)
    if isinstance(graph, Hypergraph):
        check_order(graph)
    is_h = problem.is_h_at(graph.order)
    limits.check_size(graph.vertex_count, graph.order, is_h=is_h)
    task = Task(graph, problem, settings, progress)
    return Spectrum(
        **(h_spectrum if is_h else z_spectrum).fields(task),
        vertices=graph.labels.tolist(),
        problem=problem,
        seconds=time.perf_counter() - began,
        notes=graph.notes,
        warnings=graph.doubts,
        _hypergraph=Summary.of(Components(graph)),
    )
