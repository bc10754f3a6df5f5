"""What the page's scripts draw, with the long lists stored column by column to keep the file small."""

import math
from collections import defaultdict
from dataclasses import asdict
from datetime import UTC
from operator import attrgetter
from typing import Any

from islands.clock import SECONDS_IN
from islands.report.plan import Plan
from islands.result import Event, Statistics

BAR_COLUMNS = ("job", "lot", "step", "machine", "start", "end", "portions", "lane", "lanes", "setup")
MOST_EVENTS = 300  # of each kind, for each island


def page_data(plan: Plan, statistics: Statistics | None) -> dict[str, Any]:
    origin, margin = plan.clock.origin, (plan.end - plan.start) // 4 + 1
    first, last = plan.start - margin, plan.end + margin
    family_index = {family: index for index, family in enumerate(plan.colours)}
    bars = {column: list(map(attrgetter(column), plan.bars)) for column in BAR_COLUMNS}
    return {
        # Local times are passed off as UTC, so that no reader's time zone or summer time shifts them.
        "origin": origin and origin.replace(tzinfo=UTC).timestamp(),
        "unit": plan.clock.unit,
        "secondsPerUnit": SECONDS_IN[plan.clock.unit],
        "start": plan.start,
        "end": plan.end,
        "limits": [first, last],
        "days": [[day.name, day.start, day.end, day.last_start] for day in plan.days()],
        "families": list(plan.colours),
        "colours": list(plan.colours.values()),
        "bars": {**bars, "family": [family_index[bar.family] for bar in plan.bars]},
        "jobs": {
            "id": [line.job.id for line in plan.jobs],
            "release": [line.release for line in plan.jobs],
            "due": [line.due for line in plan.jobs],
            "lots": [line.lots for line in plan.jobs],
            "steps": [[operation.name or "" for operation in line.job.operations] for line in plan.jobs],
        },
        "machines": [
            {
                "id": track.machine.id,
                "kind": track.machine.kind,
                "mix": track.machine.mix,
                "capacity": track.machine.capacity,
                "lanes": track.lanes,
                "closed": track.closed(first, last),
                "setups": track.setups,
                "load": track.load,
            }
            for track in plan.tracks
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
