"""Section 6 of Chang, Chen and Qi, computed afresh. `make paper` runs this.

Figures in brackets are the paper's. Exits 1 if an eigenvalue from CEST differs from the paper's,
or if `auto` does not prove it.
"""

import argparse
import sys

from harness import heading, row
from scipy.optimize import brentq

from cest_cli import Hypergraph, Result, families, solve
from cest_cli.tasks.solving import accuracy

# As printed. Methods: eigenvalue, seconds, accuracy in percent.
SQUID = {
    "power": (-1.3320, 97.20, 100),
    "han": (-1.3320, 21.20, 100),
    "dense": (-1.3320, 35.72, 100),
    "cest": (-1.3320, 2.43, 100),
}
PETERSEN = {
    "power": (1.0, 657.44, 95),
    "han": (1.1877, 93.09, 0),
    "dense": (1.0, 70.43, 100),
    "cest": (1.0, 3.82, 100),
}
GRID = {
    "power": (6.5754, 142.51, 100),
    "han": (6.5754, 35.07, 100),
    "dense": (6.5754, 43.35, 100),
    "cest": (6.5754, 2.43, 100),
}
PETERSEN_ACCURACY = [100, 100, 100, 100, 99, 98, 86, 57, 20, 4]
# Families: eigenvalue, iterations, seconds, accuracy in percent.
GRIDS = {
    1: (4.6344, 2444, 1.39, 100),
    2: (6.5754, 4738, 2.43, 100),
    3: (7.5293, 12624, 6.44, 98),
    4: (7.8648, 34558, 26.08, 65),
}
SUNFLOWERS = {
    (4, 10): (10.0137, 4284, 2.39, 100, 5.3e-16),
    (4, 100): (100.0001, 4413, 3.73, 42, 7.3e-14),
    (4, 10**3): (1e3, 1291, 4.84, 100, 1.3e-10),
    (4, 10**4): (1e4, 1280, 38.14, 100, 6.0e-12),
    (4, 10**5): (1e5, 1254, 512.04, 100, 9.6e-15),
    (4, 10**6): (1e6, 1054, 4612.28, 100, 0),
    (6, 10): (10.0002, 4768, 3.34, 8, 2.5e-12),
    (6, 100): (100.0, 1109, 1.47, 98, 2.4e-10),
    (6, 10**3): (1e3, 1020, 5.85, 100, 3.2e-13),
    (6, 10**4): (1e4, 927, 44.62, 100, 5.8e-12),
    (6, 10**5): (1e5, 778, 479.52, 100, 1.2e-13),
    (6, 10**6): (1e6, 709, 4679.30, 100, 2.3e-16),
}
# For s = 0 … 8: iterations and seconds. The eigenvalue is 5 at s = 0, and otherwise 6.
ICOSAHEDRA = {
    "L": [(1102, 0.89), (1090, 1.09), (1130, 1.39), (1226, 3.15), (1270, 10.11), (1249, 36.89),
          (1273, 166.05), (1300, 744.08), (574, 1251.36)],
    "Q": [(1092, 0.75), (1050, 0.75), (1170, 1.23), (1194, 2.95), (1244, 10.06), (1282, 35.93),
          (1289, 161.02), (1327, 739.01), (558, 1225.87)],
}  # fmt: skip

COLUMNS = "n", "Eigenvalue", "Iterations", "Seconds", "Accuracy, %", "auto, seconds"
differences: list[str] = []


def measure(graph: Hypergraph, problem: str, method: str, **settings: object) -> Result:
    """Compiled throughout, after a short run that leaves the compiler out of the time."""
    options = {"method": method, "backend": "numba", **settings}
    if graph.vertex_count < 1000:
        solve(graph, *problem.split(), **options, max_iter=1)
    return solve(graph, *problem.split(), **options)


def check(name: str, printed: float, cest: Result, auto: Result) -> None:
    """To the paper's four decimals, and to its criterion of accuracy against the proved value."""
    wrong = abs(cest.eigenvalue - printed) > 5e-5 + 1e-8 * abs(printed)
    if wrong or auto.status != "proved" or not accuracy(cest, auto.eigenvalue):
        differences.append(
            f"{name}: printed {printed}, CEST {cest.eigenvalue}, "
            f"auto {auto.eigenvalue} ({auto.status})"
        )


