"""Whether a job's input and settings are those that its line was computed from."""

import hashlib
import os
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any

from cest_cli.io.options import ReadOptions
from cest_cli.io.reading import input_files
from cest_cli.model.settings import Settings

FIRST_RELEASE = {
    "method", "restarts", "seed", "time_limit", "memory", "eta", "beta", "gamma", "tol", "xtol",
    "ftol", "max_iter", "backend", "format", "order", "mixed", "weighted", "duplicates",
    "largest_component", "encoding", "header",
}  # fmt: skip
"""These always count. A later option counts only away from its default, so old lines stand."""
NEUTRAL = {"jobs", "scheduler", "proof_time"}
"""The first two change no result, and the last changes none that is proved."""


def fingerprint(
    file: str, settings: Settings, reading: ReadOptions, start: str | None, top: int | None
) -> str:
    for_reading = _terms(reading) | {"duplicates": reading.duplicates or "merge"}
    terms = _terms(settings), for_reading, digest([Path(start)]) if start else None, top
    return digest(input_files(file, reading), repr(terms))


def _terms(options: Any) -> dict[str, Any]:
    values = {field: getattr(options, field.name) for field in fields(options)}
    return {
        field.name: value
        for field, value in values.items()
        if field.name in FIRST_RELEASE or (field.name not in NEUTRAL and value != field.default)
    }


def digest(files: Iterable[Path], terms: str = "") -> str:
    total = hashlib.sha256(os.fsencode(terms))
    for file in files:
        try:
            if not file.is_file():  # Reading a pipe would use it up, and it may differ each time.
                raise OSError
            with open(file, "rb") as content:
                total.update(hashlib.file_digest(content, "sha256").digest())
        except OSError:  # Reading the hypergraph will say what is wrong.
            total.update(os.urandom(16))
    return total.hexdigest()[:32]
