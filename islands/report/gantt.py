"""A Gantt chart on matplotlib axes."""

from collections.abc import Iterator
from itertools import accumulate, pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from islands.report import gantt_marks
from islands.report.bar import Bar
from islands.report.chart_data import ChartData
from islands.report.layers import Box, Layers
from islands.report.lettering import SMALLEST_POINTS, caption, literal_style, shortened
from islands.report.time_axis import label_time_axis, size_in_points

SETUP = {"facecolor": "#555b66", "edgecolor": "none"}
LOAD = {"facecolor": "#5b84ad", "edgecolor": "none"}
SHARED_RUN = {"facecolor": "none", "edgecolor": "#14181f", "linewidth": 1.0}
LATE = {"facecolor": "none", "edgecolor": "#d0021b", "linewidth": 1.2}
DUE = {"marker": "D", "markersize": 4, "color": "#d0021b"}
RELEASE = {"marker": ">", "markersize": 4, "color": "#555b66"}

# Heights are in rows: a bench's row is 1 high.
PADDING, LANE, LOAD_STRIP, MOST_LANES = 0.1, 0.45, 0.5, 8
TEAM_ROW = 1.5
MOST_LABELS = 4000


def row_heights(chart: ChartData, by: str) -> list[float]:
    """By machine, the teams' rows follow the machines'."""
    if by == "job":
        return [max(1, LANE * min(line.lots, MOST_LANES)) for line in chart.jobs]
    return [
        max(1, LANE * min(track.lanes, MOST_LANES)) + LOAD_STRIP * (track.machine.kind == "shared")
        for track in chart.tracks
    ] + [TEAM_ROW if crew.team.size > 1 else 1 for crew in chart.crews]


