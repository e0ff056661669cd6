"""Whether a job's input and settings are those that its line was computed from."""

import hashlib
import os
from collections.abc import Iterable
from pathlib import Path

from cest_cli.io.options import ReadOptions
from cest_cli.io.reading import input_files
from cest_cli.model.settings import Settings
from cest_cli.version import __version__

NEUTRAL = {"jobs", "scheduler", "proof_time"}
"""These settings do not count. The first two change no result, and the last none that is proved."""


def fingerprint(
    file: str, settings: Settings, reading: ReadOptions, start: str | None, top: int | None
) -> str:
    """Return a hash of the input's bytes, the settings and the version of `cest`."""
    steering = {name: value for name, value in vars(settings).items() if name not in NEUTRAL}
    terms = __version__, steering, reading.changed, digest([Path(start)]) if start else None, top
    return digest(input_files(file, reading), repr(terms))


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
