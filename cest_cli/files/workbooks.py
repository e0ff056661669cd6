"""The cells of one sheet of an Excel workbook, through openpyxl."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from io import BytesIO
from typing import Any

from cest_cli.errors import InputError
from cest_cli.files.cells import Grid, missing_library, spell
from cest_cli.files.limits import check_content
from cest_cli.files.text.rows import Vocabulary, block_of, join
from cest_cli.files.unpacking import WORKBOOK_PART, ZIP_MARK
from cest_cli.hypergraph.phrases import listed, printable, quoted
from cest_cli.messages import option

_MOST_ROWS = 1 << 20  # Excel's own limit.
_ROWS_BETWEEN_CHECKS = 256
_BYTES_PER_CELL = 32
_NEVER_COMPUTED = re.compile(
    rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^<]*(</f>)?(<v ?/>|<v></v>)?</c>'
)


def is_workbook(content: bytes) -> bool:
    """For content that has been unpacked, so that a zip archive is known to open."""
    if not ZIP_MARK.match(content):
        return False
    return WORKBOOK_PART in zipfile.ZipFile(BytesIO(content)).namelist()


def read_workbook(content: bytes, wanted: str | None) -> Grid:
    try:
        import openpyxl
    except ImportError:
        raise missing_library("a workbook") from None

    try:
        with zipfile.ZipFile(BytesIO(content)) as archive, warnings.catch_warnings(action="ignore"):
            check_content(sum(entry.file_size for entry in archive.infolist()), len(content))
            book = openpyxl.load_workbook(BytesIO(content), read_only=True, data_only=True)
            sheet = _choose(book.worksheets, wanted)
            # openpyxl gives such a cell as empty, and has no public way to the sheet's XML.
            if formula := _NEVER_COMPUTED.search(archive.read(sheet._worksheet_path)):
                raise InputError(
                    f"cell {formula[1].decode()} holds a formula that was never computed. "
                    "Open the workbook in a spreadsheet program, and save it."
                )
            vocabulary = Vocabulary()
            block = block_of(_rows(sheet), vocabulary)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # A damaged part may raise nearly anything.
        raise InputError(
            f"this is not a whole workbook ({printable(error)}). Save it again, or save it as CSV."
        ) from None
    was_chosen = len(book.worksheets) > 1 and not wanted
    notes = [f"Read the sheet {quoted(sheet.title)}."] if was_chosen else []
    return Grid(join([block], vocabulary, "\t", "row"), notes=notes)


def _choose(sheets: list[Any], wanted: str | None) -> Any:
    if wanted is None:
        shown = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
        filled = [sheet for sheet in shown if any(_rows(sheet))]
        if len(filled) > 1:
            titles = listed([sheet.title for sheet in filled])
            raise InputError(
                f"several sheets hold data ({titles}). Choose one with {option('--sheet')}."
            )
        return (filled or sheets)[0]
    for number, sheet in enumerate(sheets, 1):
        is_place = wanted == str(number) and all(other.title != wanted for other in sheets)
        if is_place or sheet.title.casefold() == wanted.casefold():  # Excel ignores their case.
            return sheet
    titles = listed([sheet.title for sheet in sheets])
    raise InputError(
        f"there is no sheet {quoted(wanted)}. Give {option('--sheet')} one of {titles}."
    )


def _rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    """The number and the cells of each row that is neither empty nor a comment."""
    sheet.reset_dimensions()  # The size that it declares may be wrong either way.
    count = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > _MOST_ROWS:
            raise InputError(f"the sheet has more than {_MOST_ROWS:,} rows. Save it as CSV.")
        count += len(values)
        if number % _ROWS_BETWEEN_CHECKS == 0:
            check_content(
                _BYTES_PER_CELL * count
            )  # A cell far to the right fills in all before it.
        cells = ["" if value is None else spell(value) for value in values]
        if any(cells) and not cells[0].startswith("# "):
            yield number, cells
