"""The late jobs with what each waited for most, and the bottlenecks week by week."""

from collections import Counter
from collections.abc import Sequence

from islands.diagnosis.waiting import Cause, longest
from islands.model.clock import SECONDS_IN, day_name
from islands.model.shop.spans import Span, length
from islands.report.chart_data import ChartData
from islands.report.lateness import cause_name
from islands.report.listings.listing import Instant, Listing, LongDuration, Row, instant

_DAY = 86_400
_MOST_PERIODS = 30


def late_jobs(chart: ChartData) -> Listing:
    late = chart.lateness
    labels = list(dict.fromkeys(name for line in late.jobs for name in line.job.labels))
    rows: list[Row] = []
    for line in late.jobs:
        found = longest(late.waits[line.job.id]) if late.is_traced else None
        why: Row = (
            [cause_name(found[0]), _hours(chart, found[1])]
            if found
            else ["nothing" if late.is_traced else None, None]
        )
        times = instant(line.due), Instant(line.completion or 0), LongDuration(line.late_by)
        rows.append([line.job.id, *times, *map(line.job.labels.get, labels), *why])
    header = (
        "job",
        "due",
        "completion",
        "late by",
        *labels,
        "waited most for",
        f"waited there ({_unit(chart)})",
    )
    return Listing("late jobs", header, rows)


def bottlenecks(chart: ChartData) -> Listing:
    """Where the late jobs wait in open hours, or all jobs if none is late."""
    late = chart.lateness
    total = sum(map(length, late.bottlenecks.values()))
    worst = Counter(found[0] for found in map(longest, late.waits.values()) if found)
    names, first, step = _weeks(chart)
    rows: list[Row] = []
    for cause, spans in late.bottlenecks.items():
        share = round(100 * length(spans) / total)
        rows.append(
            [cause_name(cause), _hours(chart, length(spans)), share, worst[cause], _in_use(chart, cause)]
        )
        rows[-1] += [
            _hours(chart, time) if time else None for time in _by_period(spans, first, step, len(names))
        ]
    header = (
        "where",
        f"waiting ({_unit(chart)})",
        "share (%)",
        "jobs that wait most here",
        "in use (%)",
        *names,
    )
    return Listing("bottlenecks", header, rows).without_empty("in use (%)", *names)


def _unit(chart: ChartData) -> str:
    return "h" if chart.clock.origin else chart.clock.unit


def _hours(chart: ChartData, time: int) -> float:
    if chart.clock.origin is None:
        return time
    hours = time * SECONDS_IN[chart.clock.unit] / 3600
    return round(hours) if hours >= 100 else round(hours, 1)


def _in_use(chart: ChartData, cause: Cause) -> int | None:
    """The share of its open time, setups included."""
    span = chart.start, chart.end
    if cause.kind == "machines":
        tracks = [track for track in chart.tracks if chart.centres[track.machine.id] == cause.name]
        used, there = (
            sum(track.taken_time(*span) for track in tracks),
            sum(length(track.hours.open(*span)) for track in tracks),
        )
    else:
        crews = [crew for crew in chart.crews if (cause.kind, cause.name) == ("team", crew.team.id)]
        used, there = sum(crew.work_time for crew in crews), sum(crew.shift_time(*span) for crew in crews)
    return round(100 * used / there) if there else None


def _weeks(chart: ChartData) -> tuple[list[str], int, int]:
    """Their names, when the first begins, and their length. A long plan has several weeks to a column."""
    clock, tick = chart.clock, SECONDS_IN[chart.clock.unit]
    start, week = clock.moment(chart.start), 7 * _DAY // tick
    first = chart.start // week * week
    if start:
        first = (
            chart.start
            - (start.weekday() * _DAY + start.hour * 3600 + start.minute * 60 + start.second) // tick
        )
    step = week * -((first - chart.end) // (week * _MOST_PERIODS))
    starts = range(first, chart.end, step)
    moments = [clock.moment(time) for time in starts]
    names = [
        f"from {day_name(moment)[4:]}" if moment else f"from {time:,}"
        for time, moment in zip(starts, moments, strict=True)
    ]
    return (names if len(set(names)) == len(names) > 1 else []), first, step


def _by_period(spans: Sequence[Span], first: int, step: int, count: int) -> list[int]:
    sums = [0] * count
    for start, end in spans if count else ():
        while start < end:
            period = min(max(0, (start - first) // step), count - 1)
            until = end if period == count - 1 else min(end, first + (period + 1) * step)
            sums[period], start = sums[period] + until - start, until
    return sums
