"""Draws a graph with a circuit or path picked out."""

from __future__ import annotations

import io
import math
import os
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices
from pyhc.backends.instance import Ends
from pyhc.errors import GraphError
from pyhc.graph import Graph
from pyhc.graph.adapters import as_graph
from pyhc.output.saving import check_writable, save
from pyhc.questions.docstrings import with_shared_parameters
from pyhc.questions.verification import first_fault, listed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Points = NDArray[np.float64]

PICTURE_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg", "webp", "tif", "tiff", "eps", "ps", "svgz")

TOUR_COLOUR, _END_COLOUR, ARC_COLOUR, INK = "#1565c0", "#ffb74d", "#9aa3ad", "#1c2530"
_INCHES = 7.0
_SMALLEST_FONT = 4.5
_LONGEST_LABEL = 30
_MOST_LABELS_OVER_ARCS = 150
_MOST_STROKES = 20_000
_MOST_COATS = 10


@with_shared_parameters
def draw(
    graph: object,
    circuit: Iterable[Hashable] | None = None,
    file: str | os.PathLike[str] | None = None,
    *,
    closed: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Draw a graph with a circuit or path picked out, and return the axes. Needs matplotlib.

    Vertices go at the graph's ``positions``, or else round a ring in the order of the circuit.

    Parameters
    ----------
    [graph]
    circuit
        The vertices in order. None draws the graph alone.
    file
        Where to save the picture. Its suffix gives the format.
    closed
        False for a path.
    ax
        The axes to draw on. None makes a figure, which ``pyplot.show()`` shows unless it is for a file.

    Cost
    ----
    Linear in the size of the graph.

    Example
    -------
    >>> import pyhc
    >>> board = pyhc.generators.knight(6, 6)
    >>> axes = draw(board, pyhc.find_circuit(board), "tour.png")
    """
    graph = as_graph(graph)
    order = None if circuit is None else _checked_order(graph, listed(circuit), closed)
    return draw_order(graph, order, file, closed=closed, ax=ax)


def draw_order(
    graph: Graph,
    order: Indices | None,
    file: str | os.PathLike[str] | None,
    *,
    closed: bool,
    ax: Axes | None = None,
) -> Axes:
    """As `draw`, for the vertex numbers of any cycle or path."""
    _require_matplotlib()
    if file is not None:
        checked_picture_format(file)
    if ax is None:
        ax = new_axes(for_screen=file is None)
    _Picture(graph, order, closed, ax).paint()
    if file is not None:
        save_picture(ax, file)
    return ax


def save_picture(ax: Axes, file: str | os.PathLike[str]) -> None:
    content = io.BytesIO()
    ax.figure.figure.savefig(content, format=checked_picture_format(file), dpi=150, bbox_inches="tight")
    save(file, content.getvalue())


def checked_picture_format(file: str | os.PathLike[str]) -> str:
    """The format that the name asks for, once it is known that such a picture can be saved there."""
    _require_matplotlib()
    suffix = Path(file).suffix.lower().removeprefix(".")
    if suffix not in PICTURE_FORMATS:
        raise GraphError(f"{os.fspath(file)}: a picture's name must end in .{', .'.join(PICTURE_FORMATS)}")
    check_writable(file)
    return suffix


def _require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError as error:
        raise ImportError(
            'drawing needs matplotlib: in pyhc\'s source folder, run pip install ".[plot]"', name="matplotlib"
        ) from error


def _checked_order(graph: Graph, tour: list[Hashable], closed: bool) -> Indices:
    free_ends = Ends(None, None)
    if fault := first_fault(graph, tour, None if closed else free_ends, is_trip=True):
        advice = " (to draw a path, pass closed=False)" if not first_fault(graph, tour, free_ends) else ""
        raise GraphError(f"not a Hamiltonian {'circuit' if closed else 'path'}: {fault}{advice}")
    return np.array([graph._number_of[label] for label in tour], np.int32)


def new_axes(for_screen: bool) -> Axes:
    # Only pyplot's figures can be shown, but it keeps them for ever and may open a display.
    if for_screen:
        from matplotlib.pyplot import figure as new_figure
    else:
        from matplotlib.figure import Figure as new_figure  # type: ignore[assignment]
    return new_figure(figsize=(_INCHES, _INCHES)).add_axes((0.02, 0.02, 0.96, 0.96))


class _Picture:
    """A drawing in the making. Sizes are in printer's points, and follow the room that a vertex has."""

    def __init__(self, graph: Graph, order: Indices | None, closed: bool, ax: Axes) -> None:
        self.graph, self.order, self.closed, self.ax = graph, order, closed, ax
        self.on_ring = graph._coordinates is None
        self.points = _ring(len(graph._labels), order) if graph._coordinates is None else graph._coordinates
        if graph._stops is not None and graph._stops.is_geographic and not self.on_ring:
            self.points = _projected(self.points)

    def paint(self) -> None:
        self.ax.set_axis_off()
        if not len(self.points):
            return
        self._frame()
        self._plan_labels()
        # The arcs of a complete graph say nothing, and only hide the tour.
        graph, n = self.graph, len(self.points)
        is_complete = graph._arc_count == n * (n - 1) // (1 if graph.directed else 2)
        is_map_with_tour = n > 8 and not self.on_ring and self.order is not None
        has_arcs = not (is_complete and (graph._stops is not None or is_map_with_tour))
        others = np.column_stack([graph._tails, graph._heads]) if has_arcs else np.empty((0, 2), np.int32)
        if self.order is not None:
            steps = np.column_stack([self.order, np.roll(self.order, -1)])[: None if self.closed else -1]
            others = self._without(steps, others)
            width = 1.5 if self.on_ring else float(np.clip(self.room / 3, 0.15, 1.5))
            self._arcs(steps, TOUR_COLOUR, max(width, self.room / 18), 1.0, layer=2)
        self._other_arcs(others)
        self._vertices()
        self._labels()

    def _frame(self) -> None:
        """Fit the axes to the points, and measure the room between neighbours."""
        from scipy.spatial import KDTree

        low, high = self.points.min(axis=0), self.points.max(axis=0)
        extent = float((high - low).max()) or 1.0
        distinct = np.unique(self.points, axis=0)
        sample = distinct[:: len(distinct) // 1000 + 1]
        gap = min(
            float(np.quantile(KDTree(distinct).query(sample, 2)[0][:, 1].clip(max=extent), 0.25)), extent
        )
        margin = float(np.clip(gap / 2, extent / 50, extent / 10))
        low, high = low - margin, high + margin
        self.ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
        box = self.ax.get_position(original=True).transformed(self.ax.figure.transSubfigure)
        size = np.array(box.size) * 72 / self.ax.figure.dpi
        self.scale = float((size / (high - low)).min())  # points for each unit of the coordinates
        self.area = float((high - low).prod()) * self.scale**2
        self.room = min(gap * self.scale, size.min() / 8)

    def _plan_labels(self) -> None:
        """Labels go in the vertices if they fit, else beside them, else nowhere."""
        has_room = self.room >= _SMALLEST_FONT
        self.texts = [plain_text(label) for label in self.graph._labels] if has_room else []
        longest = max([2, *map(len, self.texts)])
        self.radius = self.room * (0.26 if longest > 2 else 0.21)
        self.font = 1.9 * self.radius / longest**0.85
        self.labels_inside = has_room and self.font >= 6
        if not self.labels_inside:
            self.radius = self.room / 9
            self.font = min(10.0, self.room if self.on_ring else 1.6 * self.room / max(longest, 4))
            if self.font < _SMALLEST_FONT or (not self.on_ring and len(self.texts) > _MOST_LABELS_OVER_ARCS):
                self.texts = []

    def _without(self, steps: Indices, pairs: Indices) -> Indices:
        successor = np.full(len(self.points), -1)
        successor[steps[:, 0]] = steps[:, 1]
        is_step = successor[pairs[:, 0]] == pairs[:, 1]
        if not self.graph.directed:
            is_step |= successor[pairs[:, 1]] == pairs[:, 0]
        others: Indices = pairs[~is_step]
        return others

    def _other_arcs(self, pairs: Indices) -> None:
        """The more ink they take, the fainter they get. Past an even grey, a sample looks the same."""
        width = float(np.clip(self.room / 45, 0.15, 1.0))
        length = self.scale * float(np.linalg.norm(np.diff(self.points[pairs], axis=1), axis=2).sum())
        coats = width * length / self.area
        shown = pairs[:: int(coats / _MOST_COATS) + 1]
        self._arcs(shown, ARC_COLOUR, width, 0.7 / float(np.clip(coats, 1, _MOST_COATS)), layer=1)

    def _arcs(self, pairs: Indices, colour: str, width: float, opacity: float, *, layer: int) -> None:
        from matplotlib.collections import LineCollection, PolyCollection

        if not len(pairs):
            return
        ends = self.points[pairs]
        style: dict[str, Any] = {"alpha": opacity, "zorder": layer, "rasterized": len(pairs) > _MOST_STROKES}
        lines = LineCollection(_strokes(ends), colors=colour, linewidths=width, capstyle="round", **style)
        self.ax.add_collection(lines, autolim=False)
        if self.graph.directed and self.room >= 6:
            length = min(4 + 2.2 * width, self.room / 2)
            heads = _arrowheads(ends, self.radius / self.scale, length / self.scale)
            self.ax.add_collection(PolyCollection(heads, facecolors=colour, **style), autolim=False)

    def _vertices(self) -> None:
        if self.radius >= 0.6:
            self._discs(self.points, self.radius, "white" if self.labels_inside else INK)
        if self.order is not None and (self.graph._stops is not None or not self.closed):
            ends = self.order[[0] if self.closed else [0, -1]]
            self._discs(self.points[ends], max(self.radius, 3.5), _END_COLOUR)

    def _discs(self, points: Points, radius: float, colour: str) -> None:
        outline = min(radius / 6, 1.0)
        x, y = points.T
        self.ax.scatter(x, y, (2 * radius) ** 2, colour, edgecolors=INK, linewidths=outline, zorder=3)

    def _labels(self) -> None:
        for text, (x, y) in zip(self.texts, self.points[: len(self.texts)].tolist(), strict=True):
            self.ax.annotate(
                text,
                (x, y),
                textcoords="offset points",
                fontsize=self.font,
                color=INK,
                zorder=4,
                parse_math=False,
                usetex=False,
                **self._label_place(x, y),
            )

    def _label_place(self, x: float, y: float) -> dict[str, Any]:
        away = self.radius + 4
        if self.labels_inside:
            return {"xytext": (0, 0), "ha": "center", "va": "center_baseline"}
        if not self.on_ring:
            backing = {"boxstyle": "round,pad=0.1", "facecolor": "white", "linewidth": 0, "alpha": 0.8}
            return {"xytext": (0, away - 2), "ha": "center", "va": "bottom", "bbox": backing}
        place: dict[str, Any] = {"xytext": (away * x, away * y), "ha": "left" if x >= 0 else "right"}
        if len(self.points) > 20:  # level labels would collide at the top and the bottom
            slope = math.degrees(math.atan2(y, x)) + (180 if x < 0 else 0)
            return place | {"va": "center", "rotation": slope, "rotation_mode": "anchor"}
        if abs(x) < 0.1:
            return place | {"ha": "center", "va": "bottom" if y > 0 else "top"}
        return place | {"va": "center"}


def _ring(vertex_count: int, order: Indices | None) -> Points:
    """Points on the unit circle, clockwise from the top."""
    places = np.arange(vertex_count)
    if order is not None:
        places = np.array(list(dict.fromkeys([*order.tolist(), *places.tolist()]))).argsort()
    angles = 2 * np.pi * places / max(vertex_count, 1)
    return np.column_stack([np.sin(angles), np.cos(angles)])


def _projected(places: Points) -> Points:
    """Longitudes and latitudes on an equirectangular map, true to scale at their middle latitude.

    The map is cut in the widest gap between longitudes, so that stops astride the date line stay together.
    """
    if not len(places):
        return places
    lons, lats = places.T
    round_the_globe = np.sort(lons % 360)
    west = round_the_globe[np.diff(round_the_globe, prepend=round_the_globe[-1] - 360).argmax()]
    squeeze = max(np.cos(np.radians(lats.min() + lats.max()) / 2), 0.01)
    return np.column_stack([(lons % 360 - west) % 360 * squeeze, lats])


def _strokes(ends: Points) -> list[Points]:
    """The segments, gathered into few enough lines for matplotlib to be quick. NaN lifts the pen."""
    with_gaps = np.concatenate([ends, np.full((len(ends), 1, 2), np.nan)], axis=1)
    return [part.reshape(-1, 2) for part in np.array_split(with_gaps, min(len(ends), _MOST_STROKES))]


def _arrowheads(ends: Points, setback: float, length: float) -> list[Points]:
    """A triangle for each segment, with its tip just short of the segment's end."""
    along = ends[:, 1] - ends[:, 0]
    distance = np.linalg.norm(along, axis=1, keepdims=True)
    along /= np.where(distance > 0, distance, 1)
    tips = ends[:, 1] - setback * along
    bases, across = tips - length * along, 0.4 * length * along[:, ::-1] * (1, -1)
    return list(np.stack([tips, bases + across, bases - across], axis=1))


def plain_text(label: Hashable) -> str:
    text = "".join(letter if letter.isprintable() else " " for letter in str(label))
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"
