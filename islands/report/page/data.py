"""What the page's scripts draw, with the long lists stored column by column to keep the file small."""

import math
from collections import defaultdict
from dataclasses import asdict
from datetime import UTC
from operator import attrgetter
from typing import Any

from islands.model.clock import SECONDS_IN
from islands.model.result import Event, Statistics
from islands.model.shop.calendar import Calendar
from islands.model.shop.spans import clipped
from islands.report.bar import Bar
from islands.report.chart_data import ChartData
from islands.report.job_line import step_title
from islands.report.listings.work import note
from islands.report.page.tables import page_tables

BAR_COLUMNS = ("job", "lot", "step", "machine", "start", "end", "portions", "lane", "lanes", "setup")
MOST_EVENTS = 300  # of each kind, for each island


def page_data(chart: ChartData, statistics: Statistics | None) -> dict[str, Any]:
    origin, margin = chart.clock.origin, (chart.end - chart.start) // 4 + 1
    first, last = chart.start - margin, chart.end + margin
    old = _old_plan(chart)
    if old and old["start"]:
        first, last = min(first, old["start"][0]), max(last, *old["end"])
    family_index = {family: index for index, family in enumerate(chart.colours)}
    bars = {column: list(map(attrgetter(column), chart.bars)) for column in BAR_COLUMNS}
    if chart.crews:
        bars["team"] = [bar.team for bar in chart.bars]
        bars["attendedUntil"] = [bar.attended_until for bar in chart.bars]
    return {
        # Local times are passed off as UTC, so that no reader's time zone or summer time shifts them.
        "origin": origin and origin.replace(tzinfo=UTC).timestamp(),
        "name": chart.instance.name,
        "unit": chart.clock.unit,
        "secondsPerUnit": SECONDS_IN[chart.clock.unit],
        "start": chart.start,
        "end": chart.end,
        "now": chart.now or None,
        "limits": [first, last],
        "days": [[day.name, day.start, day.end, day.since, day.until] for day in chart.days()],
        "families": list(chart.colours),
        "colours": list(chart.colours.values()),
        "bars": {**bars, "family": [family_index[bar.family] for bar in chart.bars]},
        "details": [
            [index, found] for index, bar in enumerate(chart.bars) if (found := _details(chart, bar))
        ],
        "old": old,
        "tables": page_tables(chart),
        "teams": _teams(chart, first, last),
        "tellsTeamsApart": chart.tells_teams_apart,
        "jobs": {
            "id": [line.job.id for line in chart.jobs],
            "release": [line.release for line in chart.jobs],
            "due": [line.due for line in chart.jobs],
            "lots": [line.lots for line in chart.jobs],
            "steps": [
                [
                    step_title(line.job, at) if step.name or step.number is not None else ""
                    for at, step in enumerate(line.job.operations, 1)
                ]
                for line in chart.jobs
            ],
            "labels": [list(line.job.labels.items()) for line in chart.jobs],
        },
        "machines": [
            {
                "id": track.machine.id,
                "centre": chart.centres[track.machine.id],
                "kind": track.machine.kind,
                "mix": track.machine.mix,
                "capacity": track.machine.capacity,
                "lanes": track.lanes,
                **_hours(track.hours, first, last),
                "setups": track.setups,
                "load": track.load,
            }
            for track in chart.tracks
        ],
        "history": [asdict(event) for event in _thinned(statistics.history)] if statistics else [],
    }


def _hours(hours: Calendar, first: int, last: int) -> dict[str, Any]:
    return {"closed": hours.closed(first, last), "down": clipped(hours.down, first, last)}


def _details(chart: ChartData, bar: Bar) -> dict[str, Any]:
    """What only some operations have."""
    text = note(chart, bar)
    if text is None:
        return {}
    details = {
        "note": text,
        "pauses": bar.pauses,
        "pastClosing": bar.past_closing,
        "pinned": bar.pinned,
        "heldUntil": bar.held_until,
        "nearLimit": bar.waits_near_limit(chart.now),
    }
    waits = {} if bar.wait is None else {"wait": bar.wait, "maxWait": bar.max_wait}
    return {key: value for key, value in details.items() if value} | waits


def _teams(chart: ChartData, first: int, last: int) -> list[dict[str, Any]]:
    """A person's task is the position of its bar, with a start and an end if it is that bar's setup."""
    index = {(bar.job, bar.lot, bar.step): at for at, bar in enumerate(chart.bars)} if chart.crews else {}

    def task(bar: Bar) -> int | list[int]:
        at = index[bar.job, bar.lot, bar.step]
        return [at, bar.start, bar.end] if bar.is_setup else at

    return [
        {
            "id": crew.team.id,
            "size": crew.team.size,
            "colour": colour,
            "shifts": crew.hours.open(first, last),
            **_hours(crew.hours, first, last),
            "atWork": crew.at_work,
            "mostAtWork": crew.most_at_work,
            "shortages": crew.shortages(chart.now),
            "people": [[crew.name_of(person), list(map(task, bars))] for person, bars in crew.work.items()],
        }
        for crew, colour in zip(chart.crews, chart.team_colours, strict=True)
    ]


def _old_plan(chart: ChartData) -> dict[str, list[Any]] | None:
    """In order of start. Each has its successor's position among the bars, or else its job's name."""
    if chart.previous is None or chart.changes is None:
        return None
    entries = sorted(chart.previous.operations, key=attrgetter("start"))
    changed = {id(change.old) for change in chart.changes.operations}
    bars = {(chart.jobs[bar.job].job.id, bar.lot, bar.step): at for at, bar in enumerate(chart.bars)}
    machines = {track.machine.id: at for at, track in enumerate(chart.tracks)}
    successors = [bars.get((at.job, at.lot, at.step)) for at in entries]
    return {
        "start": [int(at.start) for at in entries],
        "end": [int(at.end) for at in entries],
        "machine": [machines.get(at.machine) for at in entries],
        "team": [at.team for at in entries],
        "changed": [int(id(at) in changed) for at in entries],
        "successor": successors,
        "dropped": [at.job if new is None else 0 for at, new in zip(entries, successors, strict=True)],
    }


def _thinned(history: list[Event]) -> list[Event]:
    """An even sample of a long history, which keeps each island's last event of each kind."""
    series: dict[tuple[int, str], list[Event]] = defaultdict(list)
    for event in history:
        series[event.island, event.kind].append(event)
    samples = (events[:: -math.ceil(len(events) / MOST_EVENTS)][::-1] for events in series.values())
    return sorted((event for sample in samples for event in sample), key=attrgetter("seconds"))
