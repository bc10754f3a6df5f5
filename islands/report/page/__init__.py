"""The report as one page that needs no other file and no network."""

import json
from importlib.resources import files
from typing import Any, NamedTuple

import jinja2

from islands.diagnosis import diagnose, explain_lateness
from islands.model.result import Statistics
from islands.report.chart_data import ChartData
from islands.report.page.data import page_data
from islands.report.track import Track

SCRIPTS = ("model.js", "lettering.js", "chart.js", "lists.js", "history.js", "controls.js")
MOST_VIOLATIONS = 100


class Usage(NamedTuple):
    track: Track
    open: int
    busy: int
    setup: int
    fill: float | None


def render_page(chart: ChartData, statistics: Statistics | None) -> bytes:
    assets, verdict = files(__name__), chart.verdict
    late_jobs = sum(line.is_late for line in chart.jobs)
    is_late = verdict.only_late and (late_jobs or verdict.overrun)
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    environment.filters["grouped"] = "{:,}".format
    page = environment.from_string((assets / "page.html").read_text("utf-8")).render(
        chart=chart,
        late_jobs=late_jobs,
        diagnosis=diagnose(chart.instance, verdict.objective),
        lateness=explain_lateness(chart.instance, chart.schedule) if is_late else [],
        violations=[] if verdict.only_late else verdict.violations[:MOST_VIOLATIONS],
        usages=[_usage(track, chart) for track in chart.tracks],
        statistics=statistics if statistics and (statistics.history or statistics.islands) else None,
        data=_embeddable(page_data(chart, statistics)),
        style=(assets / "page.css").read_text("utf-8"),
        script="\n".join((assets / name).read_text("utf-8") for name in SCRIPTS),
    )
    return page.encode("utf-8", errors="replace")


def _usage(track: Track, chart: ChartData) -> Usage:
    closed = sum(end - start for start, end in track.hours.closed(chart.start, chart.end))
    setup = sum(end - start for start, end in track.setups)
    return Usage(track, chart.end - chart.start - closed, track.busy_time(), setup, track.fill())


def _embeddable(data: dict[str, Any]) -> str:
    """JSON in which no name can close the script element or open a comment."""
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
