"""The fixed work, sorted into pins and history. The search sees only what history leaves behind."""

from collections import defaultdict
from typing import NamedTuple

from islands.model import rounding
from islands.model.instance import FixedOperation, Instance, Job, Machine
from islands.model.shop.progress import is_made, lots_done, portions_at


class Past(NamedTuple):
    """An operation that started before now."""

    start: int
    end: int
    family: str
    portions: int
    team: str | None


class History:
    def __init__(self, instance: Instance) -> None:
        self.now = rounding.round_up(instance.now)
        self.pins: dict[str, dict[tuple[int, int], FixedOperation]] = defaultdict(dict)  # by lot and step
        # By job and lot: the last step begun, and its end.
        self.lots: dict[str, dict[int, tuple[int, int]]] = defaultdict(dict)
        self.ends: dict[str, int] = {}  # by job
        self._on_machine: dict[str, list[Past]] = defaultdict(list)
        jobs = {job.id: (index, job) for index, job in enumerate(instance.jobs)} if instance.fixed else {}
        for entry in sorted(instance.fixed, key=lambda entry: (jobs[entry.job][0], entry.lot, entry.step)):
            if entry.start >= self.now:
                self.pins[entry.job][entry.lot, entry.step] = entry
                continue
            assert entry.end is not None
            job = jobs[entry.job][1]
            portions = portions_at(job, entry.lot, entry.step)
            family = rounding.family(job, job.operations[entry.step - 1])
            self._on_machine[entry.machine].append(Past(entry.start, entry.end, family, portions, entry.team))
            self.lots[entry.job][entry.lot] = entry.step, entry.end
            self.ends[entry.job] = max(entry.end, self.ends.get(entry.job, entry.end))

    def has_finished(self, job: Job) -> bool:
        if job.id not in self.lots:
            return is_made(job)
        whole = sum(steps == len(job.operations) for steps, _ in self.lots[job.id].values())
        return whole + lots_done(job, len(job.operations)) == rounding.lot_count(job)

    def ready(self, job: Job) -> int:
        return max(rounding.round_up(job.release), self.now)

    def runs(self, machine: Machine) -> list[Past]:
        """In order of start. A batch run stands once, as its first lot."""
        runs = self._on_machine.get(machine.id, [])
        if machine.kind == "batch":
            first_lots: dict[tuple[int, int], Past] = {}
            for past in runs:
                first_lots.setdefault((past.start, past.end), past)
            runs = list(first_lots.values())
        return sorted(runs, key=lambda past: past.start)
