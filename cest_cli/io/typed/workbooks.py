"""The cells of one sheet of an Excel workbook, through openpyxl."""

import re
import zipfile
from collections.abc import Iterator
from io import BytesIO
from typing import Any

from cest_cli.io.archives import WORKBOOK_PART, reading_as
from cest_cli.io.limits import check_content
from cest_cli.io.rows import Rows
from cest_cli.io.typed.cells import UNUSABLE_MARK, spell
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import listed, quoted

_MOST_ROWS = 1 << 20  # Excel's own limit.
_ROWS_BETWEEN_CHECKS = 256
_BYTES_PER_CELL = 32
_FORMULA = rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^<]*(?:</f>)?'
_WITH_NO_VALUE = re.compile(_FORMULA + rb"(?:<v ?/>|<v></v>)?</c>")
_WITH_NONE_OR_ZERO = re.compile(_FORMULA + rb"(?:<v ?/>|<v>0?</v>)?</c>")
_AWAITS_COMPUTING = re.compile(rb'fullCalcOnLoad="(1|true)"')


def read_workbook(content: bytes, wanted: str | None, *, comments: bool) -> tuple[Rows, list[str]]:
    """Return the rows, and a note if the sheet was one of several."""
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            "reading a workbook needs the extra 'tables'. In a clone, run: pip install '.[tables]'"
        ) from None

    advice = "Save it again, or save it as CSV"
    with reading_as("workbook", advice), zipfile.ZipFile(BytesIO(content)) as archive:
        check_content(sum(entry.file_size for entry in archive.infolist()), len(content))
        book = openpyxl.load_workbook(BytesIO(content), read_only=True, data_only=True)
        sheet = _choose(book.worksheets, wanted)
        cells = dict(_rows(sheet, _never_computed(archive, sheet), comments))
    was_chosen = len(book.worksheets) > 1 and not wanted
    notes = [f"Read the sheet {quoted(sheet.title)}."] if was_chosen else []
    return Rows.of(list(cells.values()), cells).without_empty_rows(), notes


def _choose(sheets: list[Any], wanted: str | None) -> Any:
    if wanted is None:
        shown = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
        filled = [sheet for sheet in shown if any(_rows(sheet, {}, comments=True))]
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


def _never_computed(archive: zipfile.ZipFile, sheet: Any) -> dict[int, dict[int, str]]:
    """Return, for each row and column, what stands for a formula that no program has worked out.

    openpyxl saves no value for a formula. XlsxWriter saves 0, and asks the next program to compute.
    """
    from openpyxl.utils.cell import coordinate_to_tuple

    is_awaited = _AWAITS_COMPUTING.search(archive.read(WORKBOOK_PART))
    pattern = _WITH_NONE_OR_ZERO if is_awaited else _WITH_NO_VALUE
    cells: dict[int, dict[int, str]] = {}
    # openpyxl has no public way to a sheet's XML.
    for name in map(bytes.decode, pattern.findall(archive.read(sheet._worksheet_path))):
        row, column = coordinate_to_tuple(name)
        cells.setdefault(row, {})[column - 1] = (
            f"{UNUSABLE_MARK}cell {name} holds a formula that was never computed. Open the "
            "workbook in a spreadsheet program, and save it."
        )
    return cells


def _rows(
    sheet: Any, unusable: dict[int, dict[int, str]], comments: bool
) -> Iterator[tuple[int, list[str]]]:
    """Yield the number and the cells of each row that is neither empty nor a comment."""
    sheet.reset_dimensions()  # The size that it declares may be wrong either way.
    count = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > _MOST_ROWS:
            raise InputError(f"the sheet has more than {_MOST_ROWS:,} rows. Save it as CSV.")
        count += len(values)
        if number % _ROWS_BETWEEN_CHECKS == 0:
            # A cell far to the right fills in all before it.
            check_content(_BYTES_PER_CELL * count)
        cells = [spell(value) for value in values]
        for column, reason in unusable.get(number, {}).items():
            cells[column] = reason
        if any(cells) and not (comments and cells[0].startswith("# ")):
            yield number, cells
