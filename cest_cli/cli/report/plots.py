"""Pictures of a result, a comparison and a ranking."""

import math
import os
import warnings
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import TYPE_CHECKING, Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from cest_cli.cli.report.hypergraph import headline
from cest_cli.cli.report.layout import abridged
from cest_cli.cli.report.numbers import shown_value
from cest_cli.cli.report.plot_file import save
from cest_cli.cli.report.rankings import name_of, places
from cest_cli.model.subjects import Subject
from cest_cli.runtime.arrays import largest_entries
from cest_cli.runtime.phrases import counted, printable
from cest_cli.runtime.words import Json, Status
from cest_cli.solver.result import Result
from cest_cli.tasks.ranking.ranks import Rankings

if TYPE_CHECKING:
    from cest_cli.tasks.spectrum.result import Spectrum

BLUE = "#0072b2"
ORANGE = "#d55e00"
GREY = "#666666"
ENTRIES = 15
MOST_BARS = 60
LABEL_LENGTH = 26
LEAST_WIDTH = 1e-6
"""The axis of the eigenvalues spans at least this share of the best."""
SMALLEST_DISC = 10
SIMPLE_DISC = 25
LARGEST_DISC = 900
"""These areas are in square points."""
ROUNDING = 1e-17
"""A residual of exactly 0 is drawn at this height."""

STYLE = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": "medium",
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "text.usetex": False,
}


def draw_solution(path: str, result: Result, graph: Subject) -> None:
    title = f"{result.problem.title}: {shown_value(result.to_dict())} ({result.status})"
    with _figure(path, title, graph, width=12.5) as figure:
        convergence, values, entries = figure.subplots(1, 3)
        _convergence(convergence, [result])
        _values(values, result)
        _entries(entries, result)


def draw_comparison(path: str, results: list[Result], graph: Subject) -> None:
    with _figure(path, results[0].problem.title, graph, width=8) as figure:
        axes = figure.subplots()
        _convergence(axes, results)
        lengths = [len(result._history) for result in results]
        if max(lengths) > 300:
            axes.set_xscale("symlog", linthresh=10)
            axes.set_xlim(left=0)
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))


def draw_spectrum(path: str, found: "Spectrum", graph: Subject) -> None:
    """A disc's area goes as its multiplicity."""
    problem = found.problem
    series: list[tuple[str, list[tuple[complex, int]], dict[str, Any]]] = [
        ("not real", found._not_real(), {"color": BLUE, "alpha": 0.55, "linewidths": 0}),
        ("with a real eigenvector", _points(found.eigenvalues), {"color": ORANGE, "alpha": 0.8}),
    ]
    for status, style in ("no real eigenvector", "-"), ("undecided", ":"):
        points = _points(root for root in found.other_roots if root.status == status)
        series.append(
            (status, points, {"facecolors": "none", "edgecolors": ORANGE, "linestyles": style})
        )
    most = max((count for _, points, _ in series for _, count in points), default=1)
    largest = max((abs(z / 2) for _, points, _ in series for z, _ in points), default=0)
    unit = 1 if not largest or 1e-9 < largest < 1e9 else 10.0 ** math.floor(math.log10(largest))
    units = "" if unit == 1 else f", in units of {unit:.0e}"
    title = f"The complex eigenvalues of the {problem.eig.label} kind of the {problem.tensor_title}"
    with _figure(path, title, graph, width=7, height=6.6) as figure:
        axes = figure.subplots()
        axes.axhline(0, color=GREY, linewidth=0.5, zorder=0)
        for label, points, look in series:
            if points:
                values, counts = map(np.array, zip(*points, strict=True))
                areas = np.maximum(
                    min(LARGEST_DISC, SIMPLE_DISC * most) * counts / most, SMALLEST_DISC
                )
                axes.scatter(values.real / unit, values.imag / unit, areas, label=label, **look)
        axes.set(xlabel=f"real part{units}", ylabel=f"imaginary part{units}")
        axes.set_aspect("equal", "datalim")
        axes.margins(0.1)
        if axes.collections:
            caption = f"The largest disc has multiplicity {most:,}." if most > 1 else None
            legend = figure.legend(loc="outside lower center", ncols=4, title=caption)
            for handle in legend.legend_handles:
                handle.set_sizes([2 * SIMPLE_DISC])  # type: ignore[union-attr]


def _points(roots: Iterable[Json]) -> list[tuple[complex, int]]:
    return [(root["eigenvalue"], root.get("multiplicity", 1)) for root in roots]


