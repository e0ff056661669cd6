"""What a file's name tells. `cest --help` imports this, so it stays free of NumPy."""

import os
import re
from pathlib import PurePath

_COMPRESSED = re.compile(r"\.(gz|bz2|xz)\Z", re.IGNORECASE)

ENDINGS = {
    "edges": (".txt", ".csv", ".tsv", ".dat", ".edges"),
    "pairs": (".pairs", ".pairs.txt", ".pairs.csv", ".pairs.tsv"),
    "npz": (".npz",),
    "npy": (".npy",),
    "mat": (".mat",),
    "mtx": (".mtx",),
    "hmetis": (".hgr",),
    "hif": (".json", ".hif"),
    "scholp": ("-nverts.txt", "-simplices.txt"),
}
READABLE = ENDINGS | {
    "incidence": (),
    "gmt": (".gmt",),
    "konect": (),
    "dimacs": (),
    "hyperbench": (),
    "hgf": (".hgf",),
    "flagmatic": (),
    "tns": (".tns",),
    "poly": (".poly",),
}
"""These formats can be read. Those in `ENDINGS` can be written too."""
ARRAY_MARKS = {
    "npz": (b"PK\3\4", b"PK\5\6"),
    "npy": (b"\x93NUMPY",),
    "mat": (b"MATLAB 5", b"MATLAB 7"),
}
"""Files of arrays start with these bytes, which outrank a name."""


def plain_name(path: str) -> str:
    """Return the path in lower case and without `.gz`, `.bz2` or `.xz`."""
    return _COMPRESSED.sub("", path.lower())


def stem_of(file: str) -> str:
    """Return the name without its folder, compression and extension."""
    if file == "-":
        return "stdin"
    name = os.path.basename(os.path.abspath(file))
    if os.path.isdir(file):
        return name
    return PurePath(_COMPRESSED.sub("", name)).stem


def name_by_ending(path: str, formats: dict[str, tuple[str, ...]] = ENDINGS) -> str | None:
    """Return the format with the longest ending that fits."""
    matches = [
        (len(ending), name)
        for name, endings in formats.items()
        for ending in endings
        if plain_name(path).endswith(ending)
    ]
    return max(matches)[1] if matches else None
