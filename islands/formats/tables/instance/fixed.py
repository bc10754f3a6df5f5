"""Reads the table of fixed work: history and pins."""

import math
from datetime import timedelta
from functools import partial

from islands.formats.tables.cells.clock import TableClock, daily_clock_time
from islands.formats.tables.cells.names import Names, loose, read_text
from islands.formats.tables.cells.notation import shown_cell
from islands.formats.tables.instance.durations import instant_reader
from islands.formats.tables.instance.instance_table import InstanceTable
from islands.formats.tables.instance.opening_spans import next_time
from islands.formats.tables.instance.resources import Teams
from islands.formats.tables.instance.tidying import fill_down
from islands.formats.tables.instance.work import Work
from islands.formats.tables.workbooks.sheet import Cell, CellError
from islands.model import limits, rounding
from islands.model.instance import FixedOperation, Job
from islands.model.validation.faults import shown


def read_fixed(
    table: InstanceTable, work: Work, machines: Names, teams: Teams, clock: TableClock
) -> list[FixedOperation]:
    """A step goes by the number or the name that it has in the operations."""
    if not table:
        return []
    fill_down(table, "job")
    jobs = {
        order.job.id: (order.job, list(route)) for order, route in zip(work.orders, work.routes, strict=True)
    }
    fixed = []
    columns = zip(
        table.values("job", Names("job", jobs).read, None),
        table.values("lot", table.notation.whole_number, None),
        table.values("machine", machines.read, None),
        table.values("team", teams.names.read, None),
        table.values("start", partial(_time, table=table, column="start", clock=clock), 0),
        strict=True,
    )
    for row, (name, lot, machine, team, start) in enumerate(columns):
        if name is None:
            continue
        job, numbers = jobs[name]
        step = table.value(row, "step", partial(_step, table=table, job=job, numbers=numbers)) or 0
        if (
            table.cells("lot")[row] is None
            and (job.lot_size or 1) > 0
            and job.quantity > 0
            and rounding.lot_count(job) > 1
        ):
            table.fault(row, "lot", f"{shown(name)} has several lots; say which one this is")
        able = list(job.operations[step - 1].times) if 0 < step <= len(job.operations) else [""]
        if table.cells("machine")[row] is None and len(able) != 1:
            table.fault(row, "machine", "several machines can do this step; say which one")
        end = table.value(row, "end", partial(_time, table=table, column="end", clock=clock, after=start))
        fixed.append(
            FixedOperation(
                name,
                1 if lot is None else lot,
                step,
                machine or next(iter(able), ""),
                start,
                end=end,
                team=team,
                setup_start=table.value(
                    row, "setup_start", partial(_time, table=table, column="setup_start", clock=clock)
                ),
            )
        )
    return fixed


def _step(cell: Cell, table: InstanceTable, job: Job, numbers: list[int]) -> int:
    names = [step.name and loose(step.name) for step in job.operations]
    if table.notation.maybe_number(cell) is None and names.count(loose(read_text(cell))) == 1:
        return names.index(loose(read_text(cell))) + 1
    number = table.notation.whole_number(cell)
    return numbers.index(number) + 1 if number in numbers else number


def _time(cell: Cell, table: InstanceTable, column: str, clock: TableClock, after: int | None = None) -> int:
    """An end that is only a clock time follows its start."""
    time = instant_reader(table, column, clock)(cell)
    if not -limits.MAX_TIME <= time <= limits.MAX_TIME:
        raise CellError(f"{shown_cell(cell)} is beyond the limit of {limits.MAX_TIME:,} for a time; mend it")
    clock_time = daily_clock_time(cell, table.notation)
    if after is not None and isinstance(clock_time, timedelta) and clock.day_of(after) and time < after:
        time = next_time(after - 1, clock_time, clock)
    return math.floor(time) if after is None else math.ceil(time)
