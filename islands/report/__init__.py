"""Pictures and pages of a schedule. matplotlib and jinja2 are imported only when they are needed."""

from typing import TYPE_CHECKING, Literal

from islands.model.errors import InputError
from islands.model.instance import Instance
from islands.model.result import Statistics
from islands.model.schedule import Schedule
from islands.model.validation import validate
from islands.model.validation.collector import collector_paused
from islands.report.chart_data import ChartData

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["chart_svg", "plot", "render"]


@collector_paused()
def render(
    ending: str, instance: Instance, schedule: Schedule, statistics: Statistics | None = None
) -> bytes:
    """The content of a file that ends in .html, .png, .svg or .pdf."""
    kind = ending.lower().removeprefix(".")
    if kind == "html":
        from islands.report.page import render_page

        return render_page(ChartData(instance, schedule), statistics)
    if kind in ("png", "svg", "pdf"):
        from islands.report.picture import render_picture

        return render_picture(ChartData(instance, schedule), kind)
    raise InputError(f"a report cannot end in '{ending}'; use .html, .png, .svg or .pdf")


def chart_svg(instance: Instance, schedule: Schedule) -> str:
    """The chart as one `<svg>` element that needs no script, for a notebook."""
    picture = render(".svg", instance, schedule).decode()
    return picture[picture.index("<svg") :]


def plot(
    instance: Instance,
    schedule: Schedule,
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
    validate(instance)
    if not isinstance(schedule, Schedule):
        raise InputError(
            f"plot needs a Schedule, such as a result's `.schedule`, not a {type(schedule).__name__}"
        )
    chart = ChartData(instance, schedule)
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=figure_size(chart, by), layout="constrained")
    Gantt(ax, chart, by).draw()
    return ax
