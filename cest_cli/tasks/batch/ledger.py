"""The results file of a batch: one JSON line for each job, safe against being killed."""

from __future__ import annotations

import json
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, Self

from cest_cli.io.output.atomic import is_stream, replace_atomically, reporting
from cest_cli.runtime.errors import OutputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import printable
from cest_cli.runtime.progress import notices
from cest_cli.runtime.words import Json

_Key = tuple[object, ...]

REPLACED = ".replaced"
"""This is added to the name, for the file of the results that later ones have replaced."""
_OPENING = b'{"schema"'


class Ledger:
    """A ledger appends the lines of new jobs.

    A job that is done again replaces its line, by an atomic rewrite.
    """

    def __init__(self, path: str) -> None:
        self.path = path
        self._lines: dict[_Key, bytes] = {}
        if is_stream(path):
            raise self._error(
                "is not a regular file", f"Give {option('--results')} a file that can be read back"
            )
        self._file = self._open(path)
        try:
            self._load()
        except BaseException:
            self._file.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def find(self, source: str, problem: Json) -> Json | None:
        line = self._lines.get(_key(source, problem))
        return None if line is None else json.loads(line)

    def put(self, record: Json, moved_vector: str | None = None) -> None:
        """`moved_vector` is where the file that had the name of this line's vector is now."""
        key = _key(record["job"]["input"], record["problem"])
        line = json.dumps(record, allow_nan=False).encode() + b"\n"
        is_new = key not in self._lines
        if not is_new and (
            moved_vector or _essence(record) != _essence(json.loads(self._lines[key]))
        ):
            self._set_aside(key)
        if moved_vector:
            self._follow(record["vector_file"], moved_vector)
        self._lines[key] = line
        if is_new:
            self._append(line)
        else:
            self._rewrite()

    def discard(self, source: str, problem: Json) -> None:
        if (key := _key(source, problem)) in self._lines:
            self._set_aside(key)
            del self._lines[key]
            self._rewrite()

    def _set_aside(self, key: _Key) -> None:
        """Keep a finished job's line in a second file, before another takes its place."""
        record = json.loads(self._lines[key])
        if "eigenvalue" not in record or record["job"].get("interrupted"):
            return
        path = self.path + REPLACED
        with reporting(path), open(path, "ab") as file:
            file.write(json.dumps(record).encode() + b"\n")

    def _follow(self, vector: str, moved: str) -> None:
        """The lines that were set aside name their vector where it is now."""
        path = Path(self.path + REPLACED)
        if path.exists():
            old, new = (f'"vector_file": {json.dumps(name)}'.encode() for name in (vector, moved))
            with replace_atomically(path) as file:
                file.write(path.read_bytes().replace(old, new))

    def _open(self, path: str) -> BinaryIO:
        try:
            file = open(path, "a+b", buffering=0)  # noqa: SIM115
        except OSError as error:
            raise self._error(
                f"cannot be opened ({error.strerror})", "Choose another path"
            ) from error
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                file.close()
                raise self._error(
                    "is in use by another batch", f"Give each its own {option('--results')}"
                ) from None
            except OSError:  # Some network file systems have no locks.
                pass
        return file

    def _load(self) -> None:
        self._file.seek(0)
        content = self._file.read()
        lines = content.rstrip().split(b"\n")
        for number, line in enumerate(lines, 1):
            if not line.strip():
                continue
            try:
                record = json.loads(line)
                self._lines[_key(record["job"]["input"], record["problem"])] = line + b"\n"
            except (ValueError, KeyError, TypeError, RecursionError) as error:
                is_ours = bool(self._lines) or _OPENING.startswith(line[: len(_OPENING)])
                is_torn = isinstance(error, ValueError) and number == len(lines) and is_ours
                if not is_torn:
                    raise self._error(
                        f"is not a results file of cest batch: see line {number}",
                        "Choose another path, or mend that line",
                    ) from None
                notices.info(f"Dropped 1 torn line at the end of {printable(self.path)}.")
        if content != b"".join(self._lines.values()):
            self._rewrite()

    def _append(self, line: bytes) -> None:
        end = self._file.seek(0, os.SEEK_END)
        try:
            while line:
                line = line[self._file.write(line) :]
        except OSError as error:
            with suppress(OSError):
                self._file.truncate(end)
            raise self._error(
                f"cannot be written ({error.strerror})", "Free some space and run the batch again"
            ) from error

    def _rewrite(self) -> None:
        """Windows replaces no open file, so both are closed by then and the lock is taken anew."""
        with replace_atomically(self.path) as file:
            file.writelines(self._lines.values())
            self._file.close()
        self._file = self._open(self.path)

    def _error(self, cause: str, fix: str) -> OutputError:
        return OutputError(f"{printable(self.path)} {cause}. {fix}.")


def _essence(record: Json) -> list[object]:
    """A line is not worth keeping beside one that has the same."""
    return [record.get(name) for name in ("hypergraph", "eigenvalue", "status", "bounds", "top")]


def _key(source: str, problem: Json) -> _Key:
    return (
        source,
        problem["type"],
        problem["eig"],
        problem["end"],
        problem.get("p"),
        problem.get("alpha"),
        problem.get("lagrangian"),
        problem.get("p_fraction"),
        problem.get("alpha_fraction"),
    )
