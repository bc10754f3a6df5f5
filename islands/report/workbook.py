"""The plan as a workbook. Only its first sheet is read back, so no stale copy can override an edit."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from islands.formats.json_document import FORMAT
from islands.formats.tables.cells.clock import TableClock
from islands.formats.tables.plan.plan_layout import MARK_COLUMNS, PLAN, SUMMARY, SUMMARY_SHEET
from islands.formats.tables.plan.schedule_writer import plan_columns
from islands.formats.tables.workbooks import xlsx_writer
from islands.formats.tables.workbooks.sheet import Cell, Grid
from islands.formats.tables.workbooks.xlsx_writer import Look
from islands.model import limits
from islands.model.clock import SECONDS_IN
from islands.model.objective import objective_text
from islands.model.schedule import Schedule
from islands.report.chart_data import ChartData
from islands.report.listings import changes, lateness, totals, work
from islands.report.listings.listing import Duration, Instant, Listing, Row, Value, instant

MOST_VIOLATIONS = 1000
MOST_IN_WORK_LISTS = 50_000  # operations; nobody prints more, and the lists would treble the file

_FOR_REPLAN = "`islands replan` reads it."
PLAN_LOOK = Look(
    hints={
        "actual start": f"If it did not start as planned, type when it did, or: not started. {_FOR_REPLAN}",
        "actual end": f"If it does not end as planned, type when it did or will. {_FOR_REPLAN}",
        "pinned": f"Type yes to keep this row's machine, team and start, or no to free it. {_FOR_REPLAN}",
    },
    choices={"pinned": ("yes", "no")},
)


def render_workbook(chart: ChartData, schedule: Schedule) -> bytes:
    """`schedule` may have entries that the chart cannot draw. The first sheet keeps them."""
    cells = _Cells(chart)
    sheets = {PLAN.name: cells.grid(_plan(chart, schedule))}
    looks = {PLAN.name: PLAN_LOOK}
    if chart.warnings:
        sheets["warnings"] = Grid(("warning about the input",), [[text] for text in chart.warnings])
        looks["warnings"] = Look(is_alarm=True)
    left_out = []
    for listing, look in _listings(chart):
        if len(listing.rows) >= limits.MAX_SHEET_ROWS:
            left_out.append(f"{listing.title}, which has more rows than a sheet")
        else:
            sheets[listing.title], looks[listing.title] = cells.grid(listing), look
    if len(chart.bars) > MOST_IN_WORK_LISTS:
        left_out.append(f"work lists, for over {MOST_IN_WORK_LISTS:,} operations; filter the plan's sheet")
    summary = list(_summary(chart, schedule))
    summary += (["left out", text] for text in left_out)
    sheets[SUMMARY_SHEET] = cells.grid(Listing(SUMMARY_SHEET, SUMMARY.columns, summary))
    return xlsx_writer.encode(sheets, looks)


def _plan(chart: ChartData, schedule: Schedule) -> Listing:
    jobs = chart.instance.jobs
    setups = {(jobs[bar.job].id, bar.lot, bar.step): Duration(bar.setup) for bar in chart.bars if bar.setup}
    columns = plan_columns(chart.instance, schedule)
    if "number" in columns:
        columns["position"], columns["step"] = columns["step"], columns.pop("number")
    for name in columns.keys() & {"start", "end", "setup_start"}:
        columns[name] = list(map(instant, columns[name]))
    if chart.instance.setups:
        columns["setup"] = [setups.get((at.job, at.lot, at.step)) for at in schedule.operations]
    for name in MARK_COLUMNS:
        columns[name] = columns.pop(name, []) or [None] * len(schedule.operations)
    return Listing(PLAN.name, list(columns), list(map(list, zip(*columns.values(), strict=True))))


def _listings(chart: ChartData) -> Iterator[tuple[Listing, Look]]:
    # These look like the plan, but are not read back. The lock keeps a planner from typing into them.
    locked = Look(is_locked=True)
    if chart.changes:
        changed = changes.ChangeList(chart, chart.changes)
        yield changed.by("machine"), locked
        if chart.crews:
            yield changed.by("team"), locked
        yield changes.later_jobs(chart.changes), Look()
    if chart.lateness.jobs:
        yield _with_hours_late(chart, lateness.late_jobs(chart)), Look()
        if chart.lateness.bottlenecks:
            yield lateness.bottlenecks(chart), Look()
    yield totals.jobs(chart), Look()
    yield totals.machines(chart), Look()
    if chart.crews:
        yield totals.teams(chart), Look()
        yield totals.staffing(chart), Look()
    if len(chart.bars) <= MOST_IN_WORK_LISTS:
        yield work.work_by_machine(chart), replace(locked, pages_by_first_column=True)
        if chart.crews:
            yield work.work_by_person(chart), replace(locked, pages_by_first_column=True)
    if chart.has_wait_limits:
        yield work.near_waits(chart), Look()
    if (down := totals.down_times(chart)).rows:
        yield down, Look()


def _with_hours_late(chart: ChartData, listing: Listing) -> Listing:
    """Days and hours are text in a sheet, so a number beside them lets it sort."""
    at, an_hour = listing.header.index("late by"), 3600 / SECONDS_IN[chart.clock.unit]
    rows: list[Row] = [
        [*row[:at], chart.clock.long_span(line.late_by), round(line.late_by / an_hour, 2), *row[at + 1 :]]
        for row, line in zip(listing.rows, chart.lateness.jobs, strict=True)
    ]
    return Listing(listing.title, [*listing.header[: at + 1], "late by (h)", *listing.header[at + 1 :]], rows)


def _summary(chart: ChartData, schedule: Schedule) -> Iterator[Row]:
    yield ["format", FORMAT]
    yield ["instance", chart.instance.name]
    yield ["time_unit", chart.instance.time_unit]
    yield ["objective", None if schedule.objective is None else objective_text(schedule.objective)]
    yield ["value", schedule.value]
    yield ["feasible", None if schedule.feasible is None else "yes" if schedule.feasible else "no"]
    if chart.now:
        yield ["now", Instant(chart.now)]
    if chart.warnings:
        yield ["warnings", f"{len(chart.warnings):,}, on the sheet named warnings"]
    for violation in schedule.violations[:MOST_VIOLATIONS]:
        yield ["violation", violation]


class _Cells:
    """Turns times into cells of dates and of hours and minutes, wherever a cell can hold them."""

    def __init__(self, chart: ChartData) -> None:
        self._clock = TableClock(chart.instance.time_unit, chart.instance.origin)
        self._makers = {Instant: cache(self._instant), Duration: cache(self._duration)}

    def grid(self, listing: Listing) -> Grid:
        return Grid(listing.header, [list(map(self._cell, row)) for row in listing.rows])

    def _cell(self, value: Value) -> Cell:
        make = self._makers.get(type(value))
        return make(value) if make else value

    def _instant(self, time: int) -> Cell:
        """With no origin, the hours and minutes since time zero."""
        if self._clock.origin is None:
            return self._duration(time)
        return self._clock.date_and_time(time) or int(time)

    def _duration(self, units: int) -> Cell:
        span = self._clock.span(units)
        return int(units) if span is None else span
