"""`cest generate all`."""

import sys
from contextlib import closing, nullcontext, suppress
from typing import TYPE_CHECKING, Any

import click

from cest_cli.cli import options
from cest_cli.cli.report import streams
from cest_cli.runtime.errors import UsageError

if TYPE_CHECKING:
    from cest_cli.cli.invocation import Invocation
    from cest_cli.tasks.classes.rules import Rules

_RULES = "k", "m", "n", "connected", "cycles", "linear", "max_degree", "forbid", "maximal"
_UNFINISHED = "Unfinished: the list was interrupted here."
"""A scan refuses this line, and so settles nothing about a part of a class."""
_EMPTY = "No hypergraph meets all of these conditions, so the class is empty."


@click.command("all", cls=options.Command)
@options.option("Family", "-k", "The size of every edge. 2 gives graphs.", default=4, metavar="K")
@options.option("Family", "-m", "The number of edges, or a range A:B.", metavar="M")
@options.option(
    "Family", "-n", "The number of vertices. Some may be in no edge.", type=int, metavar="N"
)
@options.flag("Family", "--connected", "Connected, with every vertex in an edge.")
@options.option(
    "Family",
    "--cycles",
    "Connected, with m(k − 1) − n + 1 = C: 0 for hypertrees, 1 for unicyclic ones.",
    type=int,
    metavar="C",
)
@options.flag("Family", "--linear", "No two edges share two vertices.")
@options.option("Family", "--max-degree", "No vertex is in more edges.", type=int, metavar="D")
@options.option(
    "Family",
    "--forbid",
    "No copy of F: a file, or a line such as 4:123124134. It may be repeated.",
    metavar="F",
    multiple=True,
)
@options.flag("Family", "--maximal", "With -n: any further edge would break another rule.")
@options.flag("Output", "--count", "Print how many there are, and no members.")
@options.option("Output", "-o --output", "A file for the members.", default="-", **options.PATH)
@options.together(options.as_json, options.quiet, options.jobs)
def command(**given: Any) -> None:
    """Every hypergraph of a class, once up to isomorphism.

    Each is a list of edges on a line, as cest scan reads them. Give -m, -n or both.

    \b
    Example:
      cest generate all -k 3 -m 10 --cycles 0 | cest scan - --group-by diameter
      cest generate all -k 3 -n 6 --forbid 4:123124134234 --count
    """
    from cest_cli.cli.invocation import Invocation
    from cest_cli.io.output.atomic import check_writable
    from cest_cli.runtime.phrases import counted, printable
    from cest_cli.runtime.words import SCHEMA
    from cest_cli.tasks.classes.rules import Rules

    call = Invocation(given)
    path = None if given["count"] else given["output"]
    if given["count"] and given["output"] != "-":
        raise UsageError("--count writes no members. Give either --count or -o.")
    if path == "-" and call.as_json:
        raise UsageError("The members and --json cannot share standard output. Add --count or -o.")
    if path not in (None, "-"):
        check_writable(path, given["forbid"])
        call.check_output(path)
    with call.working():
        rules = Rules.parse(**{name: given[name] for name in _RULES})
    try:
        count = _write(rules, path, call)
    except BrokenPipeError:  # A reader such as `head` may leave early.
        return streams.abandon(sys.stdout)
    except KeyboardInterrupt:
        if path == "-" and sys.stdout is not None and not sys.stdout.isatty():
            with suppress(OSError):
                print(_UNFINISHED, flush=True)
        raise

    notes = [] if count else [_EMPTY]
    call.note(notes)
    if call.as_json or given["count"]:
        call.show({"schema": SCHEMA, "file": path, "count": count, "notes": notes}, str(count))
    elif path != "-" and not call.quiet:
        streams.show(f"Wrote {printable(path)}: {counted(count, 'hypergraph')}")


def _write(rules: "Rules", path: str | None, call: "Invocation") -> int:
    """Write the members, and return their number. With no path they are only counted."""
    from cest_cli.io.output.target import Target
    from cest_cli.tasks.classes.enumeration import members_of

    jobs = call.settings.threads
    with (
        call.working("Generating", writing_to=path),
        Target(path).open() if path else nullcontext() as out,
        closing(members_of(rules, jobs, call.progress, only_count=path is None)) as found,
    ):
        for members in found:
            if out is not None:
                out.write(members.lines)
                out.flush()
    return call.progress.done
