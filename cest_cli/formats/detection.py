"""Telling the format of a file from its content and its name."""

import re

from cest_cli.formats import dimacs, flagmatic, hgf, hmetis, hyperbench, konect, pairs
from cest_cli.formats.endings import READABLE, name_by_ending
from cest_cli.formats.foreign import refuse_foreign
from cest_cli.formats.options import LAYOUTS
from cest_cli.formats.plain.objection import Objection
from cest_cli.formats.source import Source
from cest_cli.formats.tables.counts import could_be_edge

ARRAY_MARKS = {
    "npz": re.compile(rb"PK(\x03\x04|\x05\x06)"),
    "npy": re.compile(rb"\x93NUMPY"),
    "mat": re.compile(rb"MATLAB \d\.\d MAT-file"),
}
_MATRIX_MARKET = re.compile(rb"\s*%+MatrixMarket", re.IGNORECASE)
_JSON = re.compile(rb'\s*(\[\s*)?\{\s*"[^"\n]*"\s*:')
_LIST_OF_LISTS = re.compile(rb"\s*\[\s*\[")
_MARKED = {
    "konect": konect.fits,
    "dimacs": dimacs.fits,
    "hgf": hgf.fits,
    "hyperbench": hyperbench.fits,
    "flagmatic": flagmatic.fits,
}


def detect(source: Source) -> str:
    """A format's own mark outranks the file's name, which outranks a guess from the rows.

    A --format that is a layout of cells leaves open what holds them, which may be an array.
    """
    options = source.options
    if options.format not in (None, *LAYOUTS):
        return str(options.format)
    is_folder = source.is_folder and not source.parquet_parts
    if options.format is None and (is_folder or name_by_ending(source.path) == "scholp"):
        return "scholp"
    named = name_by_ending(source.name, READABLE)
    if source.grid is None or source.text:
        if not source.content:
            return "edges"  # Which says that the file is empty, whatever it was meant to be.
        if (marked := _by_mark(source, named)) is not None:
            return marked
    if source.grid is not None and named not in LAYOUTS:
        named = None
    if options.format is not None:
        return options.format
    if options.columns:
        return "pairs" if named == "pairs" else "edges"
    if named == "hif" and _LIST_OF_LISTS.match(source.text):
        return "edges"
    if named not in (None, "edges"):
        return str(named)
    if not options.split and hmetis.fits(source):
        source.notes.append(
            f"Read as hMETIS, since line {source.rows.lines[0]} counts the edges and vertices "
            "below it. If it is an edge, pass --no-header."
        )
        if could_be_edge(source.rows.filled(), mixed=options.mixed):
            cause = f"{source.rows.locate(0)} is a header of hMETIS, but could be an edge"
            source.notes.append(Objection(cause, as_read={"format": "hmetis"}))
        return "hmetis"
    return "pairs" if pairs.fits(source) else "edges"


def _by_mark(source: Source, named: str | None) -> str | None:
    options = source.options
    for name, mark in ARRAY_MARKS.items():
        if mark.match(source.content):
            return name
    if options.format is None and named in ARRAY_MARKS:
        return named
    if options.format in (None, "incidence") and _MATRIX_MARKET.match(source.text):
        return "mtx"
    if source.take_records() or options.format is not None:
        return None
    if _JSON.match(source.text):
        return "hif"
    if options.columns or options.split or source.is_vouched_for:
        return None
    marked = next((name for name, fits in _MARKED.items() if fits(source)), None)
    if marked is None:
        refuse_foreign(source, may_be_table=named in (None, "edges", "hmetis"))
    return marked
