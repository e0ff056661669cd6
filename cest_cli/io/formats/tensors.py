"""Files that hold a symmetric tensor itself: its entries, its full array, or its polynomial."""

import re
import time
from dataclasses import replace
from typing import Any

import numpy as np

from cest_cli.io.content import naming
from cest_cli.io.formats import array_files, toolbox
from cest_cli.io.formats.tns import entry_rows
from cest_cli.io.names import ARRAY_MARKS, READABLE, name_by_ending
from cest_cli.io.options import TENSOR_FORMATS, ReadOptions
from cest_cli.io.source import Source
from cest_cli.model.hypergraph.edge_set import Reading
from cest_cli.model.symmetric import listings
from cest_cli.model.symmetric.tensor import SymmetricTensor
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import listed

_FORMS = "Give its entries in a .tns file, or its full array in a .npy, .npz or .mat file."
_OPERATOR = re.compile(r"[*^]")


def load_tensor(path: str, options: ReadOptions) -> SymmetricTensor:
    began = time.perf_counter()
    with naming(path):
        options.check_for_tensor()
        source = Source(path, options)
        tensor = _read(source, _format_of(source))
    reading = Reading(options.to_dict(), time.perf_counter() - began)
    return replace(tensor, source=path, notes=(*source.notes, *tensor.notes), _reading=reading)


def _format_of(source: Source) -> str:
    if source.options.format is not None:
        return source.options.format
    for name, marks in ARRAY_MARKS.items():
        if source.content.data.startswith(marks):
            return name
    if (named := name_by_ending(source.content.name, READABLE)) in TENSOR_FORMATS:
        return str(named)
    if named not in (None, "edges") or source.text.lstrip().startswith(b"%%MatrixMarket"):
        raise InputError(f"this format holds no tensor that can be read. {_FORMS}")
    if _OPERATOR.search(source.head):
        return "poly"
    if _is_symmetric_table(source):
        raise InputError(
            f"this may be a full matrix or a list of entries. For a list, pass "
            f"{option('--format', 'tns')}. Save a matrix with numpy.save."
        )
    return "tns"


def _is_symmetric_table(source: Source) -> bool:
    rows = source.rows.filled()
    if (rows.sizes != len(rows)).any():
        return False
    codes = rows.codes.reshape(len(rows), len(rows))
    return bool((codes == codes.T).all())


def _read(source: Source, name: str) -> SymmetricTensor:
    symmetrize = source.options.symmetrize
    if name == "poly":
        return SymmetricTensor.from_polynomial(source.text.decode())
    if name == "tns" and toolbox.fits(source):
        return toolbox.read(source)
    if name == "tns":
        return SymmetricTensor.of(listings.of_listing(_listing(source), symmetrize=symmetrize))
    arrays = array_files.load(source.content.data, name)
    return SymmetricTensor.from_array(_the_tensor(arrays), symmetrize=symmetrize)


def _the_tensor(arrays: dict[str, Any]) -> Any:
    """Return the array named `tensor`, or the only one that is more than a vector."""
    if "tensor" in arrays or len(arrays) == 1:
        chosen = [arrays.get("tensor", next(iter(arrays.values())))]
    else:
        chosen = [
            array for array in arrays.values() if np.count_nonzero(np.array(array.shape) > 1) > 1
        ]
    if len(chosen) != 1:
        raise InputError(
            "it is not clear which array is the tensor: there are "
            f"{listed(list(arrays)) or 'none'}. Save the full array under the name 'tensor'."
        )
    if array_files.is_sparse(chosen[0]):
        listings.check_shape(chosen[0].shape)
        return chosen[0].toarray()
    return chosen[0]


def _listing(source: Source) -> listings.Listing:
    rows = entry_rows(source)
    width = int(np.bincount(rows.sizes).argmax())
    if (wrong := (rows.sizes != width) | (rows.sizes < 3)).any():
        raise InputError(
            f"{rows.locate(int(wrong.argmax()))}: expected two or more indices, as many as on the "
            "other lines, and then a value. Correct it."
        )
    values = rows.numbers(rows.column(width - 1), "value")
    indices = rows.only_columns(range(width - 1)).integers("an index")
    return listings.Listing(indices.reshape(-1, width - 1), values, rows.locate)
