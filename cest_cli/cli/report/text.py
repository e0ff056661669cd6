"""Results for people, drawn from the same records that scripts get."""

import math
from decimal import ROUND_FLOOR
from fractions import Fraction
from math import factorial

from cest_cli.checker.numerals import decimal
from cest_cli.cli.report import gates
from cest_cli.cli.report.hypergraph import headline_of
from cest_cli.cli.report.layout import table, wrap
from cest_cli.cli.report.numbers import DIGITS, digits, shown_value, value_text
from cest_cli.model.problems.problem import Problem
from cest_cli.model.subjects import Subject
from cest_cli.model.symmetric.tensor import SymmetricTensor
from cest_cli.runtime.phrases import counted, first_few, printable
from cest_cli.runtime.words import Json, Status
from cest_cli.search.run import Stop
from cest_cli.solver.result import Bounds, is_rare

SHOWN = 8
"""The table of the eigenvalues found has at most this many rows."""
SHOWN_JOBS = 60
SHOWN_SUPPORT = 40
SHARP = 1e-6
"""Bounds that lie further apart, relative to the value, are shown even beside a proof."""
ADVISED_SECONDS = 30
CLOSE_BY = 1e8
"""A bound is close by within this many rounding errors, which is about the tolerance of a proof."""
_EXTREMES_ROW = "{:<15}   {:>18}   {}"
_ONLY_ROUNDING = (
    "It is so small beside the entries that the digits above may be only rounding errors."
)

_CAUSES = {
    Stop.STALLED: "the best run stalled",
    Stop.ITERATION_LIMIT: "the best run reached --max-iter",
    Stop.TIME_LIMIT: "the time ran out",
    Stop.INTERRUPTED: "the work was interrupted",
}


def solution(record: Json, problem: Problem, graph: Subject) -> str:
    found = record["found"]
    values = [shown_value(record), *(digits(f["eigenvalue"]) for f in found[1:SHOWN])]
    rows = [
        (value, f["runs"], f["iterations"], f"{f['residual']:.1e}")
        for value, f in zip(values, found, strict=False)
    ]
    more = f"\n… {len(found) - SHOWN} more" if len(found) > SHOWN else ""
    sections = [
        headline_of(record, graph),
        "\n".join(
            [
                _value_line(record, problem, graph),
                wrap(_verdict(record, problem)),
                *_answers(record),
            ]
        ),
        table(["eigenvalue", "runs", "iterations", "residual"], rows) + more,
    ]
    if "conventions" in record:
        sections.insert(2, _conventions(record, problem))
    if "top" in record:
        entries = [(printable(str(e["vertex"])), f"{e['value']:z.10f}") for e in record["top"]]
        sections.append(table(["vertex", "value"], entries, left={0}))
    path = record["vector_file"]
    seconds = sum(record["seconds"].values())
    ending = f"Eigenvector written to {printable(path)}" if path else "Eigenvector not written"
    if certificate := record.get("certificate_file"):
        ending = f"Certificate written to {printable(certificate)}\n{ending}"
    return "\n\n".join([*sections, f"{ending} ({seconds:.2f} s)"])


def _value_line(record: Json, problem: Problem, graph: Subject) -> str:
    value = _as_lagrangian(record, 1) if problem.is_lagrangian else shown_value(record)
    rarity = _few_runs(record, " (reached by only {} of {} runs)")
    return f"{about_tensor(problem.title, graph)}: {value}{rarity}"


def about_tensor(title: str, graph: object) -> str:
    """The mean of a tensor that is not symmetric has other eigenvalues than the one given."""
    if isinstance(graph, SymmetricTensor) and graph._is_symmetrized:
        return title.replace("given tensor", "symmetrised tensor")
    return title


def _answers(record: Json) -> list[str]:
    """Return what was asked for beyond the value."""
    lines = []
    if record.get("exact"):
        lines.append(f"Exactly: {record['exact']['text']}")
    if record["digits"]:
        lines.append(f"Proved digits: {record['digits']}")
    return lines + gates.passes(record["gates"])


