"""The formats and their file names. `cest --help` imports this, so it stays free of NumPy."""

from cest_cli.files.names import plain_name

# Each key is a value of --format and a module of this package. The longest ending decides.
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
"""Those above can be written too."""


def name_by_ending(path: str, formats: dict[str, tuple[str, ...]] = ENDINGS) -> str | None:
    matches = [
        (len(ending), name)
        for name, endings in formats.items()
        for ending in endings
        if plain_name(path).endswith(ending)
    ]
    return max(matches)[1] if matches else None
