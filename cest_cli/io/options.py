"""The options of reading. `cest --help` imports this module, so it stays free of NumPy."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from numbers import Integral
from typing import Any, Self

from cest_cli.io.names import ENDINGS, READABLE, name_by_ending
from cest_cli.model.settings import MAX_ORDER
from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.messages import flag_of, option

FORMAT_NAMES = tuple(ENDINGS)
READABLE_NAMES = tuple(READABLE)
LAYOUTS = ("edges", "pairs", "incidence")
"""The formats that say what a table's cells mean, whatever holds them."""
TENSOR_FORMATS = ("tns", "npy", "npz", "mat", "poly")
DUPLICATE_RULES = ("merge", "sum")
_SPELLED_MARKS = {"\\t": "\t", "tab": "\t", "blank": " ", "\\n": "\n"}
FOR_HYPERGRAPHS = (
    "order", "mixed", "min_size", "max_size", "subsets", "duplicates", "largest_component", "dual",
    "ignore_case", "names", "weights_file", "unweighted", "strict",
)  # fmt: skip
"""These options need no file or table, and so apply to a hypergraph that has been read."""
_FOR_TENSORS = ("format", "encoding", "separator", "strict", "as_tensor", "symmetrize")

Column = str | int
"""A name, a number from 1, a range such as "3-5" or "3-", or several with commas between."""


def check_format(name: str | None, known: tuple[str, ...] = FORMAT_NAMES) -> None:
    if name is not None and name not in known:
        raise UsageError(f"{option('--format')} must be one of {', '.join(known)}, not {name!r}.")


