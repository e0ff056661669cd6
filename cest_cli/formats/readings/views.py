"""The ways to tell a table's rows from its comments, header and footer, each with its profile."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from cest_cli.errors import InputError
from cest_cli.formats.plain import comments, margins
from cest_cli.formats.plain.objection import Changes
from cest_cli.formats.readings.candidates import EVIDENT, LIKELY, POSSIBLE
from cest_cli.formats.source import Source
from cest_cli.formats.tables import first_row
from cest_cli.formats.tables.profile import Profile


class View(NamedTuple):
    changes: Changes
    profile: Profile
    likelihood: float


def views_of(source: Source) -> list[View]:
    """The likeliest first. There is none if the file has no rows in any of them."""
    bare = replace(source.options, format=None, edge_column=(), vertex_columns=(), split=None)
    source = source.under(bare)
    try:
        source.rows  # noqa: B018
    except InputError:  # Cells such as "1 2 3" are refused, unless they may be lists.
        source = source.under(replace(bare, split=" "))
    views: list[View] = []
    with suppress(InputError):
        for changes, likelihood in _about_comments(source):
            views += _about_the_ends(
                source.under(replace(source.options, **changes)), changes, likelihood
            )
    return sorted(views, key=lambda view: -view.likelihood)


def _about_comments(source: Source) -> Iterator[tuple[Changes, float]]:
    if comments.like_rows(source):
        yield {"comments": False}, EVIDENT
        yield {}, POSSIBLE
    else:
        yield {}, EVIDENT


def _about_the_ends(source: Source, changes: Changes, likelihood: float) -> Iterator[View]:
    if not len(source.rows):
        return
    table = source.table
    rows = table.body
    if not len(rows):
        yield View({**changes, "header": False}, Profile(source.rows), likelihood)
        return
    if (total := margins.total_row(rows)) is not None:
        changes = {**changes, "skip_footer": source.options.skip_footer + len(rows) - total}
        rows = rows.top(total)
    if names := comments.unused_header(source):
        yield View(changes, Profile(rows, names), EVIDENT)
    if table.names or source.options.header is not None or not first_row.is_apart(rows):
        yield View(changes, Profile(rows, table.names), likelihood)
        return
    yield View({**changes, "header": True}, Profile(rows.between(1), rows.cells(0)), likelihood)
    if not first_row.is_heading(rows):
        yield View({**changes, "header": False}, Profile(rows), likelihood * LIKELY)
