"""`plot`, for Python programs."""

from typing import TYPE_CHECKING, Literal

from islands.api.plain_schedule import plain_schedule
from islands.model.errors import InputError
from islands.model.instance import Instance
from islands.model.schedule import HasSchedule, Schedule
from islands.model.validation import validate
from islands.report.chart_data import ChartData

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot(
    instance: Instance,
    schedule: Schedule | HasSchedule,
    ax: "Axes | None" = None,
    *,
    by: Literal["machine", "job"] = "machine",
) -> "Axes":
    """Draw a Gantt chart on `ax`, or on a new pyplot figure, and return the axes.

    The x axis counts the instance's time units, and is labelled in clock times if it has an origin.
    """
    from islands.report.gantt import Gantt
    from islands.report.picture import figure_size

    if by not in ("machine", "job"):
        raise InputError(f"by must be 'machine' or 'job', not {by!r}")
    instance = validate(instance)
    chart = ChartData(instance, plain_schedule(schedule))
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=figure_size(chart, by), layout="constrained")
    Gantt(ax, chart, by).draw()
    return ax