def _as_lagrangian(record: Json, divisor: int) -> str:
    """A fraction follows = only if it is proved."""
    support = record["support"]
    if record["status"] == Status.PROVED:
        value = value_text(record["eigenvalue"], record["status"], record["bounds"], 1 / divisor)
    else:
        attained = Fraction(record["bounds"]["lower"]) / divisor
        value = f"at least {decimal(attained, DIGITS, ROUND_FLOOR)}"
    if record["exact"]:
        return f"{value} = {Fraction(record['exact']['interval'][0]) / divisor}"
    return f"{value} ≈ {support['exact']['lagrangian']}" if support["exact"] else value


def _conventions(record: Json, problem: Problem) -> str:
    support = record.get("support")
    exact = support and support["exact"]
    order = record["hypergraph"]["order"]
    to_radius = problem.divisor(order)

    def times(factor: float) -> str:
        return value_text(record["eigenvalue"], record["status"], record["bounds"], factor)

    lines = []
    if not support:
        lines.append(f"As the maximum of Σ w Π x: {times(1 / order)}")
    elif not problem.is_lagrangian:
        lines.append(f"Lagrangian: {_as_lagrangian(record, order)}")
    if record["conventions"]["nikiforov"] is not None:
        lines.append(f"In Nikiforov's convention: {times(to_radius * factorial(order - 1))}")
    if support:
        weights = exact["weights"] if exact else [f"{weight:.6g}" for weight in support["weights"]]
        entries = [
            f"{printable(v)}: {w}" for v, w in zip(support["vertices"], weights, strict=True)
        ]
        shown = first_few(entries, SHOWN_SUPPORT)
        lines.append(wrap(f"Support of {counted(len(entries), 'vertex')}: {shown}"))
    return "\n".join(lines)


def bare(record: Json) -> str:
    """Return the eigenvalue in full, and then a label, a tab and a value for each of the top
    entries.
    """
    entries = [f"{printable(e['vertex'])}\t{e['value']!r}" for e in record.get("top", ())]
    return "\n".join([repr(record["eigenvalue"]), *entries])


def extremes_heading(record: Json, graph: Subject) -> str:
    return (
        f"{headline_of(record, graph)}\n\n{_EXTREMES_ROW.format('problem', 'eigenvalue', 'status')}"
    )


def extremes_row(name: str, record: Json) -> str:
    """The columns have fixed widths, since each row is shown as soon as it is known."""
    return _EXTREMES_ROW.format(name, shown_value(record), _status(record))


def extremes(results: list[Json], names: list[str]) -> str:
    return "\n".join(map(extremes_row, names, results))


def extremes_advice(results: list[Json]) -> str:
    return next((wrap(_more_time_advice(r)) for r in results if r["lacked_time"]), "")


def _status(record: Json) -> str:
    """Return the status, with what there is to know about a value that is not sharp."""
    text = record["status"] + _few_runs(record, " by {} of {} runs")
    if _is_sharp(record) or None in record["bounds"].values():
        return str(text)
    return f"{text}, in {_interval(record, 7)}"


def _few_runs(record: Json, words: str) -> str:
    hits, runs = record["found"][0]["runs"], record["runs"]
    return words.format(hits, runs) if is_rare(record["status"], hits, runs) else ""


def comparison(record: Json, problem: Problem, graph: Subject) -> str:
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
    proved = [result for result in results if result["status"] == Status.PROVED]
    value = shown_value(proved[0]) if proved else digits(reference["eigenvalue"])
    remarks = [f"Accuracy is measured against the {basis} {value}."]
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
            f"{headline_of(results[0], graph)}\n{about_tensor(problem.title, graph)}",
            table(["method", "eigenvalue", "runs", "iterations", "seconds", "accuracy"], rows, {0}),
            "\n".join(map(wrap, remarks)),
        ]
    )