def beside(ours: str, printed: object) -> str:
    return ours if printed is None else f"{ours} ({printed})"


def section(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    heading(*columns)


def methods(title: str, graph: Hypergraph, problem: str, printed: dict[str, tuple]) -> None:
    section(title, "Method", "Eigenvalue", "Seconds", "Accuracy, %")
    auto = measure(graph, problem, "auto")
    for method, (value, seconds, rate) in printed.items():
        result = measure(graph, problem, method)
        row(
            method,
            beside(f"{result.eigenvalue:.10f}", f"{value:.4f}"),
            beside(f"{result.seconds:.3f}", seconds),
            beside(f"{100 * accuracy(result, auto.eigenvalue):.0f}", rate),
        )
        if method == "cest":
            check(title, value, result, auto)
    row("auto", f"{auto.eigenvalue:.10f}", f"{auto.seconds:.3f}", auto.status)


def member(name: str, graph: Hypergraph, problem: str, printed: tuple) -> tuple[Result, list]:
    value, iterations, seconds, rate = printed[:4]
    result, auto = measure(graph, problem, "cest"), measure(graph, problem, "auto")
    check(f"{name}, {problem}", value, result, auto)
    return result, [
        name,
        f"{graph.vertex_count:,}",
        beside(f"{result.eigenvalue:.11g}", f"{value:.4f}"),
        beside(str(result.iterations), iterations),
        beside(f"{result.seconds:.2f}", seconds),
        beside(f"{100 * accuracy(result, auto.eigenvalue):.0f}", rate),
        f"{auto.status}, {auto.seconds:.2f}",
    ]


def memory_figure() -> None:
    memories = 0, 3, 5, 7
    title = "L-BFGS memory: squids, H min of A, random γ. Milliseconds and iterations"
    section(title, "k", *(f"L = {memory}" for memory in memories))
    for k in 4, 6, 8:
        graph, cells = families.squid(k), []
        auto = measure(graph, "A H min", "auto")
        for memory in memories:
            result = measure(graph, "A H min", "cest", memory=memory, gamma="random")
            check(f"squid, k = {k}, L = {memory}", auto.eigenvalue, result, auto)
            cells.append(f"{1000 * result.seconds:.0f}, {result.iterations}")
        row(k, *cells)


def sunflowers(largest: int) -> None:
    section("Sunflowers, H max of L", "k, Δ", *COLUMNS, "Relative error")
    for (k, degree), printed in SUNFLOWERS.items():
        if degree <= largest:
            name = f"{k}, {degree:,}"
            result, cells = member(name, families.sunflower(k, degree), "L H max", printed)
            root = brentq(
                lambda v, k, d: (1 - v) ** (k - 1) * (v - d) + d,
                degree,
                degree + 1,
                (k, degree),
                1e-15,
            )
            row(*cells, beside(f"{abs(result.eigenvalue / root - 1):.0e}", f"{printed[4]:.0e}"))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--large", action="store_true", help="add the rows with millions of vertices"
    )
    large = parser.parse_args().large

    memory_figure()
    methods("Squid, k = 4, H min of A", families.squid(4), "A H min", SQUID)
    methods("Petersen blow-up, k = 4, H min of Q", families.petersen(4), "Q H min", PETERSEN)
    section("Petersen blow-ups, H min of Q", "k", *COLUMNS)
    for k, rate in zip(range(2, 21, 2), PETERSEN_ACCURACY, strict=True):
        row(*member(str(k), families.petersen(k), "Q H min", (1, None, None, rate))[1])
    methods("Grid, s = 2, H max of L", families.grid(2), "L H max", GRID)
    section("Grids, H max of L", "s", *COLUMNS)
    for s, printed in GRIDS.items():
        row(*member(str(s), families.grid(s), "L H max", printed)[1])
    sunflowers(10**6 if large else 10**5)
    for tensor, rows in ICOSAHEDRA.items():
        section(f"Icosahedra, Z max of {tensor}", "s", *COLUMNS)
        for s, costs in enumerate(rows if large else rows[:-1]):
            printed = 6 if s else 5, *costs, None
            row(*member(str(s), families.icosahedron(s), f"{tensor} Z max", printed)[1])

    for difference in differences:
        print(f"Differs from the paper: {difference}", file=sys.stderr)
    return int(bool(differences))


if __name__ == "__main__":
    sys.exit(main())
