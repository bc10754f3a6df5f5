"""The page's tables that sort and filter: each row's texts, its keys for sorting, and what it is about."""

from typing import Any

from islands.report.chart_data import ChartData
from islands.report.listings import changes, lateness
from islands.report.listings.listing import Listing, as_text

MOST_ROWS = 50_000


def page_tables(chart: ChartData) -> dict[str, dict[str, Any]]:
    tables = {}
    if chart.lateness.jobs:
        tables["late"] = _table(chart, lateness.late_jobs(chart))
    if chart.changes:
        changed = changes.ChangeList(chart, chart.changes)
        ranked = changed.ranked[:MOST_ROWS]
        tables["later"] = _table(chart, changes.later_jobs(chart.changes))
        tables["changes"] = _table(chart, changed.whole()) | {
            "kinds": [kind for kind, _ in ranked],
            "owners": [
                list(
                    {
                        name: None
                        for at in (change.old, change.new)
                        if at
                        for name in (at.machine, at.team)
                        if name
                    }
                )
                for _, change in ranked
            ],
        }
    return tables


def _table(chart: ChartData, listing: Listing) -> dict[str, Any]:
    rows = listing.rows[:MOST_ROWS]
    is_number = [any(isinstance(row[at], int | float) for row in rows) for at in range(len(listing.header))]
    return {
        "header": listing.header,
        "count": len(listing.rows),
        "texts": list(
            as_text(rows, chart.clock, chart.start if chart.only_day else None, dated=not chart.only_day)
        ),
        "keys": [[row[at] for row in rows] if numbers else None for at, numbers in enumerate(is_number)],
    }
