"""Reads each row's time with what it is for, from a time, a rate or a total."""

import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from islands.formats.tables.cells.basis import Basis, Per, basis_of
from islands.formats.tables.cells.clock import SECONDS_NAMED, TableClock
from islands.formats.tables.cells.notation import Notation, shown_cell, tidy
from islands.formats.tables.instance.durations import (
    AMOUNT,
    duration_reader,
    exact,
    heading_seconds,
    read_duration,
)
from islands.formats.tables.instance.instance_table import InstanceTable
from islands.formats.tables.instance.settings import choice
from islands.formats.tables.layouts.columns import is_rate, terms
from islands.formats.tables.words import is_one_of
from islands.formats.tables.workbooks.sheet import Cell, CellError
from islands.model.instance import Number
from islands.model.validation.faults import shown
from islands.model.validation.values import time_fault

_PER = re.compile(r"(.+?) ?(?:/| (?:per|par|pro|je|por|for) ) ?(.*)")
_TOLERANCE = 0.02  # exports round their totals


class StepTime(NamedTuple):
    """`per` is None unless the file says what the time is for."""

    time: Number
    per: Per | None = None
    many: int = 1


def heading_basis(table: InstanceTable, column: str) -> Basis:
    basis = basis_of(terms(table.remark(column))) or Basis(seconds=heading_seconds(table, column))
    if column == "total" and basis.seconds is None:  # `Est Total Hrs`
        words = terms(table.heading(column).lower().replace("gesamt", ""))
        return basis._replace(
            seconds=next((SECONDS_NAMED[word] for word in words if word in SECONDS_NAMED), None)
        )
    return basis


def time_reader(
    table: InstanceTable, column: str, clock: TableClock, row: Basis | None = None
) -> Callable[[Cell], StepTime]:
    """What the `row` says comes before what the heading says."""
    basis = heading_basis(table, column)
    if row is not None:
        basis = (row if row.per else basis)._replace(seconds=row.seconds or basis.seconds)
    return partial(_step_time, column == "rate", basis, table.notation, clock)


def read_times(
    table: InstanceTable, clock: TableClock, quantities: Mapping[int, int]
) -> tuple[list[StepTime | None], list[Number | None]]:
    """Each row's time and `lot_time`. `quantities` has the order's for each row that is one order's own."""
    if "per" not in table.columns and any("/" in terms(str(cell)) for cell in set(table.cells("time_unit"))):
        table.rename("time_unit", "per")
    table.leave_unread_unless("time_unit", _unit)
    if table.has("time"):
        table.leave_unread_unless("rate", time_reader(table, "rate", clock))
    units = table.values("time_unit", _unit, None)
    bases = table.values("per", partial(_row_basis, notation=table.notation), Basis())
    for row, is_fixed in enumerate(table.values("fixed", is_ticked, False)):
        bases[row] = bases[row]._replace(per="lot", many=1) if is_fixed else bases[row]
    bases = [basis._replace(seconds=basis.seconds or unit) for basis, unit in zip(bases, units, strict=True)]

    def column(name: str) -> list[StepTime | None]:
        if set(bases) == {Basis()}:
            return table.values(name, time_reader(table, name, clock), None)
        readers = {basis: time_reader(table, name, clock, basis) for basis in set(bases)}
        return [table.value(row, name, readers[basis]) for row, basis in enumerate(bases)]

    times, fixed = column("time"), _lot_times(table, clock, units)
    for row, rate in enumerate(table.values("rate", time_reader(table, "rate", clock), None)):
        if rate is not None and times[row] is not None:
            table.fault(row, "rate", "the row has both a time and a rate; keep one")
        times[row] = times[row] or rate
    if table.has("time 2"):
        _take_second_time(table, clock, times, fixed, quantities)
    if table.has("total") and any(times):
        table.leave_unread_unless("total", time_reader(table, "total", clock))
    if table.has("total"):
        _take_totals(table, clock, times, fixed, column("total"), quantities)
    return times, fixed


def is_ticked(cell: Cell) -> bool:
    text = str(cell).strip()
    if text in ("✓", "✔") or (text.isalnum() and (is_one_of(text, "yes") or is_one_of(text, "no"))):
        return not is_one_of(text, "no")
    raise CellError(f"{shown_cell(cell)} is no tick; write yes or no")


def _unit(cell: Cell) -> int:
    return choice(cell, SECONDS_NAMED, "min, s or h")


def _row_basis(cell: Cell, notation: Notation) -> Basis:
    if notation.maybe_number(cell) is not None:
        if (many := notation.whole_number(cell)) < 1:
            raise CellError("a base quantity is 1 or more; mend it")
        return Basis("portion", many) if many > 1 else Basis()
    if basis := basis_of(terms(tidy(str(cell)))):
        return basis
    raise CellError(
        f"{shown_cell(cell)} does not say what the time is for; write a number, piece, lot or order"
    )


def _lot_times(table: InstanceTable, clock: TableClock, units: list[int | None]) -> list[Number | None]:
    if not table.has("time_unit") or heading_seconds(table, "lot_time"):
        return table.values("lot_time", duration_reader(table, "lot_time", clock), None)
    read = partial(read_duration, notation=table.notation, clock=clock)
    return [table.value(row, "lot_time", partial(read, seconds=unit)) for row, unit in enumerate(units)]


