"""One problem on many small hypergraphs."""

import json
import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import islice
from typing import Any

from cest_cli.api.arguments import as_settings, working
from cest_cli.errors import InputError
from cest_cli.files.atomic import PathName, check_writable
from cest_cli.files.chunks import Chunk, chunks
from cest_cli.files.target import Target
from cest_cli.formats.one_line.single import Notation
from cest_cli.formats.options import ReadOptions
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.messages import option
from cest_cli.problems.problem import Problem
from cest_cli.scanning.gates import Gates
from cest_cli.scanning.question import Question
from cest_cli.scanning.result import Scan
from cest_cli.scanning.run import ScanRun
from cest_cli.workers.processes import Processes

CHUNK_LINES = 4000
"""About as many as a chunk of a file has."""


def scan(
    lines: PathName | Iterable[Any],
    tensor: str = "adjacency",
    eig: str = "H",
    end: str = "max",
    *,
    p: float | None = None,
    alpha: float | None = None,
    best: int = 10,
    lowest: bool = False,
    at_most: float | None = None,
    at_least: float | None = None,
    bipartite: int | None = None,
    results: PathName | None = None,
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
        best: How many lines to keep.
        lowest: Keep those with the smallest value, and not the largest.
        at_most: Look for the first line with a larger value.
        at_least: Look for the first line with a smaller value.
        bipartite: The first so many vertices of each graph are the vertices, and the others edges.
        results: A file for one JSON record a line. Every line is then solved in full.
        **options: The settings of `solve`, and those keywords of `read` that suit a line.
            `time_limit` is for the whole scan, and `proof_time` for each line.

    Returns:
        An object with `hypergraphs`, `best`, `settled`, `counterexample`, `undecided`, `errors`,
        `bad_lines`, `finished` and `to_dict()`. A bad line is counted, and raises no error.

    References:
        McKay and Piperno, Practical graph isomorphism II, 2014, for nauty. Those of `solve`.

    Example:
        >>> found = scan(["5:123345", "4:123124", [(1, 2, 3)]], at_most=1.5)
        >>> [line["line"] for line in found.best], found.settled, found.counterexample["line"]
        ([2, 1, 3], True, 2)
    """
    settings = as_settings("scan", options, ReadOptions)
    reading = ReadOptions.among(options)
    question = Question(
        problem=Problem.parse(tensor, eig, end, p, alpha),
        settings=settings,
        notation=Notation(reading, bipartite),
        best=best,
        lowest=lowest,
        gates=Gates(at_most, at_least),
        wants_all=results is not None,
    )
    path = os.fsdecode(lines) if isinstance(lines, str | os.PathLike) else None
    out_path = None if results is None else os.fsdecode(results)
    if out_path:
        source_file = "/dev/stdin" if path == "-" else path
        check_writable(out_path, [source_file] if source_file else [])
    scans: list[Scan] = []
    with working(settings, scans) as (pool, watch), ExitStack() as stack:
        watch.allow(settings.time_limit)
        for_lines = stack.enter_context(Processes(settings.threads)) if pool.is_local else pool
        out = stack.enter_context(Target(out_path).open()) if out_path else None
        source = _from_objects(lines) if path is None else chunks(path, reading.encoding, watch)
        scans.append(ScanRun(question, pool, for_lines, out, watch).conduct(source, out_path))
    return scans[0]


def _from_objects(objects: Any) -> Iterator[Chunk]:
    texts = map(_as_line, objects)
    number = 1
    while lines := list(islice(texts, CHUNK_LINES)):
        yield Chunk(number, b"\n".join(lines) + b"\n")
        number += len(lines)


def _as_line(value: Any) -> bytes:
    if isinstance(value, Hypergraph):
        if value.weights is not None:
            raise InputError(
                "Give weighted edges as lists that end in their weight, with "
                f"{option('--weighted')}."
            )
        value = value.edge_list
    if not isinstance(value, str | bytes):
        value = json.dumps(value, ensure_ascii=False, default=_plain)
    return (value.encode() if isinstance(value, str) else value).strip().replace(b"\n", b" ")


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    return list(value) if isinstance(value, Iterable) else str(value)
