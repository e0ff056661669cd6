"""The file of `--results`. A failure to write it does not end the scan."""

import json
import os
from contextlib import ExitStack
from typing import Any, BinaryIO, Self

from cest_cli.io.output.target import Target
from cest_cli.runtime.errors import OutputError
from cest_cli.runtime.words import SCHEMA, Json


class ResultsFile:
    """An earlier file is replaced only if a line was solved, and all records could be written."""

    def __init__(self, path: str | None) -> None:
        self.path = path
        self.failure: OutputError | None = None
        self.is_written = False
        self._closing = ExitStack()
        self._file: BinaryIO | None = None
        self._waiting: list[Json] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *raised: Any) -> None:
        if self._waiting and self.path and not os.path.isfile(self.path):
            self._write()
        try:
            self._closing.__exit__(*raised)
        except OutputError as error:
            self.failure = error
        self.is_written = self._file is not None and self.failure is None

    def add(self, record: Json) -> None:
        self._waiting.append(record)
        if self._file or "error" not in record:
            self._write()

    def _write(self) -> None:
        records, self._waiting = self._waiting, []
        if self.path is None or self.failure is not None:
            return
        try:
            with self._closing as closing:  # An error closes the file, and otherwise it stays open.
                self._file = self._file or closing.enter_context(Target(self.path).open())
                for record in records:
                    self._file.write(json.dumps({"schema": SCHEMA, **record}).encode() + b"\n")
                self._closing = closing.pop_all()
        except OutputError as error:
            self.failure = error