def _adds_up(total: Number, fixed: Number | None, time: StepTime, portions: int) -> bool:
    summed = float(fixed or 0) + float(time.time) * portions / time.many
    return abs(summed - float(total)) <= _TOLERANCE * float(total) + 0.5


def _take_second_time(
    table: InstanceTable,
    clock: TableClock,
    times: list[StepTime | None],
    fixed: list[Number | None],
    quantities: Mapping[int, int],
) -> None:
    """A plain duration beside a time for each unit is the fixed part, unless it is their total."""
    plain = table.values("time 2", duration_reader(table, "time 2", clock), None)
    sums = [
        row in quantities and _adds_up(total, fixed[row], time, quantities[row])
        for row, (time, total) in enumerate(zip(times, plain, strict=True))
        if time and time.time and total and (row in quantities or not quantities)
    ]
    heading = shown(table.heading("time 2"))
    if sums and all(sums):
        table.findings.notes.append(f"{heading} is the total of each step's other times")
    elif table.has("lot_time"):
        table.leave_unread("time 2", "the step has a time for each lot and one for each portion already")
    else:
        fixed[:] = plain
        table.findings.notes.append(f"{heading} is added once to each lot, beside the time for each portion")


def _take_totals(
    table: InstanceTable,
    clock: TableClock,
    times: list[StepTime | None],
    fixed: list[Number | None],
    totals: list[StepTime | None],
    quantities: Mapping[int, int],
) -> None:
    """A total stands in for a missing run time, and shows whether one is for a piece or for the order."""
    both = [
        (row, time, total.time)
        for row, (time, total) in enumerate(zip(times, totals, strict=True))
        if time and total
    ]
    both = [each for each in both if each[0] in quantities] or both

    def agree(unsaid: Per) -> bool:
        return all(
            row in quantities
            and _adds_up(
                total, fixed[row], time, 1 if (time.per or unsaid) in ("lot", "order") else quantities[row]
            )
            for row, time, total in both
        )

    if not agree("portion") and agree("order"):
        times[:] = [time and time._replace(per=time.per or "order") for time in times]
        table.findings.notes.append(f"by the totals, {shown(table.heading('time'))} is for the whole order")
    elif not agree("portion"):
        readings = (
            "is the run time for each piece, as it is read, or for the whole order? Say so in a column per"
        )
        table.leave_unread("total", f"it is not the sum of the other times, so {readings}")
        return
    for row, total in enumerate(totals):
        if total is None or times[row] is not None:
            continue
        per = total.per or "order"
        if per == "order" and row not in quantities and not table.has("job") and not table.has("per"):
            fault = "is this total for one piece, or for a whole order of any size? Say so in a column per"
            table.fault(row, "total", fault, "totals")
        run = (
            exact(total.time) - exact(fixed[row] or 0)
            if per == "order" and not (time_fault(total.time) or time_fault(fixed[row] or 0))
            else None
        )
        if run is not None and run < 0:
            table.fault(
                row, "total", "the total is less than the time for each lot that it includes; mend one"
            )
        seconds = None if run is None else max(run, Fraction()) * SECONDS_NAMED[clock.unit]
        times[row] = StepTime(total.time if seconds is None else clock.from_seconds(seconds), per, total.many)


def _step_time(needs_rate: bool, basis: Basis, notation: Notation, clock: TableClock, cell: Cell) -> StepTime:
    count = notation.maybe_number(cell)
    rate, seconds = (basis.seconds, None) if basis.per == "rate" else (None, basis.seconds)
    if count is None and isinstance(cell, str):
        text = tidy(cell)
        if (match := AMOUNT.fullmatch(text)) and is_rate(match[2]):
            count, rate = notation.number(match[1]), SECONDS_NAMED[terms(match[2])[-1]]
        elif (stated := _time_per(text, seconds, notation, clock)) is not None:
            return stated
    if count is not None and rate is not None:
        if count <= 0:
            raise CellError(f"{shown_cell(cell)} is no rate; give one above 0")
        return StepTime(clock.from_seconds(rate / exact(count)), "rate")
    if needs_rate:
        mend = "write it as 120/h, or put (per hour) in the heading"
        raise CellError(f"{shown_cell(cell)} does not say in what time; {mend}", "rate")
    time = read_duration(cell, seconds, notation, clock)
    if basis.per:
        exact(time)  # it will be reckoned with, so it must be in range
    return StepTime(time, None if basis.per == "rate" else basis.per, basis.many)


def _time_per(text: str, seconds: int | None, notation: Notation, clock: TableClock) -> StepTime | None:
    """`2 min/piece`, `40 per batch` or `30 min per 100`. `3/4` may be a fraction, so it is none of them."""
    match = _PER.fullmatch(text)
    basis = basis_of(terms(re.sub(r"^([0-9]+)", r"\1 ", match[2]))) if match else None
    if match is None or basis is None or basis.per is None or basis.seconds:
        return None
    if match[2].isdigit() and notation.maybe_number(match[1]) is not None:
        return None
    return StepTime(read_duration(match[1], seconds, notation, clock), basis.per, basis.many)
