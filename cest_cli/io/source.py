"""A file being read, in each of the stages that a format may start from."""

import os
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from cest_cli.io.archives import Content
from cest_cli.io.content import as_text, read_content
from cest_cli.io.options import ReadOptions
from cest_cli.io.rows import Rows
from cest_cli.io.text import brackets
from cest_cli.io.text.splitting import Split, head_of, split
from cest_cli.io.typed.tables import Table, of_frame, parquet_parts, typed_table
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import doubt

AS_WRITTEN = b"# as written\n"
NO_HEADER = b"# no header\n"
"""As a first line, these marks mean `--format edges`, and that with `--no-header`."""


class Source:
    """A source computes each stage of reading once, so telling its format costs nothing more."""

    def __init__(self, path: str, options: ReadOptions) -> None:
        self.path = path
        self.options = options
        self.notes: list[str] = []
        self.format: str | None = None
        """The name of its format, once that is known."""

    @classmethod
    def of_table(cls, table: Table, options: ReadOptions) -> Self:
        source = cls.of_text(b"", options)
        source.typed = table
        return source

    @classmethod
    def of_frame(cls, frame: Any, options: ReadOptions) -> Self:
        return cls.of_table(of_frame(frame, options), options)

    @classmethod
    def of_text(cls, text: bytes, options: ReadOptions) -> Self:
        source = cls("-", options)
        source.content = Content(text, "")
        return source

    def doubt(self, message: str) -> None:
        """The file may mean something else. Unless `--no-strict` is given, that refuses it."""
        self.notes.append(doubt(message, strict=self.options.strict))

    @cached_property
    def parquet_parts(self) -> list[Path]:
        return parquet_parts(Path(self.path)) if self.is_folder else []

    @property
    def is_folder(self) -> bool:
        return self.path != "-" and os.path.isdir(self.path)

    @cached_property
    def content(self) -> Content:
        return Content(b"", self.path) if self.parquet_parts else read_content(self.path)

    @cached_property
    def typed(self) -> Table | None:
        """The cells of a workbook, of Parquet files, or of JSON records."""
        table = typed_table(self.content, self.parquet_parts, self.options)
        self.notes += table.notes if table else ()
        return table

    @cached_property
    def text(self) -> bytes:
        """The content in UTF-8, with a line feed for every line end. A typed table has none."""
        return b"" if self.typed else as_text(self.content.data, self.options.encoding)

    @cached_property
    def head(self) -> str:
        return head_of(self.text, has_comments=self.options.comments)

    @cached_property
    def is_bracketed(self) -> bool:
        return self.options.separator is None and brackets.is_pasted(self.head)

    @cached_property
    def split(self) -> Split:
        options = self.options
        if self.typed:
            return Split(self.typed.rows, [])
        if self.is_bracketed:
            return Split(brackets.split_pasted(self.text.decode()), [])
        inner = options.split if options.columns or options.weighted else None
        return split(
            self.text, options.separator, has_comments=options.comments, within_cells=inner
        )

    @cached_property
    def rows(self) -> Rows:
        """The rows, of which there is at least one."""
        rows = self.split.rows
        if not len(rows):
            state = "has only comments and blank lines" if self.text.strip() else "is empty"
            advice = f", or pass {option('--no-comments')}" if self.split.comments else ""
            raise InputError(f"the file {state}, so there are no edges. Write one a line{advice}.")
        if (footer := self.options.skip_footer) >= len(rows):
            raise InputError(
                f"{option('--skip-footer')} leaves none of the {len(rows):,} rows. Lower it."
            )
        return rows.between(0, len(rows) - footer)

    @property
    def is_as_written(self) -> bool:
        """Whether the user, or the file's first line, says that the cells mean what they say."""
        return self.options.format == "edges" or self._opens_with(AS_WRITTEN) or self._is_headless

    @property
    def header(self) -> bool | None:
        """Whether the first row is one, if that has been said."""
        if self.options.header is None and (self._is_headless or self.is_bracketed):
            return False
        return self.options.header

    @property
    def _is_headless(self) -> bool:
        return self._opens_with(NO_HEADER)

    def _opens_with(self, line: bytes) -> bool:
        """A spreadsheet may have added empty cells."""
        return self.text[:200].partition(b"\n")[0].rstrip(b",;\t ") == line.rstrip()
