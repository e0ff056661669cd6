"""Groups of options that several commands share, and help pages that show them as groups."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any, TypeVar

import click

from cest_cli.cli.exits import Expectations
from cest_cli.io.options import FORMAT_NAMES
from cest_cli.model.problems.names import LETTERS, NORM_NAMES, TENSOR_NAMES
from cest_cli.model.settings import BACKENDS, GAMMAS, METHODS, Settings
from cest_cli.runtime.rationals import as_fraction

T = TypeVar("T")
Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


SECTIONS = "Problem", "Family", "Input", "Output", "Gates", "Method", "Machine", "CEST", "Options"
"""The help pages list the sections in this order, the most used first."""
_ONCE = "Family", "Input", "Output", "Gates"
"""If the last value just won here, a gate, an output or a meaning would be dropped in silence."""

DEFINITIONS = """\b
With edges of size k, the adjacency tensor A has the entries 1/(k−1)!, so
(A x^(k-1))_i sums, over the edges at i, the product of their other entries.
The Laplacians are L = D − A and Q = D + A, with the degrees in D.
An H-eigenpair has (T x^(k-1))_i = λ x_i^(k-1). A Z-eigenpair has
(T x^(k-1))_i = λ x_i and ‖x‖ = 1. On one edge of size 4, equal entries give A
the H-eigenvalue 1 and the Z-eigenvalue 1/4."""


class Option(click.Option):
    def __init__(self, *names: Any, section: str, **details: Any) -> None:
        self.section = section
        super().__init__(*names, **details)


class Real(click.types.FloatParamType):
    """A number, or a fraction such as 1/3."""

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        try:
            fraction = as_fraction(value) if "/" in str(value) else None
            return float(value if fraction is None else fraction)
        except (ValueError, OverflowError):
            self.fail(f"{value!r} is not a number, such as 0.25 or 1/4.", param, ctx)


REAL = Real()


class Command(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                sections.setdefault(getattr(parameter, "section", "Options"), []).append(record)
        for title, records in sorted(sections.items(), key=lambda s: SECTIONS.index(s[0])):
            with formatter.section(title):
                formatter.write_dl(records)


def take(kind: type[T], given: dict[str, Any]) -> T:
    """Return the dataclass whose fields these options name."""
    names = [field.name for field in fields(kind)]  # type: ignore[arg-type]
    return kind(**{name: given[name] for name in names if name in given})


def option(section: str, names: str, help: str, **details: Any) -> Decorator:
    details.setdefault("show_default", details.get("default") is not None)
    if isinstance(details.get("default"), float):
        details["type"] = REAL
    is_switch = "/" in names or details.keys() & {"is_flag", "flag_value"}
    if section in _ONCE and not (is_switch or details.get("multiple")):
        default = () if details.get("default") is None else (details["default"],)
        details |= {"multiple": True, "callback": _only_value, "default": default}
    return click.option(*names.split(), cls=Option, section=section, help=help, **details)


def _only_value(context: click.Context, parameter: click.Parameter, values: tuple[Any, ...]) -> Any:
    if len(set(values)) > 1:
        raise click.UsageError(
            f"{parameter.opts[-1]} was given more than one value, and takes only one."
        )
    return values[0] if values else None


def flag(section: str, names: str, help: str) -> Decorator:
    return option(section, names, help, is_flag=True)


def one(names: str, help: str, default: object, **details: Any) -> Decorator:
    """Declare one part of a problem.

    `batch` takes several values, so here the last must not just win.
    """

    def only(context: click.Context, parameter: click.Parameter, values: tuple[Any, ...]) -> Any:
        if len({as_fraction(value) or LETTERS.get(value, value) for value in values}) > 1:
            raise click.UsageError(
                f"{names.split()[0]} was given more than one way, and this command takes one "
                "problem. For several, use cest extremes or cest batch."
            )
        context.meta[f"given {parameter.name}"] = bool(values)
        for one, other in ("p", "eig"), ("alpha", "tensor"):
            if context.meta.get(f"given {one}") and context.meta.get(f"given {other}"):
                other = other.replace("tensor", "type")
                raise click.UsageError(f"--{one} stands in place of --{other}. Give one of them.")
        return values[0] if values else default

    if default is not None:
        help += f" [default: {'max' if default is True else default}]"
    details |= {"multiple": True, "callback": only, "default": (), "show_default": False}
    return option("Problem", names, help, **details)


def is_given(name: str) -> bool:
    """Tell whether the command line has this part of a problem."""
    return bool(click.get_current_context().meta.get(f"given {name}"))


def names_a_problem() -> bool:
    """Tell whether the command line has any Problem option."""
    names = "tensor", "eig", "p", "alpha", "largest"
    return click.get_current_context().params["lagrangian"] or any(map(is_given, names))


def together(*decorators: Decorator) -> Decorator:
    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def choice(*choices: str) -> dict[str, Any]:
    return {"type": click.Choice(choices, case_sensitive=False), "metavar": "|".join(choices)}


PATH = {"type": click.Path(readable=False), "metavar": "PATH"}
"""A path has this type only for the shell's completion.

