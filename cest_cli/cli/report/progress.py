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
SHORT_BAR = 7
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
                live.update(_line(progress, time.monotonic() - began), refresh=True)
    except OSError:  # The terminal has hung up.
        sys.stderr = terminal
        abandon(terminal)


def _line(progress: Progress, elapsed: float) -> Any:
    from rich.progress_bar import ProgressBar
    from rich.table import Table
    from rich.text import Text

    stage = "Stopping" if progress.interrupted else progress.stage
    details = []
    if progress.total:
        details.append(f"{progress.done}/{progress.total}")
    elif progress.done:
        details.append(str(progress.done))
    if interval := progress.interval:
        details = ["[{:.9g}, {:.9g}]".format(*interval), f"width {interval[1] - interval[0]:.0e}"]
    elif math.isfinite(progress.error):
        details.append(f"iteration {progress.iteration:<4} error {progress.error:.0e}")
    details.append(f"{elapsed:.0f} s")
    line = Table.grid(padding=(0, 1))
    for _ in range(3):
        line.add_column(no_wrap=True)
    line.add_row(
        Text(f"{progress.heading} {stage}".strip()),
        ProgressBar(
            progress.total, progress.done, width=SHORT_BAR if progress.heading or interval else BAR
        ),
        Text("  ".join(details), "dim"),
    )
    return line
