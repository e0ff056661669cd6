"""Results for people, drawn from the same records that scripts get."""

from cest_cli.hypergraph.model import Hypergraph
from cest_cli.hypergraph.phrases import counted, first_few, printable
from cest_cli.methods.run import Stop
from cest_cli.problems.problem import Problem
from cest_cli.report.hypergraph import headline_of
from cest_cli.report.layout import digits, table, wrap
from cest_cli.solver.result import Bounds
from cest_cli.words import Record, Status

SHOWN = 8
"""Rows of the table of eigenvalues found."""
SHOWN_SUPPORT = 40
SHARP = 1e-6
"""Bounds that lie further apart, relative to the value, are shown even beside a proof."""
ADVISED_SECONDS = 30

_CAUSES = {
    Stop.STALLED: "the best run stalled",
    Stop.ITERATION_LIMIT: "the best run reached --max-iter",
    Stop.TIME_LIMIT: "the time ran out",
    Stop.INTERRUPTED: "the work was interrupted",
}


def solution(record: Record, graph: Hypergraph) -> str:
    found = record["found"]
    rows = [
        (digits(f["eigenvalue"]), f["runs"], f["iterations"], f"{f['residual']:.1e}")
        for f in found[:SHOWN]
    ]
    more = f"\n… {len(found) - SHOWN} more" if len(found) > SHOWN else ""
    sections = [
        headline_of(record, graph),
        f"{_problem(record).title}: {digits(record['eigenvalue'])}\n{wrap(_verdict(record))}",
        table(["eigenvalue", "runs", "iterations", "residual"], rows) + more,
    ]
    if "conventions" in record:
        sections.insert(2, _conventions(record))
    if "top" in record:
        entries = [(printable(str(e["vertex"])), f"{e['value']:z.10f}") for e in record["top"]]
        sections.append(table(["vertex", "value"], entries, left={0}))
    path = record["vector_file"]
    seconds = sum(record["seconds"].values())
    ending = f"Eigenvector written to {printable(path)}" if path else "Eigenvector not written"
    if certificate := record.get("certificate_file"):
        ending = f"Certificate written to {printable(certificate)}\n{ending}"
    return "\n\n".join([*sections, f"{ending} ({seconds:.2f} s)"])


def _conventions(record: Record) -> str:
    values = record["conventions"]
    support = record.get("support")
    exact = support and support["exact"]
    title = "Lagrangian" if support else "As the maximum of Σ w Π x"
    fraction = f" = {exact['lagrangian']}" if exact else ""
    lines = [f"{title}: {digits(values['polynomial'])}{fraction}"]
    if values["nikiforov"] is not None:
        lines.append(f"In Nikiforov's convention: {digits(values['nikiforov'])}")
    if support:
        weights = exact["weights"] if exact else [f"{weight:.6g}" for weight in support["weights"]]
        entries = [
            f"{printable(v)}: {w}" for v, w in zip(support["vertices"], weights, strict=True)
        ]
        shown = first_few(entries, SHOWN_SUPPORT)
        lines.append(wrap(f"Support of {counted(len(entries), 'vertex')}: {shown}"))
    return "\n".join(lines)


def bare(record: Record) -> str:
    """The eigenvalue in full, and then a label, a tab and a value for each of the top entries."""
    entries = [f"{printable(e['vertex'])}\t{e['value']!r}" for e in record.get("top", ())]
    return "\n".join([repr(record["eigenvalue"]), *entries])


def extremes(results: list[Record], graph: Hypergraph) -> str:
    rows = [
        (
            name(record),
            digits(record["eigenvalue"]),
            record["status"],
            "" if _is_sharp(record) else _interval(record, 7),
        )
        for record in results
    ]
    headings = ["problem", "eigenvalue", "status", "true value in"]
    unproved = [
        wrap(_way_on(r).replace(" it,", " the intervals,"))
        for r in results
        if r["status"] == Status.BEST_FOUND
    ]
    return "\n\n".join(
        [headline_of(results[0], graph), table(headings, rows, left={0, 2, 3}), *unproved[:1]]
    )


