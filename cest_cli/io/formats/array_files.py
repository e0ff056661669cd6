"""Named arrays in NumPy's and MATLAB's files, through the libraries' own readers."""

from collections.abc import Mapping
from io import BytesIO
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cest_cli.io.archives import reading_as
from cest_cli.io.formats.mat_layout import check_layout
from cest_cli.io.limits import check_content
from cest_cli.io.output.target import Target
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.phrases import quoted

_SPARSE_PARTS = {
    "format", "shape", "data", "indices", "indptr", "row", "col", "coords", "offsets", "_is_array",
}  # fmt: skip
_DESCRIPTION = b"MATLAB 5.0 MAT-file, written by cest".ljust(116)
_NO_PICKLES = (
    "Fetch it again if it is cut short. Save only numbers or strings, since pickled objects are "
    "not safe to load: edges of mixed sizes are 'members' and 'offsets'"
)


def is_sparse(value: Any) -> bool:
    return hasattr(value, "tocoo")


def load(content: bytes, kind: str) -> dict[str, Any]:
    """Load the arrays by name.

    That of an `npy` file, and a sparse matrix, have the name `edges`.
    """
    if kind == "mat":
        return _load_matlab(content)
    with reading_as("NumPy file", _NO_PICKLES):
        loaded = np.load(BytesIO(content), allow_pickle=False)
        if isinstance(loaded, np.ndarray):
            return {"edges": _checked(loaded)}
        check_content(sum(entry.file_size for entry in loaded.zip.infolist()), len(content))
        arrays = {n: _checked(a) for n, a in loaded.items() if isinstance(a, np.ndarray)}
        if {"format", "shape", "data"} <= arrays.keys():
            from scipy import sparse

            arrays = {name: array for name, array in arrays.items() if name not in _SPARSE_PARTS}
            arrays["edges"] = _checked(sparse.load_npz(BytesIO(content)))
        return arrays


def _checked(array: Any) -> Any:
    """Bad indices or characters would crash whatever used them."""
    if hasattr(array, "check_format"):
        array.check_format()
    elif not is_sparse(array) and array.dtype.kind == "U":
        str(array.astype(array.dtype.newbyteorder("<")).tobytes(), "utf-32-le")
    if is_sparse(array) and array.ndim != 2:
        raise ValueError("a sparse array is no matrix")
    return array


def _load_matlab(content: bytes) -> dict[str, Any]:
    from scipy import io

    advice = "Save it again with save(file, 'edges', '-v7')"
    if content.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise InputError(
            f"this is a MATLAB version 7.3 (HDF5) file, which cannot be read. {advice}."
        )
    with reading_as("MATLAB file", advice):
        check_layout(content)
        loaded = io.loadmat(BytesIO(content))
        arrays = {name: simplify(value) for name, value in loaded.items() if name[:2] != "__"}
    structs = [name for name, value in arrays.items() if value.dtype.names]
    arrays = {name: value for name, value in arrays.items() if name not in structs}
    if structs and not any(value.dtype.kind != "U" and value.size > 1 for value in arrays.values()):
        raise InputError(
            f"{quoted(structs[0])} is a MATLAB struct or object, which cannot be read. Save the "
            "array within it under the name 'edges', or double(T) under the name 'tensor'."
        )
    return arrays | dict.fromkeys(structs, np.empty(0))  # A note will name them.


def simplify(value: Any) -> Any:
    """Unwrap a cell array: cells of one value give those, and a list of vectors stays 1-D."""
    if is_sparse(value):
        return _checked(value.tocsc())
    array = np.asarray(value)
    if array.dtype != object:
        return array
    cells = [np.asarray(cell) for cell in array.ravel()]
    if all(cell.size == 1 for cell in cells):
        return np.array([cell.item() for cell in cells], object).reshape(array.shape)
    return array.ravel() if 1 in array.shape else array


def save(arrays: Mapping[str, NDArray[Any]], target: Target, kind: str) -> None:
    """Equal arrays give equal bytes. Python objects are saved as their text."""
    as_text = {name: array.astype(str) for name, array in arrays.items() if array.dtype == object}
    with target.open_seekable() as file:
        if kind == "mat":
            from scipy import io

            cells = {name: array.astype(object) for name, array in as_text.items()}
            io.savemat(file, {**arrays, **cells}, oned_as="column")
            file.seek(0)
            file.write(_DESCRIPTION)  # SciPy puts the time here.
        elif kind == "npy":
            np.save(file, next(iter({**arrays, **as_text}.values())), allow_pickle=False)
        else:
            import zipfile

            with zipfile.ZipFile(file, "w") as archive:  # numpy.savez would add the time.
                for name, array in {**arrays, **as_text}.items():
                    with archive.open(
                        zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True
                    ) as entry:
                        np.save(entry, array, allow_pickle=False)