def draw_rankings(path: str, rankings: Rankings, graph: Subject, top: int) -> None:
    """Draw a panel for each centrality, all with the rows of the first, so that
    differences show.
    """
    every = rankings.rankings
    chosen = rankings[0].top(min(top or ENTRIES, MOST_BARS)).tolist()
    names = rankings.names
    whole = (name_of(rankings, i) if names is None else printable(names[i]) for i in chosen)
    labels = [abridged(label, 2 * LABEL_LENGTH) for label in whole]
    title = f"The top {counted(len(chosen), rankings.noun)} by {every[0].by}, with their ranks"
    width = max(7, 1 + max(map(len, labels)) / 12 + 2.4 * len(every))
    with _figure(path, title, graph, width, height=1.8 + 0.26 * len(chosen)) as figure:
        panels = figure.subplots(1, len(every), sharey=True, squeeze=False)[0]
        for axes, ranking in zip(panels, every, strict=True):
            scores = ranking.scores[chosen]
            bars = axes.barh(range(len(chosen)), scores, color=BLUE)
            axes.bar_label(bars, places(ranking, chosen), padding=3, color=GREY, fontsize="small")
            axes.xaxis.set_major_locator(MaxNLocator(3))
            axes.set(title=ranking.by, xlabel="score", xlim=(0, 1.2 * scores.max() or 1))
        panels[0].set_yticks(range(len(chosen)), labels, parse_math=False)
        panels[0].set_ylim(len(chosen) - 0.4, -0.6)


def _figure(
    path: str, title: str, graph: Subject, width: float, height: float = 4.4
) -> AbstractContextManager[Figure]:
    source = abridged(printable(os.path.basename(os.path.normpath(graph.source or ""))), 40)
    return titled_figure(path, f"{title}\n{headline(source, graph)}", width, height)


@contextmanager
def titled_figure(path: str, title: str, width: float, height: float) -> Iterator[Figure]:
    """Yield a figure with a title, and save it at the end."""
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure((width, height), layout="constrained")
        figure.suptitle(title, parse_math=False)
        yield figure
        save(figure, path)


def _convergence(axes: Axes, results: list[Result]) -> None:
    for number, result in enumerate(results):
        history = np.maximum(result._history or [result.residual], ROUNDING)
        axes.semilogy(
            history,
            linestyle="--" if result.settings.method == "dense" else "-",  # It retraces cest.
            color=f"C{number}" if len(results) > 1 else BLUE,
            marker="o",
            markersize=4,
            markevery=[len(history) - 1],
            label=result.settings.method,
        )
    axes.axhline(results[0].settings.tol, color=GREY, linestyle=":", label="tolerance")
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    axes.set(title="Convergence of the best run", xlabel="iteration", ylabel="residual")


def _values(axes: Axes, result: Result) -> None:
    values = [found.eigenvalue for found in result.found]
    runs = [found.runs for found in result.found]
    axes.vlines(values, 0, runs, color=BLUE)
    axes.plot(values, runs, "o", color=BLUE, markersize=4)
    lower, upper, _ = result.bounds
    marks = (
        {"bounds, which meet": lower}
        if result.status is Status.PROVED
        else {"lower bound": lower, "upper bound": upper}
    )
    low, high = min(values), max(values)
    reach = max(high - low, LEAST_WIDTH * abs(result.eigenvalue)) or 1
    for (label, bound), style in zip(marks.items(), ("--", ":"), strict=False):
        if bound is None:
            continue
        if low - reach <= bound <= high + reach:
            low, high = min(low, bound), max(high, bound)
        else:  # It would squeeze all the values into one line.
            label = f"{label} {bound:.6g}, off the axis"
        axes.axvline(bound, color=ORANGE, linestyle=style, label=label, zorder=1)
    margin = 0.05 * (high - low) if high - low >= reach else reach / 2
    axes.set_xlim(low - margin, high + margin)
    axes.set(
        title="Eigenvalues reached",
        xlabel="eigenvalue",
        ylabel="runs",
        ylim=(0, 1.4 * max(*runs, 1)),
    )
    axes.xaxis.set_major_locator(MaxNLocator(4))
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.legend(loc="upper center", fontsize="small", frameon=True, framealpha=1, edgecolor="none")


def _entries(axes: Axes, result: Result) -> None:
    chosen = largest_entries(result.vector, ENTRIES)
    values = result.vector[chosen]
    rows = np.arange(len(chosen))
    labels = [abridged(printable(label), LABEL_LENGTH) for label in result.vertices[chosen]]
    axes.barh(rows, values, color=[BLUE if value >= 0 else ORANGE for value in values])
    axes.set_yticks(rows, labels, parse_math=False, fontsize="small")
    axes.invert_yaxis()
    axes.xaxis.set_major_locator(MaxNLocator(4))
    axes.set(title="Largest entries of the eigenvector", xlabel="entry")
