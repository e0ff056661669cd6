"""Many problems on many files."""

import os
from collections.abc import Iterable
from typing import Any

from cest_cli.api.arguments import as_list, as_path, split_keywords
from cest_cli.io.output.atomic import PathName
from cest_cli.runtime.progress import current_progress
from cest_cli.runtime.rationals import Number
from cest_cli.tasks.batch.plan import Request, problems_named
from cest_cli.tasks.batch.run import BatchSummary, run_batch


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
) -> BatchSummary:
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
        >>> [record.status for record in batch.records]
        ['proved', 'proved']
    """
    named = map(as_list, (tensor, eig, end, p, alpha))
    problems = problems_named(*named, lagrangian=lagrangian, all_problems=all_problems)
    reading, settings = split_keywords("solve_batch", options)
    paths: Iterable[Any] = [files] if isinstance(files, str | os.PathLike) else files
    request = Request(
        files=[os.fspath(path) for path in paths],
        results=os.fspath(results),
        problems=problems,
        all_problems=all_problems,
        settings=settings,
        reading=reading,
        start=as_path(start),
        output=output,
        output_dir=as_path(output_dir),
        top=top,
    )
    progress = current_progress()
    batch = run_batch(request, progress)
    progress.raise_failure([batch])
    return batch
