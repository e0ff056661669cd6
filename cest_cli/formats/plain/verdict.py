"""All the objections to reading some columns of a table as vertices."""

from collections.abc import Sequence

from cest_cli.files.text.rows import Rows
from cest_cli.formats.plain import labels, likeness
from cest_cli.formats.plain.objection import Evident, Force, Objection
from cest_cli.formats.tables.profile import Profile

_SAMPLE_ROWS = 2000


def objections_to(
    rows: Rows, names: Sequence[str], numbers: Sequence[int], *, trusts_header: bool
) -> list[Objection]:
    """These rows have just the columns of vertices, whose `numbers` in the file count from 0.

    With `trusts_header`, the user has seen the names, and a doubt of them stays slight.
    """
    if not len(rows) or not len(rows.top(_SAMPLE_ROWS).filled().codes):
        return []
    profile = Profile(rows.top(_SAMPLE_ROWS), names, numbers)
    of_header = list(likeness.about_header(profile))
    if trusts_header:
        strong = (objection for objection in of_header if objection.force is Force.STRONG)
        of_header = [Evident(objection.cause) for objection in strong]
    found = [*labels.about_columns(profile), *of_header]
    unlike = list(likeness.about_columns(profile))
    if len(rows) > _SAMPLE_ROWS and not found and (unlike or _may_be_two_sided(profile)):
        # The top of a long, sorted list has few of the labels that its columns share.
        unlike = list(likeness.about_columns(Profile(rows, names, numbers)))
    return [*found, *unlike]


def _may_be_two_sided(profile: Profile) -> bool:
    """The rows of a long table may be too far apart for its first ones to repeat any label."""
    return profile.width == 2 and profile.columns[0].is_apart
