"""A progress bar on a terminal. It polls a `Progress`, so the solver never waits for it."""

import math
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from cest_cli.cli.report.streams import abandon, is_terminal
from cest_cli.runtime.progress import Progress

DELAY_SECONDS = 0.3
"""Work that ends sooner shows no bar, and does not load one."""
REFRESH_SECONDS = 0.1
BAR = 18
SHORT_BAR = 10
"""The bar and its short form are this wide, so that the line fits in 80 columns."""


@contextmanager
def showing(progress: Progress, enabled: bool) -> Iterator[None]:
    if not (enabled and is_terminal(sys.stderr)):
        yield
        return
    finished = threading.Event()
    painter = threading.Thread(target=_paint, args=(progress, finished), daemon=True)
    painter.start()
    try:
        yield
    finally:
        finished.set()
        painter.join()


def _paint(progress: Progress, finished: threading.Event) -> None:
    began = time.monotonic()
    if finished.wait(DELAY_SECONDS):
        return
    from rich.console import Console
    from rich.live import Live

    console = Console(file=(terminal := sys.stderr), soft_wrap=True)
    try:
        with Live(
            console=console, auto_refresh=False, transient=True, redirect_stdout=False
        ) as live:
            while not finished.wait(REFRESH_SECONDS):
                live.update(_lines(progress, time.monotonic() - began), refresh=True)
    except OSError:  # The terminal has hung up.
        sys.stderr = terminal
        abandon(terminal)


def _lines(progress: Progress, elapsed: float) -> Any:
    from rich.console import Group
    from rich.progress_bar import ProgressBar
    from rich.table import Table
    from rich.text import Text

    share = progress.share_done
    if share is None and math.isfinite(progress.deadline):
        share = elapsed / (elapsed + max(progress.deadline - time.monotonic(), 0))
    line = Table.grid(padding=(0, 1))
    for _ in range(3):
        line.add_column(no_wrap=True)
    line.add_row(
        Text(f"{progress.heading} {_stage(progress)}".strip()),
        ProgressBar(
            None if share is None else 1, share or 0, SHORT_BAR if progress.heading else BAR
        ),
        Text("  ".join([*_details(progress, share), f"{elapsed:.0f} s"]), "dim"),
    )
    standing = _standing(progress.best, progress.bound)
    return Group(line, Text(standing, no_wrap=True)) if standing else line


def _stage(progress: Progress) -> str:
    return (
        "Stopping" if progress.interrupted else "Compiling" if progress.kernels else progress.stage
    )


def _details(progress: Progress, share: float | None) -> Iterator[str]:
    if progress.total:
        yield f"{progress.done}/{progress.total}"
    elif share is not None:
        yield f"{share:.0%}"
    elif progress.done:
        yield str(progress.done)
    if not progress.allowed and progress.best is None and math.isfinite(progress.error):
        yield f"iteration {progress.iteration:<4} error {progress.error:.0e}"


def _standing(best: float | None, bound: float | None) -> str:
    if best is None:
        return ""
    if bound is None or not math.isfinite(best + bound):
        return f"Best so far {best:.12g}"
    from cest_cli.solver.result import Bounds

    lower, upper = sorted((best, bound))
    return f"Best so far {best:.12g}, true value in {Bounds(lower, upper, '').interval(9)}"
