"""The report as one page that needs no other file and no network."""

import json
from importlib.resources import files
from typing import Any, NamedTuple

import jinja2

from islands.diagnosis import diagnose, explain_lateness
from islands.model.result import Statistics
from islands.model.shop.spans import length
from islands.report.chart_data import ChartData
from islands.report.listings import changes, totals, work
from islands.report.listings.listing import Listing, as_text
from islands.report.page.data import page_data
from islands.report.track import Track

SCRIPTS = (
    *("model.js", "lettering.js", "chart.js", "loads.js", "marks.js"),
    *("lists.js", "history.js", "tooltip.js", "controls.js"),
)
MOST_VIOLATIONS, MOST_ROWS = 100, 5000


class Usage(NamedTuple):
    track: Track
    open: int
    busy: int
    setup: int
    fill: float | None


def render_page(chart: ChartData, statistics: Statistics | None) -> bytes:
    assets, verdict = files(__name__), chart.verdict
    late_jobs = sum(line.is_late for line in chart.jobs)
    is_late = verdict.only_late and (late_jobs or verdict.overrun or verdict.delay)
    # Lateness has an explanation of its own.
    violations = [each for each in verdict.violations if each.rule != "due" or not verdict.only_late]
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    environment.filters["grouped"] = "{:,}".format
    environment.filters["as_text"] = lambda listing: as_text(
        listing.rows[:MOST_ROWS], chart.clock, chart.start if chart.only_day else None
    )
    page = environment.from_string((assets / "page.html").read_text("utf-8")).render(
        chart=chart,
        late_jobs=late_jobs,
        diagnosis=diagnose(chart.instance, verdict.objective),
        lateness=explain_lateness(chart.instance, chart.schedule) if is_late else [],
        violations=violations[:MOST_VIOLATIONS],
        violation_count=len(violations),
        most_rows=MOST_ROWS,
        waits=work.near_waits(chart),
        changes=_changes(chart),
        teams=totals.teams(chart),
        down_times=totals.down_times(chart),
        marks=_marks_in_use(chart),
        usages=[_usage(track, chart) for track in chart.tracks],
        statistics=statistics if statistics and (statistics.history or statistics.islands) else None,
        data=_embeddable(page_data(chart, statistics)),
        style=(assets / "page.css").read_text("utf-8"),
        script="\n".join((assets / name).read_text("utf-8") for name in SCRIPTS),
    )
    return page.encode("utf-8", errors="replace")


def _usage(track: Track, chart: ChartData) -> Usage:
    open_time = length(track.hours.open(chart.start, chart.end))
    return Usage(track, open_time, track.busy_time(), length(track.setups), track.fill())


def _changes(chart: ChartData) -> list[Listing]:
    if chart.changes is None:
        return []
    by_team = [changes.changes_by("team", chart, chart.changes)] if chart.crews else []
    return [changes.later_jobs(chart.changes), changes.changes_by("machine", chart, chart.changes), *by_team]


def _marks_in_use(chart: ChartData) -> dict[str, bool]:
    """The legend names only these."""
    return {
        "paused": any(bar.pauses for bar in chart.bars),
        "past_closing": any(bar.past_closing for bar in chart.bars),
        "pinned": any(bar.pinned for bar in chart.bars),
    }


def _embeddable(data: dict[str, Any]) -> str:
    """JSON in which no name can close the script element or open a comment."""
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
