"""A file being read, in each of the stages that formats start from."""

from functools import cached_property
from typing import Self

from cest_cli.errors import InputError
from cest_cli.files.cells import Grid
from cest_cli.files.content import read_named
from cest_cli.files.text.decoding import decode
from cest_cli.files.text.rows import Rows
from cest_cli.files.text.separators import SAMPLE_BYTES, first_row_start
from cest_cli.files.text.splitting import split
from cest_cli.files.unpacking import ZIP_MARK, Content
from cest_cli.formats.options import ReadOptions
from cest_cli.formats.tables.table import AS_WRITTEN, NO_HEADER, Table, find_table
from cest_cli.messages import option

_PARQUET_MARK = b"PAR1\x15"


class Source:
    """Each stage is computed once, so telling the format costs nothing that reading would not."""

    def __init__(self, path: str, options: ReadOptions) -> None:
        self.path = path
        self.options = options
        self.notes: list[str] = []
        """What is known before the edges are. A refusal repeats the doubts among them."""

    @classmethod
    def of_cells(cls, grid: Grid, options: ReadOptions, text: bytes = b"") -> Self:
        """A table that is already in memory."""
        source = cls("-", options)
        source.file = Content(text, "")
        source.grid = grid
        source.text = text
        return source

    @cached_property
    def file(self) -> Content:
        return read_named(self.path)

    @property
    def name(self) -> str:
        """The file's name, or that of the data file within an archive."""
        return self.file.name

    @property
    def content(self) -> bytes:
        return self.file.data

    @cached_property
    def grid(self) -> Grid | None:
        """The cells of a workbook or a Parquet file."""
        if self.content.startswith(_PARQUET_MARK):
            from cest_cli.files.parquet import read_parquet

            return read_parquet(self.content)
        if ZIP_MARK.match(self.content):
            from cest_cli.files.workbooks import is_workbook, read_workbook

            if is_workbook(self.content):
                grid = read_workbook(self.content, self.options.sheet)
                self.notes += grid.notes
                return grid
        return None

    @cached_property
    def text(self) -> bytes:
        """The content as UTF-8, with LF line ends. A grid has none."""
        if self.grid is not None:
            return b""
        text, notes = decode(self.content, self.options.encoding)
        self.notes += notes
        return text

    @cached_property
    def head(self) -> bytes:
        """The start of the text, from the first line that is no comment."""
        start = first_row_start(self.text)
        return self.text[start : start + SAMPLE_BYTES].lstrip()

    @cached_property
    def rows(self) -> Rows:
        options = self.options
        if self.grid is None:
            rows = split(self.text, options.split, has_columns=bool(options.columns))
        else:
            rows = self.grid.rows
        if not options.skip_footer or not len(rows):
            return rows
        if options.skip_footer >= len(rows):
            raise InputError(
                f"{option('--skip-footer')} leaves none of the {len(rows):,} rows. Lower it."
            )
        return rows.between(0, len(rows) - options.skip_footer)

    @cached_property
    def table(self) -> Table:
        if self.grid is not None and self.grid.names is not None:
            return Table(self.rows, self.grid.names)
        return find_table(self.rows, self.text, self.options.header, self.options.columns)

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
