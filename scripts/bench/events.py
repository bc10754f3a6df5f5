"""Seeded things that go wrong in a day, made from an instance and its plan as JSON documents."""

import copy
import random
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

Document = dict[str, Any]
Key = tuple[str, int, int]


@dataclass
class Event:
    """`hit` are the operations that it touches directly. `instance` is the one to replan."""

    kind: str
    now: int
    instance: Document
    down: str | None = None
    actual: list[Document] = field(default_factory=list)
    hit: set[Key] = field(default_factory=set)


def key_of(row: Document) -> Key:
    return row["job"], row["lot"], row["step"]


def draw(number: int, instance: Document, plan: Document, share: float | None = None) -> Event:
    """The kinds take turns. It happens when `share` of the operations have started, or else at random."""
    rng = random.Random(f"{instance['name']} {number}")
    rows = sorted(plan["operations"], key=lambda row: (row["start"], key_of(row)))
    share = rng.uniform(0.1, 0.7) if share is None else share
    now = max(rows[int(share * len(rows))]["start"] + 1, instance.get("now", 0))
    return _KINDS[number % len(_KINDS)](rng, now, copy.deepcopy(instance), rows)


def _breakdown(rng: random.Random, now: int, instance: Document, rows: list[Document]) -> Event:
    return _outage("breakdown", "machine", rng.randint(30, 120), rng, now, instance, rows)


def _absence(rng: random.Random, now: int, instance: Document, rows: list[Document]) -> Event:
    if not instance.get("teams"):
        return _breakdown(rng, now, instance, rows)
    return _outage("absence", "team", rng.randint(15, 45), rng, now, instance, rows)


def _outage(
    kind: str,
    column: str,
    length: int,
    rng: random.Random,
    now: int,
    instance: Document,
    rows: list[Document],
) -> Event:
    during = [row for row in rows if row.get(column) and row["end"] > now and row["start"] < now + length]
    name = rng.choice(during)[column]
    hit = {key_of(row) for row in during if row[column] == name}
    return Event(kind, now, instance, down=f"{name}={now}..{now + length}", hit=hit)


def _overrun(rng: random.Random, now: int, instance: Document, rows: list[Document]) -> Event:
    running = [row for row in rows if row["start"] < now <= row["end"]]
    row = rng.choice(running)
    # The other lots of its batch come out with it.
    run = [other for other in running if all(other[key] == row[key] for key in ("machine", "start", "end"))]
    end = row["end"] + rng.randint(15, 45)
    return Event(
        "overrun", now, instance, actual=[{**at, "end": end} for at in run], hit=set(map(key_of, run))
    )


def _rush_order(rng: random.Random, now: int, instance: Document, _rows: list[Document]) -> Event:
    alone = [job for job in _orders(instance) if not any(step.get("after") for step in job["operations"])]
    job = rng.choice(alone)
    instance["jobs"].append({**job, "id": f"rush-{now}", "release": now, "due": now + 360, "weight": 3})
    return Event("rush order", now, instance)


def _cancellation(rng: random.Random, now: int, instance: Document, rows: list[Document]) -> Event:
    needed = {
        name for job in instance["jobs"] for step in job["operations"] for name in step.get("after", ())
    }
    unfinished = {row["job"] for row in rows if row["start"] >= now} - needed
    name = rng.choice([job["id"] for job in _orders(instance) if job["id"] in unfinished])
    instance["jobs"] = [job for job in instance["jobs"] if job["id"] != name]
    instance["fixed"] = [row for row in instance.get("fixed", []) if row["job"] != name]
    return Event("cancellation", now, instance, hit={key_of(row) for row in rows if row["job"] == name})


def _orders(instance: Document) -> list[Document]:
    """Without what is left of cancelled ones."""
    return [job for job in instance["jobs"] if job.get("weight", 1)]


_KINDS: list[Callable[[random.Random, int, Document, list[Document]], Event]] = [
    _breakdown,
    _absence,
    _overrun,
    _rush_order,
    _cancellation,
]
