"""Rankings as tables."""

from cest_cli.hypergraph.model import Hypergraph
from cest_cli.hypergraph.phrases import joined, printable
from cest_cli.ranking.ranks import Ranking, Rankings
from cest_cli.report.hypergraph import headline_of
from cest_cli.report.layout import table, wrap
from cest_cli.report.numbers import value_text
from cest_cli.words import Record, Status


def name_of(rankings: Rankings, index: int) -> str:
    item = rankings.items[index]
    return printable(joined(item) if isinstance(item, tuple) else item)


def places(ranking: Ranking, chosen: list[int]) -> list[str]:
    pairs = zip(ranking.ranks[chosen], ranking.ties[chosen], strict=True)
    return [f"{rank}=" if ties > 1 else str(rank) for rank, ties in pairs]


def text(rankings: Rankings, record: Record, graph: Hypergraph, top: int) -> str:
    """The rows are the best under the first centrality."""
    every = rankings.rankings
    chosen = rankings[0].top(top).tolist()
    headings = [rankings.noun]
    columns = [[name_of(rankings, index) for index in chosen]]
    for ranking in every:
        headings += [ranking.by, "rank "]
        columns.append([f"{score:#.6g}" if score else "0" for score in ranking.scores[chosen]])
        columns.append([p if p.endswith("=") else f"{p} " for p in places(ranking, chosen)])
    has_ties = any((ranking.ties[chosen] > 1).any() for ranking in every)
    legend = "\n= marks a shared rank, for scores that agree to about 9 digits." if has_ties else ""
    sections = [
        headline_of(record, graph),
        table(headings, zip(*columns, strict=True), left={0}) + legend,
    ]
    rows = [
        (r.by, value_text(r.eigenvalue, r.status, r._bounds and r._bounds._asdict()), _status(r))
        for r in every
        if r.eigenvalue is not None
    ]
    if rows:
        sections.append(table(["by", "eigenvalue", "status"], rows, left={0, 2}))
    if len(every) > 1:
        values = {
            pair: "none" if v is None else f"{v:.3f}" for pair, v in rankings.correlations.items()
        }
        matrix = [[b.by, *(values.get((a.by, b.by), "") for a in every[:-1])] for b in every[1:]]
        sections.append(table(["Spearman", *(a.by for a in every[:-1])], matrix, left={0}))
    if path := record["scores_file"]:
        sections.append(wrap(f"Scores written to {printable(path)}"))
    return "\n\n".join(sections)


def bare(rankings: Rankings, top: int) -> str:
    """A name and its scores on each line, with tabs between."""
    return "\n".join(
        "\t".join([name_of(rankings, i), *(repr(float(r.scores[i])) for r in rankings.rankings)])
        for i in rankings[0].top(top).tolist()
    )


def _status(ranking: Ranking) -> str:
    if ranking.by == "Z" and ranking.status is Status.BEST_FOUND:
        return f"{ranking.status} (an eigenvalue, and not always Z max)"
    return str(ranking.status)
