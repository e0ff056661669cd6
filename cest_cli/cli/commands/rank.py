"""`cest rank`."""

from typing import Any

import click

from cest_cli.cli import options
from cest_cli.cli.exits import Exit, exit_code
from cest_cli.cli.input_options import reading
from cest_cli.cli.signals import stopping_on_signals


@click.command("rank", cls=options.Command)
@options.together(options.file, reading)
@options.option(
    "Problem",
    "--by",
    "H, Z, clique, degree, node-edge, node-edge=P or p=P. May be repeated, and the first orders "
    "the table. [default: H]",
    multiple=True,
    metavar="NAME",
)
@options.flag("Problem", "--edges", "Rank the edges, and not the vertices.")
@options.option(
    "Output", "--top", "Rows to show.", type=click.IntRange(min=0), default=10, metavar="N"
)
@options.option("Output", "-o --output", "For every score: .csv or .tsv.", **options.PATH)
@options.together(options.plot, options.as_json)
@options.flag("Output", "--quiet", "Print only the top, with tabs between the cells.")
@options.together(options.restarts, options.seed, options.time_limit, options.machine)
def command(**given: Any) -> Exit:
    """Rank vertices or edges by several centralities.

    H, Z and clique are Benson's eigenvector centralities. A small p picks out a dense group, and a
    p above the edge size gives a score to every vertex of every component. node-edge, clique and
    degree take edges of any sizes. Scores sum to 1.

    \b
    Example:
      cest rank graph.txt --by H --by Z --by degree --top 20 -o scores.csv
    """
    from cest_cli.cli.invocation import Invocation
    from cest_cli.cli.report import rankings as report
    from cest_cli.tasks.ranking.centralities import measure_of
    from cest_cli.tasks.ranking.run import rank_by, save_scores

    call = Invocation(given)
    top = given["top"]
    measures = list(map(measure_of, given["by"] or ["H"]))
    if output := given["output"]:
        from cest_cli.io.output.scores import separator_of

        separator_of(output)
        call.check_output(output)
    call.check_plot()
    graph = call.read(for_tensor=any(measure.needs_tensor for measure in measures))
    with stopping_on_signals(call.progress):
        with call.working():
            rankings = rank_by(graph, measures, call.settings, call.progress, edges=given["edges"])
        output = call.write(save_scores, rankings, output)
        record: dict[str, Any] = rankings.to_dict(top=top) | {"scores_file": output}
        call.note(rankings.notes, rankings.warnings)
        is_bare = call.quiet or call.as_json
        call.report(
            record,
            report.bare(rankings, top) if is_bare else report.text(rankings, record, graph, top),
        )
        if given["plot"]:
            with call.saving("Drawing"):
                from cest_cli.cli.report import plots

                plots.draw_rankings(given["plot"], rankings, graph, top)
        call.finish()
    return exit_code(record["rankings"], False, call.progress.interrupted)
