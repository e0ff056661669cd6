"""Many problems on many files."""

import os
from collections.abc import Iterable
from itertools import product
from typing import Any

from cest_cli.api.arguments import as_settings, working
from cest_cli.io.options import ReadOptions
from cest_cli.io.output.atomic import PathName
from cest_cli.model.problems.problem import ALL_PROBLEMS, Problem
from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.messages import option
from cest_cli.runtime.rationals import Number
from cest_cli.tasks.batch.ledger import Ledger
from cest_cli.tasks.batch.plan import Request
from cest_cli.tasks.batch.run import Batch, BatchRun


def solve_batch(
    files: Iterable[PathName],
    results: PathName,
    *,
    tensor: str | Iterable[str] = (),
    eig: str | Iterable[str] = (),
    end: str | Iterable[str] = (),
    p: Number | Iterable[Number] = (),
    alpha: Number | Iterable[Number] = (),
    lagrangian: bool = False,
    all_problems: bool = False,
    start: PathName | None = None,
    output: bool = True,
    output_dir: PathName | None = None,
    top: int | None = None,
    **options: Any,
) -> Batch:
    """Solve each problem on each file, as `cest batch` does. Call it again to resume.

    Args:
        files: The hypergraphs' files.
        results: The file that gets one JSON line for each job.
        tensor: One tensor or several. The default is "adjacency".
        eig: "H", which is the default, "Z" or both.
        end: "max", which is the default, "min" or both.
        p: One or several, beside or in place of `eig`.
        alpha: One or several, beside or in place of `tensor`.
        lagrangian: The Lagrangian, beside any other problem that is named.
        all_problems: All twelve problems, or the nine of an odd order.
        start: A vector file for every job's first run.
        output: Whether to write the eigenvectors.
        output_dir: Where to write them. The default is beside the results.
        top: How many of each vector's largest entries to list in its line.
        **options: The keywords of `read`, and the settings of `solve`.

    Returns:
        An object with `records`, which holds each job's line, `skipped` and `to_dict()`. A job that
        fails is no error: its line has the field `error`.

    References:
        Those of `solve`.

    Example:
        >>> batch = solve_batch(["sample_graphs/grid.txt"], "out.jsonl", tensor=["A", "Q"])
        >>> [record["status"] for record in batch.records]
        ['proved', 'proved']
    """
    tensors, eigs, ends, ps, alphas = (
        list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        for given in (tensor, eig, end, p, alpha)
    )
    if all_problems and (tensors or eigs or ends or ps or alphas):
        raise UsageError(
            f"{option('--all')} already asks for every problem. Drop {option('--type')}, "
            f"{option('--eig')}, {option('--p')}, {option('--alpha')}, {option('--max')} and "
            f"{option('--min')}."
        )
    kinds = [*({"tensor": name} for name in tensors), *({"alpha": a} for a in alphas)]
    norms = [*({"eig": name} for name in eigs), *({"p": value} for value in ps)]
    combined: Iterable[Any] = product(kinds or [{}], norms or [{}], ends or ["max"])
    problems = list(ALL_PROBLEMS) if all_problems else []
    if kinds or norms or ends or not (all_problems or lagrangian):
        problems += [Problem.parse(**a, **b, end=c) for a, b, c in combined]
    if lagrangian:
        problems.append(Problem.parse(lagrangian=True))
    paths: Iterable[Any] = [files] if isinstance(files, str | os.PathLike) else files
    request = Request(
        files=[os.fspath(path) for path in paths],
        results=os.fspath(results),
        problems=list(dict.fromkeys(problems)),
        all_problems=all_problems,
        settings=as_settings("solve_batch", options, ReadOptions),
        reading=ReadOptions.among(options),
        start=None if start is None else os.fspath(start),
        output=output,
        output_dir=None if output_dir is None else os.fspath(output_dir),
        top=top,
    )
    batches: list[Batch] = []
    with working(request.settings, batches) as (pool, watch), Ledger(request.results) as ledger:
        batches.append(BatchRun(request, ledger, watch).conduct(pool))
    return batches[0]
