"""What a Gantt chart shows beside its bars: hours, teams, waits, pins, and the line at now."""

from collections.abc import Sequence
from itertools import pairwise

from matplotlib.patches import Patch

from islands.model.shop.spans import clipped
from islands.report.bar import Bar
from islands.report.chart_data import ChartData
from islands.report.layers import Box, Layers

CLOSED = {"facecolor": "#e4e6ea", "edgecolor": "none"}
DOWN = {"facecolor": "none", "edgecolor": "#555b66", "hatch": "////", "linewidth": 0}
PAUSED = {"facecolor": "#ffffffcc", "edgecolor": "#8b919c", "linestyle": ":", "linewidth": 0.5}
HELD = {"facecolor": "#f3e9d2", "edgecolor": "#8a5a14", "hatch": "....", "linewidth": 0.4}
PAST_CLOSING = {"facecolor": "none", "edgecolor": "#d0021b70", "hatch": "xxx", "linewidth": 0.6}
ON_SHIFT = {"facecolor": "#dcebf7", "edgecolor": "#8fb0cc", "linewidth": 0.5}
TOO_MANY = {"facecolor": "#d0021b", "edgecolor": "none"}
PAST = {"facecolor": "#b9bdc5", "edgecolor": "none", "alpha": 0.45}
NEAR_WAIT = {"marker": "v", "markersize": 5, "color": "#f08c00", "markeredgecolor": "#14181f", "mew": 0.3}
LONG_WAIT = {**NEAR_WAIT, "color": "#d0021b"}
PINNED = {"marker": "o", "markersize": 3.5, "color": "#14181f", "markeredgecolor": "white", "mew": 0.4}
NOW = "#0a58ca"

TEAM_LINE, MARGIN = 0.13, 0.1  # in rows

Rows = Sequence[tuple[float, float]]


def draw_hours(layers: Layers, chart: ChartData, rows: Rows) -> None:
    """`rows` are the machines' and then the teams'."""
    closed, down = [], []
    every = [track.hours for track in chart.tracks] + [crew.hours for crew in chart.crews]
    for hours, row in zip(every, rows, strict=True):
        closed += [Box(*span, *row) for span in hours.closed(layers.start, layers.end)]
        down += [Box(*span, *row) for span in clipped(hours.down, layers.start, layers.end)]
    layers.add_keyed(closed, "closed", CLOSED, zorder=0.2)
    layers.add_keyed(down, "down", DOWN, zorder=0.8)


def draw_teams(layers: Layers, chart: ChartData, rows: Rows) -> None:
    """People at work, in their team's colour, over people on shift."""
    on_shift, at_work, colours, too_many = [], [], [], []
    for crew, colour, (top, bottom) in zip(chart.crews, chart.team_colours, rows, strict=True):
        size, floor = crew.team.size, bottom - MARGIN
        scale = (floor - top - MARGIN) / max(size, crew.most_at_work)
        full = floor - size * scale
        on_shift += [Box(*span, full, floor) for span in crew.hours.open(layers.start, layers.end)]
        for (start, people), (end, _) in pairwise(crew.at_work):
            if people and end > layers.start and start < layers.end:
                at_work.append(Box(start, end, floor - people * scale, floor))
                colours.append(colour)
        too_many += [
            Box(start, end, floor - people * scale, floor - present * scale)
            for start, end, people, present in crew.shortages(chart.now)
        ]
    layers.add_keyed(on_shift, "people on shift", ON_SHIFT, zorder=1.6)
    if at_work:
        layers.add(at_work, "people at work", facecolor=colours, linewidth=0, antialiased=False, zorder=2)
        layers.key.append((Patch(facecolor=colours[0]), "people at work"))
    layers.add_keyed(too_many, "more than are on shift", TOO_MANY, zorder=3)


def draw_on_bars(layers: Layers, chart: ChartData, shown: list[tuple[Bar, Box]]) -> None:
    attended, colours, team_colours = [], [], chart.team_colours
    for bar, box in shown if chart.crews and chart.tells_teams_apart else ():
        if bar.team is not None:
            top = box.bottom - min(TEAM_LINE, (box.bottom - box.top) / 3)
            attended.append(Box(bar.start, bar.attended_until, top, box.bottom))
            colours.append(team_colours[bar.team])
    if attended:
        layers.add(attended, "attended", facecolor=colours, linewidth=0, zorder=3.2)
    pauses = [Box(*span, box.top, box.bottom) for bar, box in shown for span in bar.pauses]
    layers.add_keyed(pauses, "paused", PAUSED, zorder=3.5)
    held = [Box(bar.end, bar.leaves, box.top, box.bottom) for bar, box in shown if bar.held_until is not None]
    layers.add_keyed(held, "held by its lot", HELD, zorder=1.9)
    over = [Box(*bar.past_closing, box.top, box.bottom) for bar, box in shown if bar.past_closing]
    layers.add_keyed(over, "past closing time", PAST_CLOSING, zorder=4)
    waits = [(bar.wait_left or 0, box) for bar, box in shown if bar.waits_near_limit(chart.now)]
    layers.add_marks(
        [(box.start, box.top) for left, box in waits if left >= 0], "wait near its limit", NEAR_WAIT
    )
    layers.add_marks([(box.start, box.top) for left, box in waits if left < 0], "waits too long", LONG_WAIT)
    pins = [(box.start, (box.top + box.bottom) / 2) for bar, box in shown if bar.pinned]
    layers.add_marks(pins, "pinned", PINNED)


def draw_now(layers: Layers, chart: ChartData, height: float) -> None:
    if chart.now <= max(0, layers.start):
        return
    layers.add_keyed([Box(layers.start, min(chart.now, layers.end), 0, height)], "past", PAST, zorder=5)
    if chart.now <= layers.end:
        line = layers.ax.axvline(chart.now, color=NOW, linewidth=1.4, zorder=8, gid="now")
        layers.key.append((line, f"now, {chart.clock.instant(chart.now)}"))
