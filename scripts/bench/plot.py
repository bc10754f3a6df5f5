"""Value against time: a panel for each instance, and a line for each run."""

import math
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .records import Record
from .summary import grouped

COLUMNS = 4
# First schedules are far above the final ones, and would flatten the part that is worth seeing.
HEADROOM = 0.1


def plot_progress(records: list[Record], path: Path) -> None:
    instances = grouped(records, lambda record: record.instance)
    solvers = grouped(records, lambda record: record.solver)
    colours = {solver: f"C{index}" for index, solver in enumerate(solvers)}
    columns = min(COLUMNS, len(instances))
    rows = math.ceil(len(instances) / columns)
    figure = Figure(figsize=(max(7, 4 * columns), 3 * rows + 0.6), layout="constrained")
    for place, (name, runs) in enumerate(instances.items(), start=1):
        axes = figure.add_subplot(rows, columns, place, title=name, xlabel="seconds")
        _draw(axes, runs, colours)
    handles = [Line2D([], [], color=colour, label=solver) for solver, colour in colours.items()]
    if any(record.target is not None for record in records):
        handles.append(Line2D([], [], color="grey", linestyle=":", label="target"))
    figure.legend(handles=handles, loc="outside upper center", ncols=len(handles))
    figure.supylabel(records[0].suite)
    figure.savefig(path, dpi=100)


def _draw(axes: Axes, runs: list[Record], colours: dict[str, str]) -> None:
    finals = []
    for run in runs:
        if run.value is not None:
            seconds, values = zip(*run.progress, (run.seconds, run.value), strict=True)
            axes.step(seconds, values, where="post", color=colours[run.solver], marker=".", markevery=[-1])
            finals.append(run.value)
    if (target := runs[0].target) is not None:
        axes.axhline(target, color="grey", linestyle=":")
        finals.append(target)
    if finals:
        margin = max(1, HEADROOM * min(finals))
        axes.set_ylim(min(finals) - margin / 5, max(finals) + margin)
    axes.set_xlim(left=0)
