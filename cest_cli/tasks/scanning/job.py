"""A whole scan: its workers, its lines, and the files that it writes."""

import os
from contextlib import ExitStack
from dataclasses import replace
from itertools import tee
from typing import Any

from cest_cli.io.output.atomic import check_distinct, check_writable
from cest_cli.io.output.certificates import check_certificate_path
from cest_cli.proofs.exact.requested import RequestedOutputs
from cest_cli.runtime.progress import Progress
from cest_cli.runtime.workers.processes import Processes
from cest_cli.tasks.scanning.lines import chunks_of
from cest_cli.tasks.scanning.question import Question
from cest_cli.tasks.scanning.result import Scan
from cest_cli.tasks.scanning.results_file import ResultsFile
from cest_cli.tasks.scanning.run import ScanRun


def scan_lines(
    lines: Any,
    question: Question,
    requested: RequestedOutputs,
    progress: Progress,
    results: str | None,
    certificate: str | None,
) -> Scan:
    """Scan a file or an iterable. An error after the first line waits on `progress`."""
    _check_outputs(lines, results, certificate)
    settings = question.settings
    with settings.open_pool() as pool, ExitStack() as closing:
        progress.allow(settings.time_limit)
        for_lines = closing.enter_context(Processes(settings.threads)) if pool.is_local else pool
        source = chunks_of(lines, question.notation, progress)
        if certificate:
            source, again = tee(source)
        with ResultsFile(results) as out:
            found = ScanRun(question, requested.gates, pool, for_lines, out, progress).conduct(
                source
            )
        with progress.deferring_errors():
            if out.is_written:
                found = replace(found, results_file=results)
            if certificate:
                from cest_cli.tasks.scanning.certificate import certified

                found = certified(
                    found, question, requested, again, for_lines, certificate, progress
                )
            if out.failure is not None:
                raise out.failure
    return found


def _check_outputs(lines: Any, results: str | None, certificate: str | None) -> None:
    taken = [os.fsdecode(lines)] if isinstance(lines, str | os.PathLike) else []
    taken = ["/dev/stdin" if path == "-" else path for path in taken]
    if certificate:
        check_certificate_path(certificate)
    outputs = [path for path in (results, certificate) if path]
    for path in outputs:
        check_writable(path, taken)
    check_distinct(outputs)
