"""A whole spectrum for people."""

import re

from cest_cli.cli.report.hypergraph import headline_of
from cest_cli.cli.report.layout import table, wrap
from cest_cli.cli.report.numbers import digits
from cest_cli.cli.report.text import about_tensor
from cest_cli.model.problems.problem import Problem
from cest_cli.model.subjects import Subject
from cest_cli.runtime.words import Json

LONGEST_POLYNOMIAL = 3000
LONGEST_EXACT = 44
"""Longer texts are only in the JSON."""


def text(record: Json, problem: Problem, graph: Subject) -> str:
    tensor = about_tensor(problem.tensor_title, graph)
    sections = [headline_of(record, graph)]
    if record["polynomial"]:
        sections.append(_polynomial(record, tensor))
    if pairs := record["eigenvalues"]:
        rows = _exact_rows(pairs) if record["polynomial"] else _plain_rows(pairs)
        sections.append(f"Real {problem.eig.label}-eigenvalues of the {tensor}:\n{rows}")
    elif record["complete"]:
        sections.append(f"There is no real {problem.eig.label}-eigenvalue.")
    if roots := record["other_roots"]:
        cells = [(*_root(root), root["status"]) for root in roots]
        rows = table(["root", "multiplicity", "exactly", "status"], cells, left={2, 3})
        sections.append(f"Other real roots:\n{rows}")
    verdict = "Proved complete" if record["complete"] else "Not proved complete"
    return "\n\n".join([*sections, wrap(f"{verdict}: {record['reason']}.")])


def _polynomial(record: Json, tensor: str) -> str:
    degree = sum((len(f["coefficients"]) - 1) * f["multiplicity"] for f in record["polynomial"])
    written = record["polynomial_text"]
    if len(written) > LONGEST_POLYNOMIAL:
        written = f"It takes {len(written):,} characters, and --json has it."
    return f"Characteristic polynomial of the {tensor}, of degree {degree:,}:\n{wrap(written)}"


def _plain_rows(pairs: list[Json]) -> str:
    rows = [(digits(pair["eigenvalue"]), f"{pair['residual']:.1e}") for pair in pairs]
    return table(["eigenvalue", "residual"], rows)


def _exact_rows(pairs: list[Json]) -> str:
    rows = [(*_root(pair), "nonnegative" if pair["nonnegative"] else "") for pair in pairs]
    return table(["eigenvalue", "multiplicity", "exactly", "vector"], rows, left={2, 3})


def _root(root: Json) -> tuple[str, int, str]:
    exact = root["exact"]["text"]
    if len(exact) > LONGEST_EXACT:  # The value beside it says which root it is.
        exact = re.sub(r"the \w* ?root of (.+?)( near .*)?$", r"a root of \1", exact)
    if len(exact) > LONGEST_EXACT:
        exact = f"a root of a factor of degree {len(root['exact']['polynomial']) - 1}"
    return digits(root["eigenvalue"]), root["multiplicity"], exact
