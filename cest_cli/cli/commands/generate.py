"""`cest generate`. Each family is the function of that name in `cest_cli.families`."""

from importlib import import_module
from typing import Any

import click

from cest_cli.cli import options
from cest_cli.cli.commands import generate_all
from cest_cli.cli.input_options import reading


@click.group("generate")
def command() -> None:
    """Write a hypergraph of a known family, or all those of a class.

    \b
    Example:
      cest generate sunflower -k 4 --degree 10 -o sunflower.txt
    """


command.add_command(generate_all.command)


def _number(name: str, help: str, least: int = 1, default: int | None = None) -> options.Decorator:
    choice = {"required": True} if default is None else {"default": default}
    return options.option("Family", name, help, type=click.IntRange(min=least), **choice)


def _family(name: str, help: str, example: str, *parameters: options.Decorator) -> None:
    @command.command(
        name,
        cls=options.Command,
        help=f"{help}\n\n\b\nExample:\n  cest generate {name} {example}".rstrip()
        + f" -o {name}.txt",
    )
    @options.together(*parameters)
    @options.option(
        "Output", "-o --output", "Its ending picks the format.", default="-", **options.PATH
    )
    @options.together(options.to, options.as_json, options.quiet)
    def generate(**given: Any) -> None:
        from cest_cli.cli.invocation import Invocation

        call = Invocation(given)
        call.check_hypergraph_output(given["output"])
        arguments: dict[str, Any] = {
            key: given[key] for key in ("k", "n", "m", "s", "degree", "seed") if key in given
        }
        if "file" in given:
            arguments["graph"] = call.read()
        family = getattr(import_module("cest_cli.families"), name.replace("-", "_"))
        with call.working("Generating"):
            graph = family(**arguments)
        call.save(graph, given["output"])


_SIZE = _number("-k", "The size of every edge.", least=2, default=4)
_VERTICES = _number("-n", "The number of vertices.")
_EDGES = _number("-m", "The number of edges.")
_CUTS = _number("-s", "How many times to subdivide.", least=0)
_DEGREE = _number("--degree -m", "The number of petals.")
_SEED = _number("--seed", "Fixes the edges.", least=0, default=0)
_GRAPH = click.argument("file", metavar="GRAPH", type=options.PATH["type"])

_family("squid", "k − 1 legs and a head that touches each.", "-k 4", _SIZE)
_family("sunflower", "Edges that share one vertex.", "-k 4 --degree 10", _SIZE, _DEGREE)
_family("hyperstar", "Another name for the sunflower.", "-k 4 --degree 10", _SIZE, _DEGREE)
_family("petersen", "The blow-up of the Petersen graph.", "-k 4", _SIZE)
_family("fano", "The Fano plane.", "")
_family("grid", "The cells of a subdivided square.", "-s 2", _CUTS)
_family("icosahedron", "A subdivided icosahedron's faces with their centres.", "-s 2", _CUTS)
_family(
    "blowup",
    "A graph with k/2 vertices for each.",
    "graph.txt -k 4",
    _GRAPH,
    _SIZE,
    reading,
)
_family("complete", "Every k of n vertices.", "-k 4 -n 8", _SIZE, _VERTICES)
_family("path", "A loose path.", "-k 4 -m 10", _SIZE, _EDGES)
_family("cycle", "A loose cycle.", "-k 4 -m 10", _SIZE, _EDGES)
_family("tight-path", "Every k consecutive vertices in a row.", "-k 4 -m 10", _SIZE, _EDGES)
_family("tight-cycle", "Every k consecutive vertices on a circle.", "-k 4 -m 10", _SIZE, _EDGES)
_family(
    "random",
    "Distinct edges drawn uniformly.",
    "-k 4 -n 50 -m 200",
    _SIZE,
    _VERTICES,
    _EDGES,
    _SEED,
)