def comparison(record: Record, graph: Hypergraph) -> str:
    results = record["results"]
    reference = record["reference"]
    rows = [
        (
            result["settings"]["method"],
            digits(result["eigenvalue"]),
            result["runs"],
            result["iterations"],
            f"{result['seconds']['solve']:.2f}",
            f"{result['accuracy']:.0%}",
        )
        for result in results
    ]
    basis = "proved value" if reference["proved"] else "best value found, which is not proved:"
    remarks = [f"Accuracy is measured against the {basis} {digits(reference['eigenvalue'])}."]
    for result in results:
        method = result["settings"]["method"]
        wanted = result["settings"]["restarts"]
        if method != "auto" and result["runs"] < wanted:
            remarks.append(f"{method} was stopped after {result['runs']} of {wanted} runs.")
        if result["status"] == Status.NOT_CONVERGED:
            remarks.append(f"The best run of {method} did not converge.")
    remarks += [f"Skipped {s['method']}: it {s['reason']}." for s in record["skipped"]]
    return "\n\n".join(
        [
            f"{headline_of(results[0], graph)}\n{_problem(results[0]).title}",
            table(["method", "eigenvalue", "runs", "iterations", "seconds", "accuracy"], rows, {0}),
            "\n".join(map(wrap, remarks)),
        ]
    )


def connectivity(record: Record, graph: Hypergraph) -> str:
    reason = record["bounds"]["reason"]
    path = record["vector_file"]
    verdict = f"Proved (lower bound: {reason})."
    if record["status"] != Status.PROVED:
        verdict = f"Best found. The true value lies in {_interval(record, 9)}."
    value = f"{digits(record['connectivity'])}, with the vertex {printable(record['vertex'])} at 0"
    written = [f"Vector written to {printable(path)}"] if path else []
    return "\n\n".join(
        [headline_of(record, graph), f"Analytic connectivity: {value}\n{wrap(verdict)}", *written]
    )


def check(record: Record) -> str:
    if not record["verified"]:
        return wrap(f"The certificate does not hold: {record['failure']}")
    lower, upper = sorted((record["bound"], record["attained"]))
    meeting = (
        "Proved: the bounds meet."
        if record["status"] == Status.PROVED
        else "The bounds do not meet."
    )
    return (
        "The certificate holds in exact arithmetic.\n"
        f"{_problem(record).title}: in {Bounds(lower, upper, '').interval(12)}\n{meeting}"
    )


def verification(record: Record, problem: Problem, tol: float) -> str:
    verdict = "It is" if record["verified"] else "It is not"
    article = "an" if problem.eig[0] in "AEFHILMNORSX" else "a"
    relation = "within" if record["verified"] else "above"
    return (
        f"Eigenvalue: {digits(record['eigenvalue'])}\n"
        f"Residual: {record['residual']:.1e}, {relation} the tolerance {tol:g}\n"
        f"{verdict} {article} {problem.eig.label}-eigenvector of the {problem.tensor_title}."
    )


def batch(summary: Record) -> str:
    counts = {**summary["statuses"], **{key: summary[key] for key in ("failed", "unfinished")}}
    parts = ", ".join(f"{count} {word}" for word, count in counts.items() if count)
    skipped = f" Skipped {summary['skipped']} already done." if summary["skipped"] else ""
    return (
        f"{counted(summary['jobs'], 'job')}: {parts}.{skipped}\n"
        f"Results are in {printable(summary['results_file'])}"
    )


def name(record: Record) -> str:
    return _problem(record).name


def _verdict(record: Record) -> str:
    bounds = record["bounds"]
    status = record["status"]
    side = "upper" if _problem(record).sign > 0 else "lower"
    if _is_sharp(record):
        return f"Proved ({side} bound: {bounds['reason']})."
    opening = (
        "Proved to 1e-8 of the mean edge weight." if status == Status.PROVED else "Best found."
    )
    if status == Status.NOT_CONVERGED:
        opening = f"Not converged: {_CAUSES[record['stop']]} with the residual above --tol."
    if bounds[side] is None:
        direction = "larger" if side == "upper" else "smaller"
        return f"{opening} The true value may be {direction}: {bounds['reason']}."
    verdict = (
        f"{opening} The true value lies in {_interval(record, 9)} ({side}: {bounds['reason']})."
    )
    return f"{verdict} {_way_on(record)}" if status == Status.BEST_FOUND else verdict


def _way_on(record: Record) -> str:
    seconds = max(ADVISED_SECONDS, 10 * (record["settings"]["proof_time"] or 0))
    return (
        f"To narrow it, try --proof-time {seconds:g} for the bound, or --time-limit for both ends."
    )


def _is_sharp(record: Record) -> bool:
    """An H value far below the mean weight can be proved while its digits are still in doubt."""
    lower = record["bounds"]["lower"]
    upper = record["bounds"]["upper"]
    return record["status"] == Status.PROVED and upper - lower <= SHARP * abs(record["eigenvalue"])


def _interval(record: Record, digits: int) -> str:
    return Bounds(**record["bounds"]).interval(digits)


def _problem(record: Record) -> Problem:
    return Problem.from_dict(record["problem"])
