"""Pages, pictures and workbooks of a schedule. Their libraries are imported only when needed."""

from collections.abc import Sequence

from islands.model.errors import InputError
from islands.model.instance import Instance
from islands.model.result import Statistics
from islands.model.schedule import HasSchedule, Schedule, schedule_of
from islands.model.validation.collector import collector_paused
from islands.report.chart_data import ChartData

__all__ = ["chart_svg", "render"]


@collector_paused()
def render(
    ending: str,
    instance: Instance,
    schedule: Schedule,
    statistics: Statistics | None = None,
    *,
    previous: Schedule | None = None,
    warnings: Sequence[str] = (),
) -> bytes:
    """The content of a file that ends in .html, .xlsx, .png, .svg or .pdf."""
    kind = ending.lower().removeprefix(".")
    if kind not in ("html", "xlsx", "png", "svg", "pdf"):
        raise InputError(f"a report cannot end in '{ending}'; use .html, .xlsx, .png, .svg or .pdf")
    chart = ChartData(instance, schedule, previous, warnings)
    if kind == "html":
        from islands.report.page import render_page

        return render_page(chart, statistics)
    if kind == "xlsx":
        from islands.report.workbook import render_workbook

        return render_workbook(chart, schedule)
    from islands.report.picture import render_picture

    return render_picture(chart, kind)


def chart_svg(instance: Instance, schedule: Schedule | HasSchedule) -> str:
    """The chart as one `<svg>` element that needs no script, for a notebook."""
    picture = render(".svg", instance, schedule_of(schedule)).decode()
    return picture[picture.index("<svg") :]