@dataclass(frozen=True)
class ReadOptions:
    """How to read a hypergraph. None leaves a choice to the file's name and content."""

    format: str | None = None
    order: int | None = None
    mixed: bool = False
    weighted: bool = False
    duplicates: str | None = None
    largest_component: bool = False
    encoding: str | None = None
    header: bool | None = None
    edge_column: Sequence[Column] = ()
    vertex_columns: Sequence[Column] = ()
    split: str | None = None
    dual: bool = False
    sheet: str | None = None
    skip_footer: int = 0
    ignore_case: bool | None = None
    subsets: bool = False
    names: str | None = None
    weights_file: str | None = None
    strict: bool = True
    comments: bool = True
    as_tensor: bool = False
    symmetrize: bool = False
    min_size: int | None = None
    max_size: int | None = None
    unweighted: bool = False
    separator: str | None = None
    missing: Sequence[str] = ()

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> Self:
        """Build the options from those of the arguments that name an option."""
        return cls(**{f.name: arguments[f.name] for f in fields(cls) if f.name in arguments})

    @property
    def changed(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        return {
            f.name: value for f in fields(self) if (value := getattr(self, f.name)) != f.default
        }

    @property
    def columns(self) -> tuple[Column, ...]:
        return *self.edge_column, *self.vertex_columns

    @property
    def table_flags(self) -> list[str]:
        """The options in use that only a table can obey."""
        names = "edge_column", "vertex_columns", "split", "skip_footer", "missing"
        return [option(flag_of(name)) for name in names if getattr(self, name)]

    @property
    def tell_layout(self) -> bool:
        """Whether they say what a table's columns are for."""
        return bool(self.columns or self.split) or self.format in ("pairs", "incidence")

    @property
    def rules_of_meaning(self) -> dict[str, Any]:
        """The keywords of `hypergraph.build`."""
        names = "order", "mixed", "min_size", "max_size", "subsets", "largest_component"
        return {name: getattr(self, name) for name in (*names, "duplicates", "strict")}

    def name_tensor(self, path: str) -> bool:
        """Tell whether this file is to be read as a tensor, and not as a hypergraph."""
        return self.as_tensor or (self.format or name_by_ending(path, READABLE)) == "poly"

    def check_for_tensor(self) -> None:
        check_format(self.format, TENSOR_FORMATS)
        for name in self.changed:
            if name not in _FOR_TENSORS:
                flag = "--no-comments" if name == "comments" else flag_of(name)
                raise UsageError(
                    f"{option(flag)} is for a hypergraph, and this is a tensor. Leave it out."
                )

    def check_for_hypergraph(self) -> None:
        if self.as_tensor:
            raise UsageError(f"This needs a hypergraph. Leave out {option('--as-tensor')}.")
        if self.symmetrize:
            raise UsageError(
                f"{option('--symmetrize')} is for a tensor. Add {option('--as-tensor')}."
            )

    def to_dict(self) -> dict[str, Any]:
        """Return the options as results record them: what was done, whether or not it was asked
        for.
        """
        record = {k: list(v) if isinstance(v, tuple) else v for k, v in asdict(self).items()}
        return record | {
            "duplicates": self.duplicates or "merge",
            "ignore_case": bool(self.ignore_case),
        }

    def __post_init__(self) -> None:
        self._normalise()
        self._check_tables()
        check_format(self.format, READABLE_NAMES)
        if self.order is not None and not (
            isinstance(self.order, Integral) and 2 <= self.order <= MAX_ORDER
        ):
            raise UsageError(
                f"{option('--order')} must be a whole number from 2 to {MAX_ORDER}, not "
                f"{self.order!r}. For larger edges, use {option('--min-size')} and "
                f"{option('--max-size')}."
            )
        self._check_sizes()
        if self.duplicates not in (None, *DUPLICATE_RULES):
            raise UsageError(
                f"{option('--duplicates')} must be merge or sum, not {self.duplicates!r}."
            )
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, TypeError, ValueError):
                raise UsageError(
                    f"{option('--encoding')} {self.encoding!r} is not a text encoding. Try utf-8, "
                    "utf-16, cp1252 or latin-1."
                ) from None

    def _normalise(self) -> None:
        """Give each meaning one spelling, so that the command and Python share a fingerprint."""
        values = {
            "edge_column": _as_columns("--edge-column", self.edge_column),
            "vertex_columns": _as_columns("--vertex-columns", self.vertex_columns),
            "split": _SPELLED_MARKS.get(str(self.split), self.split),
            "separator": _SPELLED_MARKS.get(str(self.separator), self.separator),
            "missing": _as_cells(self.missing),
            "sheet": None if self.sheet is None else str(self.sheet),
            "names": _as_path("--names", self.names),
            "weights_file": _as_path("--weights-file", self.weights_file),
        }
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def _check_sizes(self) -> None:
        for flag, size in ("--min-size", self.min_size), ("--max-size", self.max_size):
            if size is not None and not (isinstance(size, Integral) and size >= 1):
                raise UsageError(f"{option(flag)} must be a whole number from 1, not {size!r}.")
        if self.min_size and self.max_size and self.min_size > self.max_size:
            raise UsageError(
                f"{option('--min-size')} is above {option('--max-size')}, which leaves no edge. "
                "Swap them."
            )
        if self.order is None:
            return
        are_too_large = (self.min_size or 0) > self.order and not self.subsets
        if are_too_large or ((self.max_size or self.order) < self.order and not self.mixed):
            flag = option("--min-size" if are_too_large else "--max-size")
            raise UsageError(
                f"{flag} leaves no edge for {option('--order', self.order)}. Change one of them."
            )

    def _check_tables(self) -> None:
        if self.split is not None and not (isinstance(self.split, str) and self.split):
            raise UsageError(
                f"{option('--split')} must be a separator such as '|', not {self.split!r}."
            )
        if self.separator is not None and not re.fullmatch(r'[^\w"\n\r]', str(self.separator)):
            raise UsageError(
                f"{option('--separator')} must be one mark such as ';', or tab or blank, not "
                f"{self.separator!r}."
            )
        if type(self.skip_footer) is not int or self.skip_footer < 0:
            raise UsageError(
                f"{option('--skip-footer')} must be a number of rows, not {self.skip_footer!r}."
            )
        if self.subsets and self.order is None:
            raise UsageError(
                f"{option('--subsets')} needs the size of the subsets. Give it with "
                f"{option('--order')}."
            )


def _as_columns(flag: str, given: Any) -> tuple[str, ...]:
    if given is None:
        return ()
    columns = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not all(isinstance(column, str | Integral) and str(column) for column in columns):
        raise UsageError(f"{option(flag)} takes names or numbers of columns, not {given!r}.")
    return tuple(map(str, columns))


def _as_cells(given: Any) -> tuple[str, ...]:
    if given is None:
        return ()
    is_several = isinstance(given, Iterable) and not isinstance(given, str)
    return tuple(str(cell).strip() for cell in (given if is_several else [given]))


def _as_path(flag: str, given: Any) -> str | None:
    if given is not None and (not isinstance(given, str | os.PathLike) or given == "-"):
        raise UsageError(f"{option(flag)} takes the path of a file, not {given!r}.")
    return None if given is None else os.fsdecode(given)
