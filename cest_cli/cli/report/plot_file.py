"""The checks on `--plot` that come before any solving, and the saving of a figure."""

import os
from importlib import import_module
from typing import Any

from cest_cli.io.output.atomic import replace_atomically
from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.phrases import printable

KINDS = "png", "svg", "pdf"


def check_plot_path(path: str) -> None:
    if _kind(path) not in KINDS:
        raise UsageError(f"--plot {printable(path)}: the name must end in .png, .svg or .pdf.")
    try:
        import_module("matplotlib")
    except ImportError:
        raise UsageError(
            "--plot needs Matplotlib. Install the extra `plot`: "
            "pip install '.[plot]' in a clone, or pip install matplotlib."
        ) from None


def save(figure: Any, path: str) -> None:
    with replace_atomically(path) as file:
        figure.savefig(file, format=_kind(path), dpi=130)


def _kind(path: str) -> str:
    return os.path.splitext(path)[1][1:].lower()