Readers and writers give their own errors.
"""
TENSOR = choice(*TENSOR_NAMES, *LETTERS) | {"metavar": "adjacency|laplacian|signless"}
EIG = choice(*NORM_NAMES)
P = {"metavar": "P"}
ALPHA = {"metavar": "A"}
"""The values of `--p` and `--alpha` stay text, since they mean just what was typed."""
LIMIT = {"metavar": "V", "multiple": True}
SECONDS = {"type": REAL, "metavar": "SECONDS"}

file = click.argument("file", type=PATH["type"])

tensor = one("--type tensor", "The tensor. Also A, L or Q.", "adjacency", **TENSOR)
eig = one("--eig", "The kind of eigenvalue.", "H", **EIG)
alpha = one(
    "--alpha", "In place of --type: the tensor α D + (1 − α) A, for 0 ≤ α ≤ 1.", None, **ALPHA
)
kind = together(
    tensor,
    eig,
    one("--p", "In place of --eig: the p-spectral radius, for P ≥ 1.", None, **P),
    alpha,
    flag("Problem", "--lagrangian", "In place of all these: the Lagrangian."),
)
problem = together(kind, one("--max/--min largest", "The end of the spectrum.", True, is_flag=True))

method = option(
    "Method",
    "--method",
    "auto proves what it can and searches for the rest. The others run from random starts.",
    default=Settings.method,
    **choice(*METHODS),
)
restarts = option(
    "Method", "--restarts", "Runs to make. [default: 100; auto chooses]", type=int, metavar="N"
)
seed = option("Method", "--seed", "Fixes the result.", default=Settings.seed, metavar="S")
start = option(
    "Method",
    "--start",
    "Start from this saved vector. It is the only run, unless --restarts or --time-limit is given.",
    **PATH,
)
time_limit = option(
    "Method",
    "--time-limit",
    "Stop a problem after this long. Without --restarts, keep searching until then.",
    **SECONDS,
)
proof_time = option(
    "Method",
    "--proof-time",
    "Work on a proof for up to this long. 0 means theorems only. [default: about 3 s of work]",
    **SECONDS,
)

cest = together(
    option("CEST", "-L --memory", "L-BFGS pairs. 0 is Barzilai–Borwein.", default=Settings.memory),
    option("CEST", "--eta", "The line search's sufficient decrease.", default=Settings.eta),
    option("CEST", "--beta", "The line search's step factor.", default=Settings.beta),
    option("CEST", "--gamma", "The scale of H⁰.", default=Settings.gamma, **choice(*GAMMAS)),
    option("CEST", "--tol", "The residual at which a run has converged.", default=Settings.tol),
    option("CEST", "--xtol", "A run has stalled if x moves less than this…", default=Settings.xtol),
    option("CEST", "--ftol", "…and f changes by at most this share.", default=Settings.ftol),
    option("CEST", "--max-iter", "Iterations allowed to one run.", default=Settings.max_iter),
)

backend = option(
    "Machine",
    "--backend",
    "scipy starts at once, numba is compiled, and auto chooses by the work.",
    default=Settings.backend,
    **choice(*BACKENDS),
)
jobs = option("Machine", "--jobs", "Cores to use. [default: all allowed]", type=int, metavar="N")
scheduler = option(
    "Machine", "--scheduler", "Run on this Dask scheduler's workers.", metavar="ADDRESS"
)
machine = together(backend, jobs, scheduler)

to = option("Output", "--to", "The format to write. [default: by ending]", **choice(*FORMAT_NAMES))
no_output = flag("Output", "--no-output", "Write no eigenvector.")
top = option(
    "Output", "--top", "List the N largest entries.", type=click.IntRange(min=0), metavar="N"
)
digits = option("Output", "--digits", "Prove N significant digits.", type=int, metavar="N")
exact = flag("Output", "--exact", "Prove the value as an algebraic number, such as 12^(1/3).")
certificate = option(
    "Output", "--certificate", "Write the proof, for cest check: .json or .json.gz.", **PATH
)
bipartite = option(
    "Input",
    "--bipartite",
    "In a scan's graphs, the first N vertices are the vertices, and the others are the edges.",
    type=int,
    metavar="N",
)
plot = option("Output", "--plot", "Draw to a .png, .svg or .pdf file.", **PATH)
as_json = flag("Output", "--json as_json", "Print one JSON object.")
quiet = flag("Output", "--quiet", "No progress or notes.")

require_proof = flag("Gates", "--require-proof", "Exit 1 unless the result is proved.")
limits = together(
    option("Gates", "--at-most", "Exit 1 unless proved ≤ V, such as 3 or 5^(1/3).", **LIMIT),
    option("Gates", "--at-least", "Exit 1 unless proved ≥ V.", **LIMIT),
)
gates = together(
    option("Gates", "--expect", "Exit 1 unless this is the eigenvalue.", metavar="V"),
    option("Gates", "--expect-tol", "Relative to 1 + |expected|.", default=Expectations.expect_tol),
    require_proof,
)
