"""Each job, machine and team in one row, the head count through the day, and down times."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise
from operator import itemgetter

from islands.model.clock import SECONDS_IN
from islands.model.shop.spans import clipped, length
from islands.report.bar import Bar
from islands.report.chart_data import ChartData
from islands.report.crew import Crew
from islands.report.listings.listing import Duration, Instant, Listing, Row, instant

MINUTE, HOUR, DAY = 60, 3600, 86400
PERIODS = (1, MINUTE, 5 * MINUTE, 15 * MINUTE, 30 * MINUTE)
FEW_PERIODS, MOST_STAFFING_ROWS = 48, 10_000


def jobs(chart: ChartData) -> Listing:
    header = ("job", "quantity", "lots", "release", "due", "first start", "completion", "late by")
    labels = list(dict.fromkeys(name for job in chart.instance.jobs for name in job.labels))
    rows: list[Row] = []
    for line in chart.jobs:
        late = 0 if line.due is None or line.completion is None else line.completion - line.due
        times = Instant(line.release), instant(line.due), *_extent(line.bars)
        rows.append([line.job.id, line.job.quantity, line.lots, *times, Duration(late) if late > 0 else None])
        rows[-1] += map(line.job.labels.get, labels)
    return Listing("jobs", (*header, *labels), rows)


def machines(chart: ChartData) -> Listing:
    header = ("machine", "kind", "operations", "first start", "last end", "busy", "setups")
    rows: list[Row] = [
        [
            track.machine.id,
            track.machine.kind,
            len(track.bars),
            *_extent(track.bars),
            Duration(track.busy_time()),
            Duration(length(track.setups)) if track.setups else None,
        ]
        for track in chart.tracks
    ]
    return Listing("machines", header, rows).without_empty("setups")


def teams(chart: ChartData) -> Listing:
    """Times are summed over people, between the plan's first start and its last end."""
    header = ("team", "size", "operations", "most at once", "on shift", "at work", "share at work (%)")
    rows: list[Row] = []
    for crew in chart.crews:
        paid = crew.shift_time(chart.start, chart.end)
        times = Duration(paid), Duration(crew.work_time), round(100 * crew.work_time / paid) if paid else None
        rows.append([crew.team.id, crew.team.size, crew.operations, crew.most_at_work, *times])
    return Listing("teams", header, rows)


def staffing(chart: ChartData) -> Listing:
    header = ("team", "from", "to", "on shift", "most at work", "fewest at work")
    edges = _period_edges(chart)
    return Listing("staffing", header, [row for crew in chart.crews for row in _head_counts(crew, edges)])


def down_times(chart: ChartData) -> Listing:
    """Those that fall between the plan's first start and its last end."""
    owners = [(track.machine.id, track.hours) for track in chart.tracks]
    owners += [(crew.team.id, crew.hours) for crew in chart.crews]
    rows: list[Row] = [
        [name, Instant(start), Instant(end)]
        for name, hours in owners
        for start, end in hours.down
        if start < chart.end and end > chart.start
    ]
    return Listing("down times", ("machine or team", "from", "to"), rows)


def _extent(bars: list[Bar]) -> tuple[Instant | None, Instant | None]:
    return (Instant(bars[0].start), Instant(max(bar.end for bar in bars))) if bars else (None, None)


def _period_edges(chart: ChartData) -> list[int]:
    """Round clock times: hours, or less in a short plan, or whole days in a very long one."""
    tick, origin = SECONDS_IN[chart.clock.unit], chart.clock.origin
    seconds = (chart.end - chart.start) * tick
    period = next((each for each in PERIODS if each >= tick and seconds <= FEW_PERIODS * each), HOUR)
    room = max(FEW_PERIODS, MOST_STAFFING_ROWS // max(1, len(chart.crews)))
    if seconds > room * period:
        period = DAY * -(-seconds // (room * DAY))
    offset = 0 if origin is None else (origin.hour * HOUR + origin.minute * MINUTE + origin.second) // tick
    step = period // tick
    return list(range(chart.start - (chart.start + offset) % step, chart.end + step, step))


def _head_counts(crew: Crew, edges: list[int]) -> Iterator[Row]:
    """A period is cut where a shift begins or ends, and left out if nobody is there or needed."""
    shifts = crew.hours.open(edges[0], edges[-1])
    for start, end in pairwise(sorted({*edges, *(edge for shift in shifts for edge in shift)})):
        first, last = (bisect_right(crew.at_work, time, key=itemgetter(0)) for time in (start, end - 1))
        counts = [people for _, people in crew.at_work[max(0, first - 1) : last]] + [0] * (first == 0)
        present = crew.team.size if clipped(shifts, start, end) else 0
        if present or max(counts):
            yield [crew.team.id, Instant(start), Instant(end), present, max(counts), min(counts)]
