"""The fixed work, sorted into pins and history. The search sees only what history leaves behind."""

from collections import defaultdict
from typing import NamedTuple

from islands.model import rounding
from islands.model.instance import FixedOperation, Instance, Job, Machine
from islands.model.shop.progress import is_made, lots_done, portions_at
from islands.model.shop.tools import kept_after

LotKey = tuple[str, int]


class Past(NamedTuple):
    """An operation that started before now. `lot` is set while its lot's next step has not begun."""

    start: int
    end: int
    family: str
    portions: int
    team: str | None
    left: int  # on a machine that holds, when its lot's next step began, if that is later than its end
    lot: LotKey | None


class History:
    def __init__(self, instance: Instance) -> None:
        self.now = rounding.round_up(instance.now)
        self.pins: dict[str, dict[tuple[int, int], FixedOperation]] = defaultdict(dict)  # by lot and step
        # By job and lot: the last step begun, and its end.
        self.lots: dict[str, dict[int, tuple[int, int]]] = defaultdict(dict)
        self.ends: dict[str, int] = {}  # by job
        self._on_machine: dict[str, list[Past]] = defaultdict(list)
        self.tools: dict[str, list[tuple[int, int, LotKey | None]]] = defaultdict(list)
        """Until when so many are in use, and the lot that keeps them after that."""
        self.stays: dict[LotKey, str | None] = {}
        """The lots that keep anything until their next step, each with the machine that holds it."""
        holding = {machine.id for machine in instance.machines if machine.holds}
        starts = {(row.job, row.lot, row.step): row.start for row in instance.fixed if row.start < self.now}
        jobs = {job.id: (index, job) for index, job in enumerate(instance.jobs)} if instance.fixed else {}
        for entry in sorted(instance.fixed, key=lambda entry: (jobs[entry.job][0], entry.lot, entry.step)):
            if entry.start >= self.now:
                self.pins[entry.job][entry.lot, entry.step] = entry
                continue
            assert entry.end is not None
            job = jobs[entry.job][1]
            portions = portions_at(job, entry.lot, entry.step)
            family = rounding.family(job, job.operations[entry.step - 1])
            next_start = starts.get((entry.job, entry.lot, entry.step + 1))
            lot = (entry.job, entry.lot) if next_start is None and entry.step < len(job.operations) else None
            self._add_tools(job, entry.step, entry.end, lot)
            left = entry.end
            if entry.machine not in holding:
                lot = None
            elif lot:
                self.stays[lot] = entry.machine
            elif next_start is not None:
                left = max(left, next_start)
            past = Past(entry.start, entry.end, family, portions, entry.team, left, lot)
            self._on_machine[entry.machine].append(past)
            self.lots[entry.job][entry.lot] = entry.step, entry.end
            self.ends[entry.job] = max(entry.end, self.ends.get(entry.job, entry.end))

    def _add_tools(self, job: Job, step: int, end: int, lot: LotKey | None) -> None:
        kept = kept_after(job, step) if lot else {}
        for tool, count in job.operations[step - 1].needs.items():
            self.tools[tool].append((end, count - kept.get(tool, 0), None))
            if lot and tool in kept:
                self.tools[tool].append((end, kept[tool], lot))
                self.stays[lot] = None

    def on_machine(self, machine: Machine) -> list[Past]:
        return self._on_machine.get(machine.id, [])

    def has_finished(self, job: Job) -> bool:
        if job.id not in self.lots:
            return is_made(job)
        whole = sum(steps == len(job.operations) for steps, _ in self.lots[job.id].values())
        return whole + lots_done(job, len(job.operations)) == rounding.lot_count(job)

    def ready(self, job: Job) -> int:
        return max(rounding.round_up(job.release), self.now)

    def runs(self, machine: Machine) -> list[Past]:
        """In order of start. A batch run stands once, as its first lot."""
        runs = self.on_machine(machine)
        if machine.kind == "batch":
            first_lots: dict[tuple[int, int], Past] = {}
            for past in runs:
                first_lots.setdefault((past.start, past.end), past)
            runs = list(first_lots.values())
        return sorted(runs, key=lambda past: past.start)
