"""Outside processes: steps with a lead time and no run time, at a supplier who takes any amount at once."""

from collections.abc import Sequence
from fractions import Fraction

from islands.formats.tables.cells.clock import DAY, SECONDS, TableClock
from islands.formats.tables.instance.calendars import Calendars
from islands.formats.tables.instance.durations import duration_reader, exact, heading_seconds
from islands.formats.tables.instance.findings import some
from islands.formats.tables.instance.instance_table import InstanceTable
from islands.formats.tables.instance.opening_spans import Daily
from islands.formats.tables.workbooks.sheet import Cell, CellError
from islands.model import limits
from islands.model.instance import Job, Machine, Number
from islands.model.validation.values import time_fault


def lead_times(table: InstanceTable, clock: TableClock, has_run_time: Sequence[bool]) -> dict[int, Number]:
    """By row."""

    def read(cell: Cell) -> Number:
        if table.notation.maybe_number(cell) and not heading_seconds(table, "lead_time"):
            raise CellError(
                "a lead time needs its unit, so write 3 days, or put (days) in the heading", "lead time"
            )
        return duration_reader(table, "lead_time", clock)(cell)

    stated = [row for row, cell in enumerate(table.cells("lead_time")) if cell is not None]
    why = "a lead time is read only for an outside process, which has no run time"
    if all(has_run_time[row] for row in stated):
        table.leave_unread("lead_time", why)
        return {}
    times = {row: time for row, time in enumerate(table.values("lead_time", read, 0)) if time}
    for row in (row for row in times if has_run_time[row]):
        table.warn_once(row, "lead_time", f"{why}; give a wait as the min_wait of the next step")
    return {row: time for row, time in times.items() if not has_run_time[row]}


def make_suppliers(machines: Sequence[Machine], table: InstanceTable) -> None:
    for machine in machines:
        machine.kind, machine.capacity = "shared", limits.MAX_COUNT
    if machines:
        names = some([machine.id for machine in machines])
        table.findings.notes.append(f"{names}: an outside process, which takes any number of lots at once")


def count_working_days(
    suppliers: Sequence[Machine], jobs: Sequence[Job], calendars: Calendars, clock: TableClock
) -> None:
    """Where a supplier has daily hours, a day of lead time is one such day."""
    half_day = exact(clock.units(DAY / 2))
    for machine in suppliers:
        daily = [row.span for row in calendars.open.get(machine.id, ()) if isinstance(row.span, Daily)]
        if not daily:
            continue
        machine.pauses = True
        week = sum(
            (exact(span.on(0, clock)[1]) - exact(span.on(0, clock)[0])) * len(span.weekdays) for span in daily
        )
        share = Fraction(week) / len({day for span in daily for day in span.weekdays}) / (2 * half_day)
        for step in (step for job in jobs for step in job.operations):
            time = step.times.get(machine.id)
            if isinstance(time, Number) and not time_fault(time) and exact(time) % half_day == 0:
                step.times = {
                    **step.times,
                    machine.id: clock.from_seconds(exact(time) * share * SECONDS[clock.unit]),
                }
