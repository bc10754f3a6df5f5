"""Pictures and pages of a schedule. matplotlib and jinja2 are imported only when they are needed."""

from typing import TYPE_CHECKING, Literal

from decode.instance import Instance
from islands.errors import InputError
from islands.report.plan import Plan
from islands.result import Statistics
from islands.schedule import Schedule
from islands.validation import validate
from islands.validation.collector import collector_paused

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["plot", "render"]


@collector_paused()
def render(
    ending: str, instance: Instance, schedule: Schedule, statistics: Statistics | None = None
) -> bytes:
    """The content of a file that ends in .html, .png, .svg or .pdf."""
    kind = ending.lower().removeprefix(".")
    if kind == "html":
        from islands.report.page import render_page

        return render_page(Plan(instance, schedule), statistics)
    if kind in ("png", "svg", "pdf"):
        from islands.report.picture import render_picture

        return render_picture(Plan(instance, schedule), kind)
    raise InputError(f"a report cannot end in '{ending}'; use .html, .png, .svg or .pdf")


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
    plan = Plan(instance, schedule)
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=figure_size(plan, by), layout="constrained")
    Gantt(ax, plan, by).draw()
    return ax
