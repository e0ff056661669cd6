"""Extreme H- and Z-eigenvalues of a hypergraph's adjacency and Laplacian tensors.

from cest_cli import read, solve
result = solve(read("mail.txt"), tensor="laplacian", eig="H", end="max")
"""

from importlib import import_module
from typing import TYPE_CHECKING

from cest_cli.runtime.errors import (
    CestError,
    CestWarning,
    ClusterError,
    InputError,
    OutputError,
    UsageError,
)
from cest_cli.version import __version__ as __version__

__all__ = [
    "CestError",
    "CestWarning",
    "ClusterError",
    "Hypergraph",
    "InputError",
    "OutputError",
    "Result",
    "SymmetricTensor",
    "UsageError",
    "check",
    "compare",
    "connectivity",
    "extremes",
    "families",
    "info",
    "inspect",
    "rank",
    "read",
    "scan",
    "solve",
    "solve_batch",
    "spectrum",
    "verify",
    "write",
    "write_certificate",
    "write_scores",
    "write_vector",
]

_HOMES = {
    "api.batches": ("solve_batch",),
    "api.checking": ("check", "write_certificate"),
    "api.connectivity": ("connectivity",),
    "api.files": ("inspect", "read", "write"),
    "api.ranking": ("rank", "write_scores"),
    "api.scanning": ("scan",),
    "api.solving": ("compare", "extremes", "solve"),
    "api.spectra": ("spectrum",),
    "api.structure": ("info",),
    "api.vectors": ("verify", "write_vector"),
    "api.hypergraph": ("Hypergraph",),
    "solver.result": ("Result",),
    "model.symmetric.tensor": ("SymmetricTensor",),
}

if TYPE_CHECKING:
    from cest_cli import families
    from cest_cli.api.batches import solve_batch
    from cest_cli.api.checking import check, write_certificate
    from cest_cli.api.connectivity import connectivity
    from cest_cli.api.files import inspect, read, write
    from cest_cli.api.hypergraph import Hypergraph
    from cest_cli.api.ranking import rank, write_scores
    from cest_cli.api.scanning import scan
    from cest_cli.api.solving import compare, extremes, solve
    from cest_cli.api.spectra import spectrum
    from cest_cli.api.structure import info
    from cest_cli.api.vectors import verify, write_vector
    from cest_cli.model.symmetric.tensor import SymmetricTensor
    from cest_cli.solver.result import Result
else:

    def __getattr__(name: str) -> object:
        """These need NumPy, which `cest --help` should not wait for."""
        if name == "families":
            return import_module(f"{__name__}.families")
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
