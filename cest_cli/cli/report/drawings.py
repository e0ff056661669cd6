"""Pictures of the hypergraphs that a scan shows, a panel for each."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon
from scipy.spatial import ConvexHull

from cest_cli.cli.report import scans
from cest_cli.cli.report.numbers import shown_value
from cest_cli.cli.report.placing import positions
from cest_cli.cli.report.plots import BLUE, GREY, titled_figure
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.phrases import shortened
from cest_cli.runtime.words import Json

_MOST_PANELS = 24
_MOST_COLUMNS = 4
_PANEL_INCHES = 3.6, 3.1
_MOST_DRAWN = 150
"""With more vertices or edges than this, a panel would show nothing."""
_MOST_LABELLED = 45
_LONGEST_LABEL = 6
_LONGEST_VALUE = 30
_MARGIN = 0.09
"""An edge's outline keeps this distance from its vertices, which are about 1 apart."""
_MOST_EXTRA_CYCLES = 3
"""With more cycles, outlines cover one another, and a table of memberships is easier to read."""

Edges = list[list[int]]


def draw_scan(path: str, record: Json, problem_title: str, *, only_winners: bool) -> None:
    rows = scans.rows_of(record, only_winners=only_winners)
    title = scans.headline(record, problem_title)
    if record["lowest"]:
        title += "\nThose with the lowest values"
    if len(rows) > _MOST_PANELS:
        title += f"\nThe first {_MOST_PANELS} of the {len(rows):,} that are listed"
        rows = rows[:_MOST_PANELS]
    across = max(1, min(len(rows), _MOST_COLUMNS))
    down = max(1, math.ceil(len(rows) / across))
    width = max(across, 2) * _PANEL_INCHES[0]
    with titled_figure(path, title, width, 0.5 + down * _PANEL_INCHES[1]) as figure:
        for place, (group, entry) in enumerate(rows, 1):
            axes = figure.add_subplot(down, across, place)
            axes.set_title(_caption(record, group, entry), loc="center", parse_math=False)
            _draw(axes, entry["edges"])


def _caption(record: Json, group: Json | None, entry: Json) -> str:
    name = f"line {entry['line']}"
    if group is not None:
        name = f"{scans.name_of(record, group)}: {name}"
    exact = entry["exact"] and entry["exact"]["text"]
    value = exact if exact and len(exact) <= _LONGEST_VALUE else shown_value(entry)
    return f"{name}\n{value}"


def _draw(axes: Axes, labelled: Sequence[Sequence[Any]]) -> None:
    degrees = Counter(label for edge in labelled for label in edge)
    labels = sorted(degrees, key=lambda label: (-degrees[label], label))
    numbers = {label: number for number, label in enumerate(labels)}
    edges = sorted(sorted(numbers[label] for label in edge) for edge in labelled)
    names = [shortened(label, _LONGEST_LABEL) for label in labels]
    if not edges or max(len(edges), len(labels)) > _MOST_DRAWN:
        axes.text(0.5, 0.5, "too large to draw" if edges else "no edges", ha="center", color=GREY)
        axes.set_axis_off()
    elif _is_sparse(edges, len(labels)):
        _as_outlines(axes, edges, names)
    else:
        _as_table(axes, edges, names)


def _is_sparse(edges: Edges, vertex_count: int) -> bool:
    if max(map(len, edges)) == 2:
        return True
    cycles = sum(len(edge) - 1 for edge in edges) - vertex_count + 1
    return cycles <= _MOST_EXTRA_CYCLES + len(edges) // 10


def _as_outlines(axes: Axes, edges: Edges, names: list[str]) -> None:
    points = positions(edges, len(names))
    is_graph = max(map(len, edges)) == 2
    for edge, colour in zip(edges, _colours(edges), strict=True):
        if is_graph and len(edge) == 2:
            axes.plot(*points[edge].T, color=BLUE, linewidth=1.2, zorder=1)
        else:
            outline = _outline(points[edge])
            axes.add_patch(Polygon(outline, facecolor=(colour, 0.25), edgecolor=colour))
    if len(names) > _MOST_LABELLED:
        axes.scatter(points[:, 0], points[:, 1], s=10, color="black", zorder=2)
    else:
        axes.scatter(
            points[:, 0],
            points[:, 1],
            s=75,
            color="white",
            edgecolors=GREY,
            linewidths=0.6,
            zorder=2,
        )
        for (x, y), name in zip(points, names, strict=True):
            axes.text(x, y, name, ha="center", va="center_baseline", size=5.5, parse_math=False)
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.08)
    axes.set_axis_off()


def _colours(edges: Edges) -> list[str]:
    """Give different colours to edges that meet, as far as Matplotlib's ten go."""
    numbers = [0] * len(edges)
    taken: list[set[int]] = [set() for _ in edges]
    for place, edge in enumerate(edges):
        numbers[place] = min(set(range(len(edges))) - taken[place])
        for later in range(place + 1, len(edges)):
            if set(edge) & set(edges[later]):
                taken[later].add(numbers[place])
    return [f"C{number % 10}" for number in numbers]


def _outline(points: Floats) -> Floats:
    angles = np.linspace(0, 2 * np.pi, 32, endpoint=False)
    circle = _MARGIN * np.column_stack([np.cos(angles), np.sin(angles)])
    around = (points[:, None] + circle).reshape(-1, 2)
    return around[ConvexHull(around).vertices]


def _as_table(axes: Axes, edges: Edges, names: list[str]) -> None:
    """Draw a row for each vertex, by degree, and a column for each edge or each one that is
    missing.
    """
    size = len(edges[0])
    possible = math.comb(len(names), size)
    is_uniform = all(len(edge) == size for edge in edges)
    colour = BLUE
    caption = f"{len(edges)} edges, one a column"
    if is_uniform and 0 < 4 * (possible - len(edges)) <= possible:
        caption = f"all {possible} edges but these"
        edges = [[*edge] for edge in combinations(range(len(names)), size) if [*edge] not in edges]
        colour = "C3"
    dots = min(45, 1500 / max(len(edges), 2 * len(names)) ** 1.2)
    for column, edge in enumerate(edges):
        axes.plot([column, column], [edge[0], edge[-1]], color=colour, linewidth=0.9, zorder=2)
        axes.scatter([column] * len(edge), edge, s=dots, color=colour, zorder=3)
    axes.set_yticks(range(len(names)), names, size=7, parse_math=False)
    axes.set(xticks=[], xlim=(-1, len(edges)), ylim=(len(names) - 0.5, -0.5))
    axes.set_xlabel(caption, color=GREY, size="small")
    axes.grid(axis="y", color="#e4e4e4")
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
