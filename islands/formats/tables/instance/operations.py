"""Makes a step from its rows in the operations table."""

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from fractions import Fraction
from typing import Any

from islands.formats.tables.cells.clock import SECONDS, TableClock
from islands.formats.tables.cells.names import Names, read_text
from islands.formats.tables.instance import centres, outside, time_columns
from islands.formats.tables.instance.durations import duration_reader, instant_reader
from islands.formats.tables.instance.instance_table import InstanceTable
from islands.formats.tables.instance.resources import Teams
from islands.formats.tables.instance.step_times import StepTime, heading_basis, read_times, time_reader
from islands.formats.tables.instance.tools import Tools
from islands.formats.tables.layouts.table import EMPTY
from islands.formats.tables.workbooks.sheet import Cell
from islands.model.instance import Job, Machine, Number, Operation
from islands.model.keys import Holds, keys_of
from islands.model.rounding import lot_count
from islands.model.validation.faults import shown
from islands.model.validation.sizes import largest_lot
from islands.model.validation.values import time_fault

_NO_TIME = StepTime(0)


class Operations:
    """`headings` are the rows that hold no step. `read_after` gives the jobs that a cell names.

    `listed` is the table of the machines, and `suppliers` are those that stand for an outside process.
    """

    def __init__(
        self,
        table: InstanceTable,
        machines: Sequence[Machine],
        listed: InstanceTable,
        teams: Teams,
        tools: Tools,
        clock: TableClock,
        read_after: Callable[[Cell], tuple[str, ...]],
        headings: set[int],
        quantities: Mapping[int, int],
    ) -> None:
        self._table, self._clock = table, clock
        self._kinds = {machine.id: machine.kind for machine in machines}
        for row in headings:
            table.cells("machine")[row] = next(iter(self._kinds), "")
        self.machines = table.values(
            "machine", Names("machine", self._kinds, table.findings.centres).read_list, ()
        )
        self.teams = table.values("team", teams.read_list, ())
        time_columns.settle_colons(table, self._is_multiplied)
        self._times, self._lot_times = read_times(table, clock, quantities)
        self.suppliers = self._take_lead_times(machines)
        self._efficiencies = centres.efficiencies(listed, machines)
        listed.leave_unread_unless("rate", speed := time_reader(listed, "rate", clock))
        speeds = zip(machines, listed.values("rate", speed, None), strict=False)
        self._speeds = {machine.id: speed for machine, speed in speeds if speed}
        self._is_plain = not (
            any(self._lot_times)
            or self._efficiencies
            or self._speeds
            or any(time and time.per for time in set(self._times))
        )
        self._stated: dict[str, list[Any]] = {
            name: table.values(
                name, read_after if holds == "jobs" else _reader(table, name, holds, clock), None
            )
            for name, holds, _ in keys_of(Operation)
            if table.has(name) and name != "lot_time" and holds not in ("amount", "tools")
        }
        if table.has("needs"):
            self._stated["needs"] = tools.needs
        self._check_empty_times(headings)
        self._warn_of_split_time()

    def _is_multiplied(self, row: int) -> bool:
        is_unit = any(self._kinds[name] == "unit" for name in self.machines[row])
        return is_unit and heading_basis(self._table, "time").per not in ("lot", "order")

    def _take_lead_times(self, machines: Sequence[Machine]) -> list[Machine]:
        if not self._table.has("lead_time"):
            return []
        leads = outside.lead_times(
            self._table, self._clock, [bool(time and time.time) for time in self._times]
        )
        for row, time in leads.items():
            self._times[row] = StepTime(time, "lot")
        names = {name for row in leads for name in self.machines[row]}
        names -= {name for row, used in enumerate(self.machines) if row not in leads for name in used}
        suppliers = [machine for machine in machines if machine.id in names and machine.kind == "unit"]
        outside.make_suppliers(suppliers, self._table)
        self._kinds |= {machine.id: machine.kind for machine in suppliers}
        return suppliers

    def _check_empty_times(self, headings: set[int]) -> None:
        table = self._table
        names = ("time", "rate", "lot_time", "time 2", "total", "lead_time")
        columns = [name for name in names if name in table.columns] or ["time"]
        cells = [table.cells(name) for name in columns]
        for row in (row for row, time in enumerate(self._times) if time is None and row not in headings):
            if self._speeds and all(name in self._speeds for name in self.machines[row]):
                continue
            if all(column[row] is None for column in cells):
                table.fault(
                    row, columns[0], "give the step a time, or its machine a speed" if self._speeds else EMPTY
                )
            elif self._lot_times[row] is None and all(table.cells(name)[row] is None for name in names[:-1]):
                table.fault(row, columns[0], "the step has no time and no lead time; give one", "lead time")
            if self._lot_times[row] is None:
                self._times[row] = StepTime(1)
            elif table.has("time") and table.is_borrowed("lot_time") and table.cells("time").count(None) == 1:
                self._table.warn_once(
                    row,
                    "time",
                    "this is the only empty time, so the step takes only its lot_time; "
                    "fill it in, or write 0",
                )

    def _warn_of_split_time(self) -> None:
        """Between commas, an unquoted 1,5 is a time of 1 and a family of 5, with no cell too many."""
        families = self._stated.get("family", ())
        if self._table.delimiter != "," or all(family and family.isdigit() for family in families):
            return
        positions = self._table.header.positions
        for row, (stated, family) in enumerate(zip(self._times, families, strict=True)):
            if (
                family
                and family.isdigit()
                and stated
                and isinstance(stated.time, int)
                and positions["family"] - 1 == positions.get("time")
            ):
                mend = f"if the time is {stated.time},{family}, write {stated.time}.{family}"
                self._table.warn_once(row, "family", f"the family is {shown(family)}; {mend}")
                return

    def operation(self, rows: list[int], job: Job) -> Operation:
        times: dict[str, Any] = {}
        operation = Operation(times)
        parts = None if self._is_plain else self._split_times(rows, job, operation)
        for row in rows:
            for machine in self.machines[row]:
                time = (self._times[row] or _NO_TIME).time if parts is None else parts[row, machine]
                if row != rows[0] and times.get(machine) == time:
                    self._table.warn_once(
                        row,
                        "machine",
                        "the row repeats another, and counts once; "
                        "if it is a further step or order, number it so",
                    )
                if self.teams[row]:
                    self._add_team_times(times, row, machine, time)
                elif times.setdefault(machine, time) != time:
                    self._table.fault(
                        row, "time", f"this step has another time on {shown(machine)}; keep one"
                    )
        for key, values in self._stated.items():
            if (value := values[rows[0]] if len(rows) == 1 else self._agreed(key, rows)) is not None:
                setattr(operation, key, list(value) if isinstance(value, tuple) else copy(value))
        return operation

    def _add_team_times(self, times: dict[str, Any], row: int, machine: str, time: Number) -> None:
        by_team = times.setdefault(machine, {})
        if not isinstance(by_team, Mapping):
            self._table.fault(
                row, "team", f"another row of this step names no team on {shown(machine)}; name one in both"
            )
        elif any(times[machine].setdefault(team, time) != time for team in self.teams[row]):
            self._table.fault(
                row, "time", f"this step has another time for that team on {shown(machine)}; keep one"
            )

    def _agreed(self, key: str, rows: list[int]) -> Any:
        values = self._stated[key]
        first, *others = [row for row in rows if values[row] is not None] or rows
        for row in (row for row in others if values[row] != values[first] and key != "name"):
            self._table.fault(
                row,
                key,
                f"another row of this step has {shown(str(self._table.cells(key)[first]))}; keep one",
            )
        return values[first]

    def _split_times(self, rows: list[int], job: Job, operation: Operation) -> dict[tuple[int, str], Number]:
        """A step has one `lot_time`. Where an alternative has more, the rest goes into its time."""
        shared = next((time for row in rows if (time := self._lot_times[row]) is not None), 0)
        parts = {
            (row, machine): self._parts(
                row, machine, job, shared if (own := self._lot_times[row]) is None else own
            )
            for row in rows
            for machine in self.machines[row]
        }
        operation.lot_time = min((fixed for _, fixed in parts.values()), default=0)
        times = {}
        for (row, machine), (time, fixed) in parts.items():
            if fixed != operation.lot_time and not any(map(time_fault, (time, fixed, operation.lot_time))):
                portions = max(1, largest_lot(job)) if self._kinds[machine] == "unit" else 1
                time = self._number(
                    Fraction(str(time))
                    + (Fraction(str(fixed)) - Fraction(str(operation.lot_time))) / portions
                )
                if job.quantity % portions:
                    self._table.warn_once(
                        row,
                        "lot_time",
                        "the alternatives differ in lot_time, so that of a smaller last lot is too short",
                    )
            elif fault := time_fault(fixed):
                self._table.fault(row, "lot_time", fault)
            times[row, machine] = time
        return times

    def _parts(self, row: int, machine: str, job: Job, lot_time: Number) -> tuple[Number, Number]:
        """The row's time on that machine, and what it adds to each lot."""
        time, basis, many = self._times[row] or self._speeds.get(machine, _NO_TIME)
        kind, pace = self._kinds[machine], self._efficiencies.get(machine, Fraction(1))
        if pace != 1 and not time_fault(lot_time):
            lot_time = self._number(Fraction(str(lot_time)) / pace)
        if basis == "order" and job.quantity > 0 and (job.lot_size or 1) > 0:
            pace *= job.quantity if kind == "unit" else lot_count(job)
        pace *= many if kind == "unit" else 1
        if pace != 1 and 1e-20 < time < 1e20:
            time = self._number(Fraction(str(time)) / pace)
        if basis == "lot" and kind == "unit" and not time_fault(time) and not time_fault(lot_time):
            return 0, self._number(Fraction(str(time)) + Fraction(str(lot_time)))
        if basis == "rate" and kind != "unit":
            fault = f"{shown(machine)} is a {kind} machine, which takes as long for any lot"
            self._table.fault(
                row,
                "rate" if self._table.cells("rate")[row] else "time",
                f"{fault}; give the time of a lot in place of a rate",
            )
        elif basis == "portion" and kind != "unit":
            self._table.warn_once(
                row,
                "time",
                f"the time is said to be per {'portion' if many == 1 else f'{many} portions'}, "
                f"but on the {kind} machine {shown(machine)} it is read as that of a whole lot",
            )
        return time, lot_time

    def _number(self, time: Fraction) -> Number:
        return self._clock.from_seconds(time * SECONDS[self._clock.unit])


def _reader(table: InstanceTable, column: str, holds: Holds, clock: TableClock) -> Callable[[Cell], Any]:
    if holds == "instant":  # a time before the origin binds nothing
        read = instant_reader(table, column, clock)
        return lambda cell: max(read(cell), 0)
    return duration_reader(table, column, clock) if holds == "duration" else read_text
