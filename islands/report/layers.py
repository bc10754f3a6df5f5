"""Boxes of one look on matplotlib axes, and the legend that names them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from islands.report.lettering import MEAN_LETTER_WIDTH, shortened
from islands.report.time_axis import size_in_points

MOST_VECTOR_BOXES = 50_000


class Box(NamedTuple):
    start: float
    end: float
    top: float
    bottom: float


class Layers:
    """Of the time between `start` and `end`. `style` is for users' text."""

    def __init__(self, ax: Axes, start: int, end: int, style: dict[str, Any]) -> None:
        self.ax, self.start, self.end, self.style = ax, start, end, style
        self.key: list[tuple[Artist, str]] = []

    def edge(self, boxes: list[Box]) -> float:
        """Outlines would blacken bars that are only a hair wide."""
        mean = sum(box.end - box.start for box in boxes) / max(1, len(boxes))
        return min(0.4, 0.04 * mean * size_in_points(self.ax)[0] / (self.end - self.start))

    def add(self, boxes: Sequence[Box], name: str, **look: Any) -> None:
        sides = np.array(boxes, dtype=float).reshape(-1, 4)
        if crowded := len(boxes) > MOST_VECTOR_BOXES:
            # Of boxes that fall on the same dots, one is enough.
            dots = (sides[:, :2] - self.start) * (self.ax.bbox.width / (self.end - self.start))
            _, kept = np.unique(np.column_stack((dots.round(), sides[:, 2:])), axis=0, return_index=True)
            sides = sides[kept]
            look = {
                key: [each[i] for i in kept] if isinstance(each, list) else each for key, each in look.items()
            }
        corners = sides[:, [[0, 2], [1, 2], [1, 3], [0, 3]]]
        collection = PolyCollection(corners, gid=name, rasterized=crowded, **look)  # type: ignore[arg-type]
        self.ax.add_collection(collection, autolim=False)

    def add_keyed(self, boxes: Sequence[Box], name: str, look: dict[str, Any], zorder: float) -> None:
        if seen := [box for box in boxes if box.end > self.start and box.start < self.end]:
            self.add(seen, name, zorder=zorder, **{"linewidth": 0, **look})
            self.key.append((Patch(**look), name))

    def add_marks(self, points: Sequence[tuple[float, float]], name: str, look: dict[str, Any]) -> None:
        if points:
            times, heights = zip(*points, strict=True)
            marks = Line2D(times, heights, gid=name, zorder=7, linestyle="none", **look)
            self.ax.add_line(marks)
            self.key.append((marks, name))

    def legend(self) -> None:
        if not self.key:
            return
        names = [shortened(name, 24) for _, name in self.key]
        entry_points = 8 * (4 + MEAN_LETTER_WIDTH * sum(map(len, names)) / len(names))
        legend = self.ax.legend(
            [artist for artist, _ in self.key],
            ["x"] * len(names),
            loc="upper center",
            bbox_to_anchor=(0.5, -30 / size_in_points(self.ax)[1]),
            ncols=max(1, int(size_in_points(self.ax)[0] / entry_points)),
            fontsize=8,
            frameon=False,
            handlelength=1.4,
            columnspacing=1.2,
        )
        # Set afterwards, since a legend would drop a name that begins with an underscore.
        for text, name in zip(legend.get_texts(), names, strict=True):
            text.set(text=name, **self.style)
