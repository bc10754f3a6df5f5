"""What the page's scripts draw, with the long lists stored column by column to keep the file small."""

import math
from collections import defaultdict
from dataclasses import asdict
from datetime import UTC
from operator import attrgetter
from typing import Any

from islands.model.clock import SECONDS_IN
from islands.model.result import Event, Statistics
from islands.report.chart_data import ChartData

BAR_COLUMNS = ("job", "lot", "step", "machine", "start", "end", "portions", "lane", "lanes", "setup")
MOST_EVENTS = 300  # of each kind, for each island


def page_data(chart: ChartData, statistics: Statistics | None) -> dict[str, Any]:
    origin, margin = chart.clock.origin, (chart.end - chart.start) // 4 + 1
    first, last = chart.start - margin, chart.end + margin
    family_index = {family: index for index, family in enumerate(chart.colours)}
    bars = {column: list(map(attrgetter(column), chart.bars)) for column in BAR_COLUMNS}
    return {
        # Local times are passed off as UTC, so that no reader's time zone or summer time shifts them.
        "origin": origin and origin.replace(tzinfo=UTC).timestamp(),
        "unit": chart.clock.unit,
        "secondsPerUnit": SECONDS_IN[chart.clock.unit],
        "start": chart.start,
        "end": chart.end,
        "limits": [first, last],
        "days": [[day.name, day.start, day.end, day.last_start] for day in chart.days()],
        "families": list(chart.colours),
        "colours": list(chart.colours.values()),
        "bars": {**bars, "family": [family_index[bar.family] for bar in chart.bars]},
        "jobs": {
            "id": [line.job.id for line in chart.jobs],
            "release": [line.release for line in chart.jobs],
            "due": [line.due for line in chart.jobs],
            "lots": [line.lots for line in chart.jobs],
            "steps": [[operation.name or "" for operation in line.job.operations] for line in chart.jobs],
        },
        "machines": [
            {
                "id": track.machine.id,
                "kind": track.machine.kind,
                "mix": track.machine.mix,
                "capacity": track.machine.capacity,
                "lanes": track.lanes,
                "closed": track.hours.closed(first, last),
                "setups": track.setups,
                "load": track.load,
            }
            for track in chart.tracks
        ],
        "history": [asdict(event) for event in _thinned(statistics.history)] if statistics else [],
    }


def _thinned(history: list[Event]) -> list[Event]:
    """An even sample of a long history, which keeps each island's last event of each kind."""
    series: dict[tuple[int, str], list[Event]] = defaultdict(list)
    for event in history:
        series[event.island, event.kind].append(event)
    samples = (events[:: -math.ceil(len(events) / MOST_EVENTS)][::-1] for events in series.values())
    return sorted((event for sample in samples for event in sample), key=attrgetter("seconds"))
