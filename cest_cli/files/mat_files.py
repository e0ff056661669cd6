"""Arrays in MATLAB's .mat files."""

import warnings
from collections.abc import Mapping
from io import BytesIO
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import io, sparse

from cest_cli.errors import InputError
from cest_cli.files.mat_layout import check_layout
from cest_cli.files.target import Target
from cest_cli.hypergraph.phrases import printable
from cest_cli.messages import option

_DESCRIPTION = b"MATLAB 5.0 MAT-file, written by cest".ljust(116)


def parse_variables(content: bytes) -> dict[str, Any]:
    if content.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise InputError(
            "this is a MATLAB version 7.3 (HDF5) file, which cannot be read. "
            "Save it again with save(file, 'edges', '-v7')."
        )
    try:
        check_layout(content)
        with warnings.catch_warnings(action="ignore"):
            loaded = io.loadmat(BytesIO(content))
        return {name: simplify(value) for name, value in loaded.items() if name[:2] != "__"}
    except InputError:
        raise
    except Exception as error:  # SciPy lets a damaged file raise nearly anything.
        raise InputError(
            f"this is not a whole MATLAB file ({printable(error)}). Save it with save(file, "
            f"'edges', '-v7'), or pass {option('--format', 'edges')} if it is text."
        ) from None


def simplify(value: Any) -> Any:
    """Unwrap a cell array: cells of one value give those, and a list of vectors stays 1-D."""
    if sparse.issparse(value):
        value.tocsc().check_format()
        return value
    array = np.asarray(value)
    if array.dtype != object:
        return array
    cells = [np.asarray(cell) for cell in array.ravel()]
    if all(cell.size == 1 for cell in cells):
        return np.array([cell.item() for cell in cells], object).reshape(array.shape)
    return array.ravel() if 1 in array.shape else array


def storable(labels: NDArray[Any]) -> NDArray[Any]:
    """Labels as a column of integers, or as a cell array of text."""
    return np.array([str(label) for label in labels], object) if labels.dtype == object else labels


def save_variables(variables: Mapping[str, NDArray[Any]], target: Target) -> None:
    with target.open_seekable() as file:
        io.savemat(file, variables, oned_as="column")
        file.seek(0)
        file.write(_DESCRIPTION)  # SciPy puts the time here, so that no two files are equal.
