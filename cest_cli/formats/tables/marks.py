"""Telling whether the cells of a column are lists, and what stands between their items."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence

from cest_cli.files.text.numerals import is_number
from cest_cli.formats.tables.lists import items_of

_MARKS = "|;\n\t,"
"""The strongest first, since the items of `Lee, A; Kim, B` hold commas."""
_MARKS_IN_NAMES = "/+&:-"
_ADDRESS = re.compile(r"\w+://(?!.*://)\S*")
_LEAST_SHARE_OF_LISTS = 0.1
_LEAST_SHARE_WITH_MARK = 1 / 3
_LEAST_SHARE_THAT_MOVE = 0.2
"""Of the items that recur. Some first names are surnames too, but far fewer than this."""
_FEWEST_PHRASES = 4
_FEWEST_LISTS_OF_LABELS = 3
_MOST = 0.7
"""Well above half, since half of `Paris, Texas` is a label too."""


def mark_between_items(cells: Sequence[str]) -> str | None:
    distinct = [cell for cell in dict.fromkeys(cells) if cell and not _ADDRESS.fullmatch(cell)]
    text = "".join(distinct)
    marks = [mark for mark in _MARKS if mark in text]
    if word := _joining_word(distinct):
        if "," in marks and _have_one_comma_each(distinct, word):
            marks.remove(",")
        marks.append(word)
    if mark := next((mark for mark in marks if _are_lists(distinct, mark)), None):
        return mark
    in_names = (mark for mark in (*_MARKS_IN_NAMES, " ") if mark in text)
    return next((mark for mark in in_names if _are_surely_lists(distinct, mark)), None)


def possible_mark(cells: Sequence[str]) -> str | None:
    """For cells too few or too odd to tell: a mark that splits them into items that recur."""
    distinct = [cell for cell in dict.fromkeys(cells) if cell]
    for mark in (*_MARKS, *_MARKS_IN_NAMES, " "):
        lists = [items_of(cell, mark) for cell in distinct]
        is_common = sum(len(items) > 1 for items in lists) >= _LEAST_SHARE_WITH_MARK * len(lists)
        if is_common and any(len(set(places)) > 1 for places in _places(lists)):
            return mark
    return None


def mark_between_labels(cells: Sequence[str], labels: Collection[str]) -> str | None:
    """The comma of `ann,bob`, if several such cells are made of these labels."""
    words = [cell for cell in dict.fromkeys(cells) if not is_number(cell)]
    for mark in _MARKS:
        lists = [items_of(cell, mark) for cell in words if mark in cell]
        are_known = [item in labels for items in lists for item in items]
        if len(lists) >= _FEWEST_LISTS_OF_LABELS and sum(are_known) > _MOST * len(are_known):
            return mark
    return None


def _have_one_comma_each(cells: list[str], word: str) -> bool:
    """As the items of `Lee, A and Kim, B` have, and those of `a, b and c` have not."""
    items = [item for cell in cells for item in items_of(cell, word)]
    return sum(item.count(",") == 1 for item in items) > _MOST * len(items)


def _joining_word(cells: list[str]) -> str | None:
    """The ` and ` of `a and b and c`: the commonest word, if it never starts or ends a cell."""
    phrases = [words for cell in cells if len(words := cell.split(" ")) > 2]
    if 3 * len(phrases) < len(cells) or not phrases:
        return None
    word, count = Counter(word for words in phrases for word in words[1:-1]).most_common(1)[0]
    is_inner = all(word not in (words[0], words[-1]) for words in phrases)
    return f" {word} " if word and is_inner and count >= len(phrases) else None


def _places(lists: list[list[str]]) -> list[list[int]]:
    """For each item, its place in every list that has it."""
    places = defaultdict(list)
    for items in lists:
        for place, item in enumerate(items):
            places[item].append(place)
    return list(places.values())


def _items_move(lists: list[list[str]]) -> bool:
    """Names such as `Lee, Ann` and `sp|P1` have a mark too, but each part keeps its place."""
    recurring = [places for places in _places(lists) if len(places) > 1]
    moving = sum(len(set(places)) > 1 for places in recurring)
    return moving > _LEAST_SHARE_THAT_MOVE * len(recurring)


def _are_lists(cells: list[str], mark: str) -> bool:
    lists = [items_of(cell, mark) for cell in cells]
    lengths = [len(items) for items in lists if len(items) > 1]
    if not lengths or len(lengths) < _LEAST_SHARE_OF_LISTS * len(lists):
        return False
    if mark == "," and all(map(is_number, cells)):  # Decimal commas, or thousands.
        return not any(cell.startswith("0,") for cell in cells) and _are_surely_lists(cells, mark)
    if _items_move(lists):
        return True
    are_mostly_lists = 2 * len(lengths) > len(lists) > 1
    return are_mostly_lists and (mark == ";" or (max(lengths) > 2 and min(lengths) < max(lengths)))


def _are_surely_lists(cells: list[str], mark: str) -> bool:
    """For a mark that is at home in names and phrases: most items must recur, and move."""
    lists = [items_of(cell, mark) for cell in cells]
    if len(lists) < _FEWEST_PHRASES or 2 * sum(len(items) > 1 for items in lists) <= len(lists):
        return False
    are_all_words = not any(character.isdigit() for cell in cells for character in cell)
    if mark == " " and are_all_words and len(set(map(len, lists))) == 1:
        return False  # Names in two or three parts.
    places = _places(lists)
    return 2 * sum(len(set(each)) > 1 for each in places) >= len(places)


def name_before_list(firsts: Sequence[str], separator: str) -> str | None:
    """A first cell such as `e1 ann` of `e1 ann,bob,cat`, where the wrong mark split the rows."""
    if len(firsts) < 3 or separator not in ",;|":
        return None
    for mark in " \t,":
        pairs = [cell.split(mark, 1) for cell in firsts]
        are_names = all(len(pair) == 2 and re.search("[0-9]|:$", pair[0]) for pair in pairs)
        if are_names and len({pair[0] for pair in pairs}) == len(pairs):
            return firsts[0]
    return None
