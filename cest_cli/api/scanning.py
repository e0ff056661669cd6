"""One problem on many small hypergraphs."""

import os
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from itertools import tee
from typing import Any

from cest_cli.api.arguments import as_settings, working
from cest_cli.io.one_line.single import Notation
from cest_cli.io.options import ReadOptions
from cest_cli.io.output.atomic import PathName, check_distinct, check_writable
from cest_cli.io.output.certificates import check_certificate_path
from cest_cli.model.problems.problem import Problem
from cest_cli.proofs.exact.gates import Limits, gates_of
from cest_cli.proofs.exact.wishes import Wishes
from cest_cli.runtime.rationals import Number
from cest_cli.runtime.workers.processes import Processes
from cest_cli.tasks.scanning.gates import Gates
from cest_cli.tasks.scanning.lines import chunks_of
from cest_cli.tasks.scanning.question import Question
from cest_cli.tasks.scanning.result import Scan
from cest_cli.tasks.scanning.results_file import ResultsFile
from cest_cli.tasks.scanning.run import ScanRun


def scan(
    lines: PathName | Iterable[Any],
    tensor: str = "adjacency",
    eig: str = "H",
    end: str = "max",
    *,
    p: Number | None = None,
    alpha: Number | None = None,
    lagrangian: bool = False,
    best: int = 10,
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
        >>> [line["line"] for line in found.best], found.settled, found.counterexample["line"]
        ([2, 1, 3], True, 2)
    """
    settings = as_settings("scan", options, ReadOptions)
    wishes = Wishes(digits, exact, gates_of(at_most, at_least))
    keys: Any = group_by if isinstance(group_by, list | tuple) else [group_by] if group_by else []
    question = Question(
        problem=Problem.parse(tensor, eig, end, p, alpha, lagrangian),
        settings=settings,
        notation=Notation(ReadOptions.among(options), bipartite),
        best=best,
        lowest=lowest,
        group_by=tuple(dict.fromkeys(keys)),
        gates=Gates(wishes.gates),
        digits=digits,
        exact=exact,
        wants_all=results is not None,
    )
    results_file = None if results is None else os.fsdecode(results)
    certificate_file = None if certificate is None else os.fsdecode(certificate)
    _check_outputs(lines, results_file, certificate_file)
    scans: list[Scan] = []
    with working(settings, scans) as (pool, watch), ExitStack() as stack:
        watch.allow(settings.time_limit)
        for_lines = stack.enter_context(Processes(settings.threads)) if pool.is_local else pool
        source = chunks_of(lines, question.notation, watch)
        if certificate_file:
            source, again = tee(source)
        with ResultsFile(results_file) as out:
            run = ScanRun(question, wishes.gates, pool, for_lines, out, watch)
            scans.append(run.conduct(source))
        if out.is_written:
            scans[0] = replace(scans[0], results_file=results_file)
        if certificate_file:
            from cest_cli.tasks.scanning.certificate import certified

            scans[0] = certified(
                scans[0], question, wishes, again, for_lines, certificate_file, watch
            )
        if out.failure is not None:
            raise out.failure
    return scans[0]


def _check_outputs(lines: Any, results: str | None, certificate: str | None) -> None:
    taken = [os.fsdecode(lines)] if isinstance(lines, str | os.PathLike) else []
    taken = ["/dev/stdin" if path == "-" else path for path in taken]
    if certificate:
        check_certificate_path(certificate)
    outputs = [path for path in (results, certificate) if path]
    for path in outputs:
        check_writable(path, taken)
    check_distinct(outputs)
