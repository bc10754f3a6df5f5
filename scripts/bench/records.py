"""One run's result, and the file that gains a line after every run."""

import json
import re
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from islands.model.checker import check
from islands.model.errors import InputError
from islands.model.instance import Instance
from islands.model.schedule import Schedule

from .cases import Case

FORMAT = 1


@dataclass
class Record:
    """`value` is the checker's, and None unless the schedule keeps every rule; `note` then says why."""

    suite: str
    instance: str
    solver: str
    options: list[str]
    seed: int
    peer: bool
    target: int | None
    published: int | None = None
    value: int | None = None
    note: str = ""
    seconds: float = 0.0
    peak_mb: float = 0.0
    outside_search: float | None = None
    progress: list[tuple[float, int]] = field(default_factory=list)
    format: int = FORMAT

    @classmethod
    def of(cls, case: Case, solver: str, options: list[str], seed: int, peer: bool = False) -> Self:
        return cls(case.suite, case.name, solver, options, seed, peer, case.target, case.published)

    @property
    def key(self) -> tuple:
        return (self.suite, self.instance, self.solver, tuple(self.options), self.seed)

    def judge(self, case: Case, instance: Instance, schedule: Schedule) -> None:
        verdict = check(instance, replace(schedule, objective=case.objective))
        if verdict.feasible:
            self.value = verdict.value
        else:
            self.note = f"breaks a rule: {verdict.violations[0]}"


class Results:
    """The records of this benchmark. Those of earlier ones stay in the file."""

    def __init__(self, folder: Path, resume: bool) -> None:
        self.records: list[Record] = []
        self._runs = folder / "runs"
        self._runs.mkdir(parents=True, exist_ok=True)
        self._file = folder / "results.jsonl"
        self._earlier = {record.key: record for record in self._read()} if resume else {}

    def obtain(self, record: Record, run: Callable[..., None], *arguments: Any) -> Record:
        """The same run's earlier record, or else this one, filled in by `run(record, folder, *arguments)`."""
        if record.key in self._earlier:
            record = self._earlier[record.key]
        else:
            name = f"{record.suite}-{record.instance}-{record.solver}-{record.seed}"
            folder = self._runs / re.sub(r"[^\w-]+", "_", name)
            folder.mkdir(exist_ok=True)
            run(record, folder, *arguments)
            with self._file.open("a", encoding="utf-8") as file:
                file.write(json.dumps(asdict(record)) + "\n")
        self.records.append(record)
        return record

    def _read(self) -> list[Record]:
        lines = self._file.read_text(encoding="utf-8").splitlines() if self._file.exists() else []
        stored = [json.loads(line) for line in lines]
        if any(fields["format"] > FORMAT for fields in stored):
            raise InputError(f"{self._file} is from a newer benchmark script: give another --out")
        return [Record(**fields) for fields in stored]
