"""A file being read, in each of the stages that formats start from."""

import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Self

from cest_cli.errors import InputError
from cest_cli.files import parquet, records
from cest_cli.files.cells import Grid
from cest_cli.files.content import read_named
from cest_cli.files.names import plain_name
from cest_cli.files.text.decoding import decode
from cest_cli.files.text.rows import Rows
from cest_cli.files.text.separators import SAMPLE_BYTES, first_row_start
from cest_cli.files.text.splitting import Dialect, abridged, dialect_of, split
from cest_cli.files.unpacking import ZIP_MARK, Content
from cest_cli.formats.options import ReadOptions
from cest_cli.formats.tables.table import AS_WRITTEN, NO_HEADER, Table, find_table
from cest_cli.messages import option

FIRST_ROWS = 3000
_LAST_ROWS = 10
"""A sample has both ends of a table, since totals and remarks stand at the foot."""


class Source:
    """Each stage is computed once, so telling the format costs nothing that reading would not."""

    def __init__(self, path: str, options: ReadOptions) -> None:
        self.path = path
        self.options = options
        self.notes: list[str] = []
        """What is known before the edges are. A refusal repeats the doubts among them."""
        self.format: str | None = None
        """The name of its format, once that is known."""
        self._file_notes: list[str] = []
        """Those that hold however the cells are read."""
        self._splits: dict[Dialect, Rows] = {}

    @classmethod
    def of_cells(cls, grid: Grid | None, options: ReadOptions, text: bytes = b"") -> Self:
        """A table that is already in memory, as cells or as text."""
        source = cls("-", options)
        source.file = Content(text, "")
        source.grid = grid
        source.text = text
        return source

    def under(self, options: ReadOptions) -> Self:
        """The same content, to be read another way. Nothing is opened or split twice."""
        other = type(self)(self.path, options)
        vars(other).update({k: v for k, v in vars(self).items() if k in ("file", "grid", "text")})
        other.notes = list(self._file_notes)
        other._file_notes = self._file_notes
        other._splits = self._splits
        return other

    def sample(self) -> Self:
        """The first and last rows of a table. It is the source itself if those are all."""
        other = self.under(self.options)
        other._splits = {}
        if self.grid is not None:
            rows = self.grid.rows.abridged(FIRST_ROWS, _LAST_ROWS)
            other.grid = self.grid._replace(rows=rows)
            return self if rows is self.grid.rows else other
        other.text = abridged(self.text, FIRST_ROWS, _LAST_ROWS)
        return self if other.text is self.text else other

    @property
    def is_folder(self) -> bool:
        return self.path != "-" and os.path.isdir(self.path)

    @cached_property
    def parquet_parts(self) -> list[Path]:
        return parquet.parts_in(Path(self.path)) if self.is_folder else []

    @cached_property
    def file(self) -> Content:
        return Content(b"", self.path) if self.parquet_parts else read_named(self.path)

    @property
    def name(self) -> str:
        """The file's name, or that of the data file within an archive."""
        return self.file.name

    @property
    def content(self) -> bytes:
        return self.file.data

    @cached_property
    def grid(self) -> Grid | None:
        """The cells of a workbook or of Parquet files."""
        if self.parquet_parts:
            return parquet.read_folder(Path(self.path), self.parquet_parts)
        if self.content.startswith(parquet.PARQUET_MARK):
            return parquet.read_parquet(self.content)
        if ZIP_MARK.match(self.content):
            from cest_cli.files.workbooks import is_workbook, read_workbook

            if is_workbook(self.content):
                options = self.options
                grid = read_workbook(self.content, options.sheet, comments=options.comments)
                self._note_of_the_file(grid.notes)
                return grid
        return None

    def take_records(self) -> bool:
        """If the text is JSON records, they are the source's cells from now on."""
        if not records.holds_records(self.text, plain_name(self.name)):
            return False
        self.grid = records.read_records(self.text)
        self.text = b""
        return True

    @cached_property
    def text(self) -> bytes:
        """The content as UTF-8, with LF line ends. A grid has none."""
        if self.grid is not None:
            return b""
        text, notes = decode(self.content, self.options.encoding)
        self._note_of_the_file(notes)
        return text

    def _note_of_the_file(self, notes: Sequence[str]) -> None:
        self.notes += notes
        self._file_notes += notes

    @cached_property
    def head(self) -> bytes:
        """The start of the text, from the first line that is no comment."""
        start = first_row_start(self.text) if self.options.comments else 0
        return self.text[start : start + SAMPLE_BYTES].lstrip()

    @cached_property
    def rows(self) -> Rows:
        rows = self._split() if self.grid is None else self.grid.rows
        footer = self.options.skip_footer
        if not footer or not len(rows):
            return rows
        if footer >= len(rows):
            raise InputError(
                f"{option('--skip-footer')} leaves none of the {len(rows):,} rows. Lower it."
            )
        return rows.between(0, len(rows) - footer)

    @cached_property
    def dialect(self) -> Dialect:
        options = self.options
        return dialect_of(
            self.text, options.split, has_columns=bool(options.columns), comments=options.comments
        )

    def _split(self) -> Rows:
        if self.dialect not in self._splits:
            self._splits[self.dialect] = split(self.text, self.dialect)
        return self._splits[self.dialect]

    @cached_property
    def table(self) -> Table:
        if self.grid is not None and self.grid.names is not None:
            return Table(self.rows, self.grid.names)
        return find_table(self.rows, self.text, self.options)

    @property
    def is_vouched_for(self) -> bool:
        """Whether the user, or the file's first line, says that the cells mean what they say."""
        return self.options.format == "edges" or self.text.startswith((NO_HEADER, AS_WRITTEN))

    def nonempty_rows(self) -> Rows:
        if len(self.rows):
            return self.rows
        state = "has only comments and blank lines" if self.text.strip() else "is empty"
        raise InputError(f"the file {state}, so there are no edges. Write one edge a line.")

    def nonempty_body(self) -> Rows:
        """The rows below any title and header."""
        rows = self.nonempty_rows()
        if len(self.table.body):
            return self.table.body
        raise InputError(
            f"{rows.locate(len(rows) - 1)} is a header, and no edges follow it. If it is an edge, "
            f"pass {option('--no-header')}."
        )
