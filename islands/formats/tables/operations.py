"""Reads the operations table into the steps of each job."""

import re
from collections.abc import Sequence
from functools import partial

from islands.formats.tables.clock import TableClock
from islands.formats.tables.names import Names, read_text
from islands.formats.tables.sheet import Cell, CellError
from islands.formats.tables.table import Table
from islands.model import limits
from islands.model.instance import Job, Number, Operation
from islands.model.validation.faults import shown
from islands.model.validation.sizes import too_many

SEPARATORS = re.compile(r"[,;|\n]")


def read_machine_list(cell: Cell, machines: Names) -> tuple[str, ...]:
    """The whole cell is tried first, since an id may hold a comma."""
    text = read_text(cell)
    if (whole := machines.find(text)) is not None:
        return (whole,)
    for separator in (";", "\n", "/"):
        pieces = [piece.strip() for piece in text.split(separator) if piece.strip()]
        if pieces and all(map(machines.matches, pieces)):
            return tuple(map(machines.read, pieces))
    names = tuple(machines.read(piece.strip()) for piece in SEPARATORS.split(text) if piece.strip())
    if not names:
        raise CellError("the cell names no machine; fill one in")
    return names


class Operations:
    """Gives jobs their steps, and remembers the rows that each step came from."""

    def __init__(self, table: Table, machines: Names, clock: TableClock) -> None:
        self._table = table
        self._machines = table.values("machine", partial(read_machine_list, machines=machines), ())
        self._times = table.values("time", partial(clock.duration, notation=table.notation), 1)
        self._names = table.values("name", read_text, None)
        self._families = table.values("family", read_text, None)
        self._rows: dict[str, list[list[int]]] = {}

    def add_to(self, jobs: Sequence[Job]) -> bool:
        """Tells whether they were within the limit."""
        table = self._table
        ids = table.values("job", Names("job", (job.id for job in jobs)).read, None)
        pairs = sum(map(len, self._machines))
        if pairs > limits.MAX_ELIGIBLE_PAIRS:
            fault = too_many(pairs, limits.MAX_ELIGIBLE_PAIRS, "eligible pairs of an operation and a machine")
            longest = max(range(len(table)), key=lambda row: len(self._machines[row]))
            table.fault(longest, "machine", f"{fault}; list fewer machines, or plan fewer jobs at a time")
            return False
        steps: dict[str, dict[int, list[int]]] = {}
        for row, (name, step) in enumerate(zip(ids, table.values("step", self._step, None), strict=True)):
            if name is not None:
                # A row with a faulty step stands alone, so that it causes no second fault.
                steps.setdefault(name, {}).setdefault(-1 - row if step is None else step, []).append(row)
        self._warn_of_gaps(steps)
        self._warn_of_split_time()
        self._rows = {name: [rows[step] for step in sorted(rows)] for name, rows in steps.items()}
        # Of jobs that wrongly share an id, only the first gets the steps.
        for name, job in {job.id: job for job in reversed(jobs)}.items():
            job.operations = [self._operation(rows) for rows in self._rows.get(name, ())]
        return True

    def place(self, job: Job, step: int, key: str | None = None, machine: str | None = None) -> str:
        rows = self._rows[job.id][step]
        if machine is not None:
            return self._table.place(next(row for row in rows if machine in self._machines[row]), "time")
        return self._table.place(rows[0], key if key in ("name", "family") else "machine")

    def _step(self, cell: Cell) -> int:
        step = self._table.notation.whole_number(cell)
        if step < 0:
            raise CellError(f"{shown(step)} is negative; number a job's steps from 1")
        return step

    def _warn_of_gaps(self, steps: dict[str, dict[int, list[int]]]) -> None:
        """A gap may be a lost row. One warning is enough for a file that numbers its steps 10, 20, 30."""
        for rows in steps.values():
            if min(rows) >= 0 and (min(rows), max(rows)) != (1, len(rows)):
                message = (
                    "the job's steps are not numbered 1, 2, 3...; they are taken in order and counted from 1"
                )
                self._table.warn(self._table.place(rows[max(rows)][0], "step"), message)
                return

    def _warn_of_split_time(self) -> None:
        """Between commas, an unquoted 1,5 is a time of 1 and a family of 5, with no cell too many."""
        if self._table.delimiter != "," or all(family and family.isdigit() for family in self._families):
            return
        for row, (time, family) in enumerate(zip(self._times, self._families, strict=True)):
            if family and family.isdigit() and isinstance(time, int):
                mend = f"if the time is {time},{family}, write {time}.{family}"
                self._table.warn(self._table.place(row, "family"), f"the family is {shown(family)}; {mend}")
                return

    def _operation(self, rows: list[int]) -> Operation:
        times: dict[str, Number] = {}
        operation = Operation(times)
        for row in rows:
            time, family = self._times[row], self._families[row]
            for machine in self._machines[row]:
                if times.setdefault(machine, time) != time:
                    self._table.fault(
                        row, "time", f"this step has another time on {shown(machine)}; keep one"
                    )
            if operation.name is None:
                operation.name = self._names[row]
            if operation.family is None:
                operation.family = family
            elif family not in (None, operation.family):
                self._table.fault(
                    row, "family", f"another row of this step has {shown(operation.family)}; keep one"
                )
        return operation