def connectivity(record: Json, graph: Subject) -> str:
    reason = record["bounds"]["reason"]
    verdict = f"Proved (lower bound: {reason})."
    if record["status"] != Status.PROVED:
        verdict = f"Best found. The true value lies in {_interval(record, 9)}."
    value = shown_value(record, "connectivity")
    opening = f"Analytic connectivity: {value}, with the vertex {printable(record['vertex'])} at 0"
    files = {"Certificate": record["certificate_file"], "Vector": record["vector_file"]}
    written = [f"{kind} written to {printable(path)}" for kind, path in files.items() if path]
    sections = [headline_of(record, graph), "\n".join([opening, wrap(verdict), *_answers(record)])]
    return "\n\n".join([*sections, "\n".join(written)] if written else sections)


def check(record: Json, subject: object) -> str:
    if not record["verified"]:
        return wrap(f"The certificate does not hold: {record['failure']}")
    lines = [about_tensor(line, subject) for line in record["statement"]]
    return "\n".join(map(wrap, [*lines, *gates.passes(record["gates"])]))


def verification(record: Json, problem: Problem, tol: float, graph: Subject) -> str:
    verdict = "It is" if record["verified"] else "It is not"
    article = "an" if problem.eig[0] in "AEFHILMNORSX" else "a"
    tensor = about_tensor(problem.tensor_title, graph)
    relation = "within" if record["verified"] else "above"
    return (
        f"Eigenvalue: {digits(record['eigenvalue'])}\n"
        f"Residual: {record['residual']:.1e}, {relation} the tolerance {tol:g}\n"
        f"{verdict} {article} {problem.eig.label}-eigenvector of the {tensor}."
    )


def batch(summary: Json, records: list[Json]) -> str:
    rows = [
        (
            printable(record["hypergraph"]["file"]),
            Problem.from_dict(record["problem"]).name,
            *((shown_value(record), _status(record)) if "eigenvalue" in record else ("", "failed")),
        )
        for record in records[:SHOWN_JOBS]
    ]
    more = f"\n… {len(records) - SHOWN_JOBS} more" if len(records) > SHOWN_JOBS else ""
    jobs = table(["file", "problem", "eigenvalue", "status"], rows, left={0, 1, 3}) + more
    counts = {**summary["statuses"], **{key: summary[key] for key in ("failed", "unfinished")}}
    parts = ", ".join(f"{count} {word}" for word, count in counts.items() if count)
    skipped = f" Skipped {summary['skipped']} already done." if summary["skipped"] else ""
    return (
        f"{jobs}\n\n{counted(summary['jobs'], 'job')}: {parts}.{skipped}\n"
        f"Results are in {printable(summary['results_file'])}"
    )


def _verdict(record: Json, problem: Problem) -> str:
    bounds = record["bounds"]
    status = record["status"]
    side = "upper" if problem.sign > 0 else "lower"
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
    if status != Status.BEST_FOUND:
        return verdict
    if _is_zero_to_rounding(record, problem):
        return f"{verdict} {_ONLY_ROUNDING}"
    if record["settings"]["proof_time"] == 0:
        return f"{verdict} With --proof-time 0, only the theorems were tried."
    return f"{verdict} {_more_time_advice(record)}" if record["lacked_time"] else verdict


def _is_zero_to_rounding(record: Json, problem: Problem) -> bool:
    """Tell whether the value is smaller than its own rounding error, and the bound is close by."""
    bounds = record["bounds"]
    value = record["eigenvalue"]
    rounding = abs(bounds["lower" if problem.sign > 0 else "upper"] - value)
    return abs(value) <= rounding and bounds["upper"] - bounds["lower"] < CLOSE_BY * rounding


def _more_time_advice(record: Json) -> str:
    settings = record["settings"]
    more = f"--proof-time {max(ADVISED_SECONDS, 10 * (settings['proof_time'] or 0)):g}"
    if (settings["time_limit"] or math.inf) <= record["seconds"]["solve"]:
        more = "a longer --time-limit"
    return f"The proof was still gaining when its time ran out, so try {more}."


def _is_sharp(record: Json) -> bool:
    """An H value far below the mean weight can be proved while its digits are still in doubt."""
    lower = record["bounds"]["lower"]
    upper = record["bounds"]["upper"]
    return record["status"] == Status.PROVED and upper - lower <= SHARP * abs(record["eigenvalue"])


def _interval(record: Json, digits: int) -> str:
    return Bounds(**record["bounds"]).interval(digits)