class Gantt:
    """Draws the part of a plan between two times, by default all of it."""

    def __init__(self, ax: Axes, chart: ChartData, by: str, span: tuple[int, int] | None = None) -> None:
        self.ax, self.chart, self.by = ax, chart, by
        start, end = span or (chart.start, chart.end)
        margin = (end - start) // 100 + 1
        self.start, self.end = start - margin, end + margin
        self.tops = [0.0, *accumulate(row_heights(chart, by))]
        instance = chart.instance
        names = [each.id for things in (instance.jobs, instance.machines, instance.teams) for each in things]
        self.style = literal_style([instance.name, *chart.legend, *names])
        self.layers = Layers(ax, self.start, self.end, self.style)
        self.layers.key += [(Patch(facecolor=colour), name) for name, colour in chart.legend.items()]

    def draw(self) -> None:
        bars = [bar for bar in self.chart.bars if bar.leaves >= self.start and bar.start <= self.end]
        boxes = [self._box(bar) for bar in bars]
        colours = [self.chart.colours[bar.family] for bar in bars]
        edge = self.layers.edge(boxes)
        edges = [0 if self._is_one_with_its_run(bar) else edge for bar in bars]
        self.layers.add(
            boxes, "operations", facecolor=colours, edgecolor="#39404d", linewidth=edges or 0, zorder=2
        )
        if self.by == "machine":
            self._draw_machines()
            rows = list(pairwise(self.tops))
            gantt_marks.draw_hours(self.layers, self.chart, rows)
            gantt_marks.draw_teams(self.layers, self.chart, rows[len(self.chart.tracks) :])
        else:
            self._draw_jobs()
        dues = (self.chart.jobs[bar.job].due for bar in bars)
        late = [box for box, due in zip(boxes, dues, strict=True) if due is not None and box.end > due]
        self.layers.add_keyed(late, "after its due time", LATE, zorder=4)
        gantt_marks.draw_on_bars(self.layers, self.chart, list(zip(bars, boxes, strict=True)))
        gantt_marks.draw_now(self.layers, self.chart, self.tops[-1])
        self._frame()
        self._label(bars, boxes)

    def _is_one_with_its_run(self, bar: Bar) -> bool:
        """Lots of one job in one run are told apart by a count, not by lines through their caption."""
        machine = self.chart.instance.machines[bar.machine]
        return self.by == "machine" and machine.kind == "batch" and not machine.mix and bar.lanes > 1

    def _box(self, bar: Bar) -> Box:
        if self.by == "job":
            row, lane, lanes = bar.job, bar.lot - 1, self.chart.jobs[bar.job].lots
        else:
            row, lane, lanes = bar.machine, bar.lane, bar.lanes
        top, bottom = self.tops[row] + PADDING, self.tops[row + 1] - PADDING
        if self.by == "machine" and self.chart.tracks[row].machine.kind == "shared":
            bottom -= LOAD_STRIP
        height = (bottom - top) / lanes
        return Box(bar.start, bar.end, top + lane * height, top + (lane + 1) * height)

    def _draw_machines(self) -> None:
        setups, runs, loads = [], [], []
        for track, (top, bottom) in zip(self.chart.tracks, pairwise(self.tops), strict=False):
            setups += [Box(*span, top + 0.35, bottom - 0.35) for span in track.setups]
            runs += [
                Box(run[0].start, run[0].end, top + PADDING, bottom - PADDING) for run in track.shared_runs
            ]
            scale = (LOAD_STRIP - PADDING) / (track.machine.capacity or 1)
            floor = bottom - PADDING
            loads += [
                Box(at, to, floor - load * scale, floor)
                for (at, load), (to, _) in pairwise(track.load)
                if load
            ]
        self.layers.add_keyed(setups, "setup", SETUP, zorder=1.8)
        edge = 2.5 * self.layers.edge(runs)
        self.layers.add_keyed(runs, "shared run", {**SHARED_RUN, "linewidth": edge}, zorder=3)
        self.layers.add_keyed(loads, "cell load", LOAD, zorder=2)

    def _draw_jobs(self) -> None:
        middles = [(top + bottom) / 2 for top, bottom in pairwise(self.tops)]
        releases = [line.release for line in self.chart.jobs]
        dues = [np.nan if line.due is None else line.due for line in self.chart.jobs]
        for times, name, look in ((releases, "release", RELEASE), (dues, "due", DUE)):
            self.layers.add_marks(list(zip(times, middles, strict=True)), name, look)

    def _frame(self) -> None:
        ax, instance = self.ax, self.chart.instance
        ax.set_xlim(self.start, self.end)
        ax.set_ylim(self.tops[-1], 0)
        label_time_axis(ax, self.chart.clock)
        ax.grid(axis="x", color="#c9cdd4", linewidth=0.4)
        ax.set_axisbelow(True)
        names = [each.id for each in (instance.jobs if self.by == "job" else instance.machines)]
        if self.by == "machine":
            names += [team.id if team.size == 1 else f"{team.id} ({team.size})" for team in instance.teams]
        row_points = size_in_points(ax)[1] / self.tops[-1]
        stride = int(SMALLEST_POINTS / row_points) + 1
        middles = [(top + bottom) / 2 for top, bottom in pairwise(self.tops)]
        labels = [shortened(name, 28) for name in names[::stride]]
        ax.set_yticks(middles[::stride], labels, fontsize=min(9, 0.9 * row_points * stride), **self.style)
        ax.tick_params(axis="y", length=0)
        ax.tick_params(axis="x", labelsize=8)
        if stride == 1:
            ax.hlines(self.tops[1:-1], self.start, self.end, color="#d7dae0", linewidth=0.4, zorder=0.6)
        self.layers.legend()

    def _captions(self, bars: list[Bar], boxes: list[Box]) -> Iterator[tuple[str, Box]]:
        instance = self.chart.instance
        for bar, box in zip(bars, boxes, strict=True):
            if self.by == "job":
                yield instance.machines[bar.machine].id, box
            elif not self._is_one_with_its_run(bar):
                yield instance.jobs[bar.job].id, box
            elif bar.lane == 0:
                whole_run = box._replace(bottom=box.top + bar.lanes * (box.bottom - box.top))
                yield f"{instance.jobs[bar.job].id} ×{bar.lanes}", whole_run

    def _label(self, bars: list[Bar], boxes: list[Box]) -> None:
        width, height = size_in_points(self.ax)
        across, down = width / (self.end - self.start), height / self.tops[-1]
        labels = []
        for name, box in self._captions(bars, boxes):
            start, end = max(box.start, self.start), min(box.end, self.end)
            text, size = caption(name, (end - start) * across, (box.bottom - box.top) * down)
            if text:
                labels.append(((start + end) / 2, (box.top + box.bottom) / 2, text, size))
        look = {"ha": "center", "va": "center", "color": "#14181f", "clip_on": True, **self.style}
        for x, y, text, size in labels if len(labels) <= MOST_LABELS else []:
            self.ax.text(x, y, text, fontsize=size, zorder=6, in_layout=False, **look)
