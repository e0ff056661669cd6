"""One problem on many small hypergraphs."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from cest_cli.api.arguments import as_list, as_path, delivered, split_keywords
from cest_cli.io.one_line.single import Notation
from cest_cli.io.output.atomic import PathName
from cest_cli.model.problems.problem import Problem
from cest_cli.model.settings import SHOWN_LINES
from cest_cli.proofs.exact.gates import Limits, gates_of
from cest_cli.proofs.exact.requested import RequestedOutputs
from cest_cli.runtime.messages import PythonMessage
from cest_cli.runtime.progress import current_progress
from cest_cli.runtime.rationals import Number
from cest_cli.runtime.records import Record
from cest_cli.tasks.scanning.job import scan_lines
from cest_cli.tasks.scanning.question import Question
from cest_cli.tasks.scanning.result import Scan


def scan(
    lines: PathName | Iterable[Any],
    tensor: str = "adjacency",
    eig: str = "H",
    end: str = "max",
    *,
    p: Number | None = None,
    alpha: Number | None = None,
    lagrangian: bool = False,
    best: int = SHOWN_LINES,
    lowest: bool = False,
    group_by: str | Sequence[str] | None = None,
    digits: int | None = None,
    exact: bool = False,
    at_most: Limits = None,
    at_least: Limits = None,
    bipartite: int | None = None,
    results: PathName | None = None,
    certificate: PathName | None = None,
    **options: Any,
) -> Scan:
    """Solve one problem on every line, keep the best, and test them all against a bound.

    Args:
        lines: A file, "-" for standard input, or an iterable. A line is a list of edges such as
            `[[1,2,3],[3,4,5]]`, a Flagmatic string, graph6 or sparse6. An iterable may also hold
            lists of edges, or unweighted hypergraphs.
        tensor: As for `solve`.
        eig: As for `solve`.
        end: As for `solve`.
        p: As for `solve`.
        alpha: As for `solve`.
        lagrangian: As for `solve`.
        best: How many lines to keep.
        lowest: Keep those with the smallest value, and not the largest.
        group_by: Find the extreme for each value of "edges", "vertices", "max-degree", "diameter",
            "matching" or "pendants" too. Several group the lines by all of them.
        digits: As for `solve`, for each line that is kept.
        exact: The same.
        at_most: Look for the first line with a larger value. It may be an expression.
        at_least: Look for the first line with a smaller value.
        bipartite: The first so many vertices of each graph are the vertices, and the others edges.
        results: A file for one JSON record a line. Every line is then solved in full.
        certificate: A .json or .json.gz file for every line's evidence, and the verdict.
        **options: The settings of `solve`, and those keywords of `read` that suit a line.
            `time_limit` is for the whole scan, and `proof_time` for each line.

    Returns:
        An object with `hypergraphs`, `best`, `settled`, `unique`, `margin`, `groups`,
        `counterexample`, `undecided`, `attaining`, `errors`, `bad_lines`, `finished` and
        `to_dict()`. A bad line is counted, and raises no error.

    References:
        McKay and Piperno, Practical graph isomorphism II, 2014, for nauty. Those of `solve`.

    Example:
        >>> found = scan(["5:123345", "4:123124", [(1, 2, 3)]], at_most=1.5)
        >>> [line.line for line in found.best], found.settled, found.counterexample.line
        ([2, 1, 3], True, 2)
    """
    reading, settings = split_keywords("scan", options)
    requested = RequestedOutputs(digits, exact, gates_of(at_most, at_least))
    question = Question.of(
        Problem.parse(tensor, eig, end, p, alpha, lagrangian),
        settings,
        Notation(reading, bipartite),
        requested,
        best=best,
        lowest=lowest,
        group_by=as_list(group_by) if group_by else [],
        wants_all=results is not None,
    )
    progress = current_progress()
    found = scan_lines(lines, question, requested, progress, as_path(results), as_path(certificate))
    bad_lines = [Record(bad, error=PythonMessage(bad.error)) for bad in found.bad_lines]
    return delivered(replace(found, bad_lines=bad_lines), progress)
