"""The report as one page that needs no other file and no network."""

import json
from importlib.resources import files
from typing import Any, NamedTuple

import jinja2

from islands.diagnosis import diagnose, explain_lateness
from islands.diagnosis.wording import MOST_LINES
from islands.model.changes import movement
from islands.model.result import Statistics
from islands.model.shop.spans import length
from islands.report.chart_data import ChartData
from islands.report.listings import lateness, totals, work
from islands.report.listings.listing import as_text
from islands.report.page.data import page_data
from islands.report.track import Track

SCRIPTS = (
    *("model.js", "lettering.js", "chart.js", "loads.js", "marks.js"),
    *("rows.js", "lists.js", "tables.js", "history.js", "tooltip.js"),
    *("choices.js", "pointer.js", "controls.js"),
)
MOST_VIOLATIONS, MOST_ROWS = 100, 5000


class Usage(NamedTuple):
    track: Track
    open: int
    busy: int
    setup: int
    taken: int
    fill: float | None


def render_page(chart: ChartData, statistics: Statistics | None) -> bytes:
    assets, verdict = files(__name__), chart.verdict
    late_jobs = len(chart.lateness.jobs)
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
        # More late jobs than get a line each are left to their table.
        lateness=explain_lateness(chart.instance, chart.schedule, late_jobs=late_jobs <= MOST_LINES)
        if is_late
        else [],
        bottlenecks=lateness.bottlenecks(chart),
        violations=violations[:MOST_VIOLATIONS],
        violation_count=len(violations),
        most_rows=MOST_ROWS,
        waits=work.near_waits(chart),
        changes=_changes(chart),
        teams=totals.teams(chart),
        down_times=totals.down_times(chart),
        marks=_marks_in_use(chart),
        usages=_usages(chart),
        statistics=statistics if statistics and (statistics.history or statistics.islands) else None,
        data=_embeddable(page_data(chart, statistics)),
        style=(assets / "page.css").read_text("utf-8"),
        script="\n".join((assets / name).read_text("utf-8") for name in SCRIPTS),
    )
    return page.encode("utf-8", errors="replace")


def _usages(chart: ChartData) -> list[Usage]:
    """Those for which the late jobs wait longest come first."""
    waits = {
        cause.name: length(spans)
        for cause, spans in chart.lateness.bottlenecks.items()
        if cause.kind == "machines"
    }
    tracks = chart.tracks
    if chart.lateness.jobs:
        tracks = sorted(tracks, key=lambda track: -waits.get(chart.centres[track.machine.id], 0))
    return [
        Usage(
            track,
            length(track.hours.open(chart.start, chart.end)),
            track.busy_time(),
            length(track.setups),
            track.taken_time(chart.start, chart.end),
            track.fill(),
        )
        for track in tracks
    ]


def _changes(chart: ChartData) -> dict[str, str]:
    """Counted as the command line counts them."""
    if chart.changes is None:
        return {}
    tally = chart.changes.tally(chart.instance)
    moved, others = (
        tally["machine"] + tally["team"] + tally["time"],
        [f"{tally[kind]:,} {kind}" for kind in ("added", "dropped") if tally[kind]],
    )
    count = ", ".join([f"{moved:,} moved", *others]) if others else f"{moved:,}"
    return {"count": count, "line": movement(chart.instance, chart.changes, len(chart.bars))}


def _marks_in_use(chart: ChartData) -> dict[str, bool]:
    """The legend names only these."""
    return {
        "paused": any(bar.pauses for bar in chart.bars),
        "past_closing": any(bar.past_closing for bar in chart.bars),
        "held": any(track.held for track in chart.tracks),
        "runs": any(track.shared_runs for track in chart.tracks),
        "loads": any(track.load for track in chart.tracks),
        "pinned": any(bar.pinned for bar in chart.bars),
    }


def _embeddable(data: dict[str, Any]) -> str:
    """JSON in which no name can close the script element or open a comment."""
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
