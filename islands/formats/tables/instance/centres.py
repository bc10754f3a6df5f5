"""Work centres: rows that stand for several machines, machines that name their centre, and their pace."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from islands.formats.tables.cells.names import read_text
from islands.formats.tables.cells.notation import Notation, shown_cell
from islands.formats.tables.instance.durations import exact
from islands.formats.tables.instance.findings import some
from islands.formats.tables.instance.instance_table import InstanceTable
from islands.formats.tables.workbooks.sheet import Cell, CellError
from islands.model import limits
from islands.model.instance import Instance, Machine
from islands.model.validation.faults import shown
from islands.model.validation.sizes import largest_lot

_LARGEST_SHARE = 3  # a larger efficiency is a percentage


def settle_twins(machines: InstanceTable, steps: InstanceTable) -> None:
    """Of two headings for a machine, such as `Machine` and `Work Center`, one may be its centre."""
    for table in (table for table in (machines, steps) if "machine 2" in table.columns):
        cells = table.cells("machine")
        is_centre = table.is_headed("machine", "centres") and not table.is_headed("machine 2", "centres")
        repeats = len(set(cells)) < len(cells) and table is machines
        if is_centre and table.has("machine 2") and table is machines and repeats:
            table.swap("machine", "machine 2")
        if table.is_headed("machine 2", "centres") and table is machines and "centre" not in table.columns:
            table.rename("machine 2", "centre")
        elif table.is_headed("machine 2", "centres") and table is steps and None in cells:
            pairs = zip(cells, table.cells("machine 2"), strict=True)
            table.replace("machine", [centre if own is None else own for own, centre in pairs])
        else:
            mend = "so remove one, or start its heading with #"
            table.leave_unread("machine 2", f"{shown(table.heading('machine'))} is read as machine, {mend}")


def give_each_machine_a_row(table: InstanceTable) -> list[str | None]:
    """Returns the centre of each row, and tells the findings what each centre stands for."""
    table.leave_unread_unless("count", table.notation.whole_number)
    counts = table.values("count", partial(_count, notation=table.notation), 1)
    if sum(counts) > max(limits.MAX_MACHINES, len(counts)):
        fault = f"the counts make over {limits.MAX_MACHINES:,} machines, which is the limit; lower them"
        table.fault(counts.index(max(counts)), "count", fault)
        table.findings.raise_any()
    stated = table.values("centre", read_text, None)
    if not any(stated) and set(counts) <= {1}:
        return stated
    rows, cells, centres = list[int](), list[Cell](), list[str | None]()
    for row, (name, count) in enumerate(zip(table.values("machine", read_text, ""), counts, strict=True)):
        ids = [f"{name}-{number}" for number in range(1, count + 1)] if count > 1 else [name]
        groups = list(dict.fromkeys(filter(None, [name if count > 1 else None, stated[row]])))
        for group in groups:
            table.findings.centres.setdefault(group, []).extend(ids)
        rows += [row] * count
        cells += ids if count > 1 else [table.cells("machine")[row]]
        centres += [next(iter(groups), None)] * count
    table.keep_rows(rows)
    table.replace("machine", cells)
    return centres


def _count(cell: Cell, notation: Notation) -> int:
    if (count := notation.whole_number(cell)) < 1:
        raise CellError(f"{shown_cell(cell)} is no number of machines; give 1 or more, or remove the row")
    return count


def efficiencies(table: InstanceTable, machines: Sequence[Machine]) -> dict[str, Fraction]:
    """`80`, `80%` or `0.8`. Spreadsheets hold a percentage as the last."""

    def read(cell: Cell) -> Fraction:
        is_percent = isinstance(cell, str) and cell.rstrip().endswith("%")
        number = exact(table.notation.number(str(cell).rstrip("% \u00a0") if is_percent else cell))
        if number <= 0:
            raise CellError(f"{shown_cell(cell)} is no efficiency; give one above 0, such as 80%")
        return number / 100 if is_percent or number > _LARGEST_SHARE else number

    table.leave_unread_unless("efficiency", read)
    shares = table.values("efficiency", read, Fraction(1))
    return {machine.id: share for machine, share in zip(machines, shares, strict=False) if share != 1}


def let_long_work_pause(instance: Instance, table: InstanceTable) -> None:
    """An export of work centres does not say `pauses`, but a step that outlasts all shifts must."""
    if "pauses" in table.columns or not (table.findings.centres or table.has("hours 2")):
        return
    longest = {
        each.id: _longest_opening(each) for each in instance.machines if each.kind == "unit" and each.windows
    }
    for job in instance.jobs:
        for step in job.operations:
            times = {name: time for name, time in step.times.items() if not isinstance(time, dict)}
            if times and all(
                name in longest and float(str(time)) * largest_lot(job) + float(step.lot_time) > longest[name]
                for name, time in times.items()
            ):
                for machine in instance.machines:
                    machine.pauses |= machine.id in longest
                why = f"a step of {shown(job.id)} is longer than {some(list(times))} is open at a time"
                mend = "check its time, and add the column pauses to say which machines do"
                table.warn(table.label, f"{why}, so work is taken to pause while machines are closed; {mend}")
                return


def _longest_opening(machine: Machine) -> float:
    longest, opens, closes = 0.0, 0.0, -1.0
    for start, end in sorted((float(start), float(end)) for start, end in machine.windows or ()):
        opens, closes = opens if start <= closes else start, max(closes, end)
        longest = max(longest, closes - opens)
    return longest
