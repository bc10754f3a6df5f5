"""From an instance, its old plan and the news to the instance that is left to solve."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta

from islands.model.clock import Clock
from islands.model.errors import InputWarning
from islands.model.instance import FixedOperation, Instance, Number, Objective
from islands.model.objective import parse_objective
from islands.model.schedule import Schedule, ScheduledOperation
from islands.model.validation import raise_faults
from islands.model.validation.faults import Faults, Place, shown
from islands.model.validation.places import describe
from islands.replanning import incidents, orders, outages
from islands.replanning.actuals import ActualSource, Statements, read_actuals
from islands.replanning.baseline import Baseline, Incident, Key
from islands.replanning.change_cost import checked_change_cost, default_change_cost
from islands.replanning.old_plan import OldPlan
from islands.replanning.pins import Pins
from islands.replanning.shop import Shop, key_of, name_of
from islands.replanning.started import Claim, History
from islands.replanning.times import Downs, Instant, TimeReader, read_now


@dataclass(frozen=True, kw_only=True)
class News:
    """The arguments of `replan`, which documents them."""

    now: Instant
    down: Downs = ()
    actual: ActualSource | None = None
    freeze: Number | str | timedelta | None = None
    change_cost: float | None = None
    objective: Objective | str | None = None


def prepare(instance: Instance, plan: OldPlan, news: News) -> tuple[Instance, Baseline]:
    """`instance` is valid, and so is the one that is returned."""
    situation = _Situation(instance, plan, news)
    solved, previous = situation.instance_and_plan()
    cost = news.change_cost
    return solved, Baseline(
        previous=previous,
        change_cost=default_change_cost(solved, previous) if cost is None else checked_change_cost(cost),
        incidents=list(situation.incidents()),
        notes=list(situation.notes()),
    )


class _Situation:
    def __init__(self, given: Instance, plan: OldPlan, news: News) -> None:
        self._given, self._plan, self._clock = given, plan, Clock.of(given)
        self._objective = parse_objective(news.objective or plan.schedule.objective or given.objective)
        self._now = now = read_now(news.now, given, plan.span())
        times = TimeReader(given, now)
        self._downs = times.downs(news.down or ())
        frozen_until = now + times.freeze(news.freeze)

        self._stated = stated = Statements()
        stated.take_marks(plan.marks, plan.source, now)
        for actual in [] if news.actual is None else read_actuals(news.actual, given, plan.schedule, now):
            stated.take(actual, plan.rows.get((actual.job, actual.lot, actual.step)), now)

        claims = self._claims()
        begun = {key for key, actual in stated.actuals.items() if actual.start is not None}
        begun |= claims.keys() - stated.actuals.keys()
        jobs = orders.keep_started_lots(given.jobs, orders.planned_lots(plan.rows.values()), begun)
        self._before = replace(given, jobs=jobs)
        self._after = outages.with_outages(self._before, self._downs)
        self._shop = Shop(self._after)

        self._history = History(self._shop, claims, now, self._downs)
        self._history.withdraw(key for key, pin in stated.pins.items() if pin.row)
        self._history.state(stated.actuals, plan.rows)
        self._history.settle()
        self._pins = Pins(self._shop, given, plan.rows, self._history.rows, now)
        self._pins.settle(stated.pins, frozen_until)

    def _claims(self) -> dict[Key, Claim]:
        """Where the instance has history already, that overrides the plan."""
        plan, since = self._plan, int(self._given.now)
        claims = {
            key: Claim(at, plan.place(key), "plan", at.start)
            for key, at in plan.rows.items()
            if at.start < self._now
        }
        for index, row in enumerate(self._given.fixed):
            if row.start < self._given.now:
                key, end = key_of(row), row.start if row.end is None else row.end
                portions = plan.rows[key].portions if key in plan.rows else None
                at = ScheduledOperation(*key, row.machine, row.start, end, portions, row.team)
                claims[key] = Claim(at, f"the instance's fixed[{index}]", "instance", since)
        return claims

    def instance_and_plan(self) -> tuple[Instance, Schedule]:
        started = list(self._history.rows.values())
        instance = outages.with_removed_resources(self._after, started)
        used = {name for at in started for name in (at.machine, at.team) if name}
        for gone in sorted(used.difference(self._shop.machines, self._shop.teams)):
            message = f"the instance has no {shown(gone)}, so only the work that it has finished is kept"
            warnings.warn(f"{self._plan.source}: {message}", InputWarning, stacklevel=2)
        instance, names = orders.with_cancelled_work(instance, self._shop, started)
        fixed = [
            FixedOperation(*names.get(key, key), at.machine, at.start, end=at.end, team=at.team)
            for key, at in sorted(self._history.rows.items(), key=lambda item: (item[1].start, item[0]))
        ]
        places = {names.get(key, key): self._history.place(key) for key in self._history.rows}
        places |= {key: pin.place for key, pin in self._pins.kept.items()}
        fixed += [pin.row for pin in self._pins.kept.values() if pin.row]
        instance = replace(instance, now=self._now, fixed=fixed, objective=self._objective)
        if self._downs:
            done = {names.get(key, key) for key in self._history.rows}
            instance = outages.with_stranded_work_allowed(instance, self._before, done)
        self._validate(instance, places)
        rows = [_renamed(at, names.get(key, key)) for key, at in self._plan.rows.items()]
        return instance, Schedule(rows, instance=instance.name, objective=self._objective)

    def _validate(self, instance: Instance, places: dict[Key, str]) -> None:
        """A fault in `fixed` is put down to the row that it came from."""

        def locate(place: Place) -> str:
            if len(place) > 1 and place[0] == "fixed" and isinstance(place[1], int):
                return places[key_of(instance.fixed[place[1]])]
            downs = ", and ".join(down.describe(self._clock) for down in self._downs[:3])
            return f"{describe(instance, place)}, when {downs}" if downs else describe(instance, place)

        raise_faults(instance, Faults(None, locate))

    def incidents(self) -> Iterator[Incident]:
        plan, history, clock = self._plan.rows, self._history.rows, self._clock
        yield from incidents.outages(self._downs, plan, self._shop, clock)
        yield from incidents.delays(self._stated.actuals, plan, history, self._now, clock)
        yield from incidents.changed_orders(self._before, plan, clock)
        yield from incidents.pins((pin.row for pin in self._stated.pins.values() if pin.row), clock)
        ahead = (at for at in plan.values() if at.start >= self._now)
        yield from incidents.changed_shop(Shop(self._before), ahead)

    def notes(self) -> Iterator[str]:
        history, given = self._history, {job.id for job in self._given.jobs}
        for key in history.cut_short:
            yield f"{name_of(key)} was cut short, and is done again"
        for job in dict.fromkeys(job for job, _, _ in self._plan.rows if job not in self._shop.jobs):
            if not orders.is_cancelled_lot(job):
                yield f"{shown(job)} is no longer in the instance, so it is cancelled"
        for part in (job for job in self._before.jobs if job.id not in given):
            yield f"started lots keep their size, so the order's other portions are {shown(part.id)}"
        yield from self._pins.notes
        for key in history.held_up:
            yield f"{name_of(key)} cannot have started yet, so it is planned again"
        for key in history.delayed:
            start = self._clock.instant(history.rows[key].start)
            yield f"{name_of(key)} cannot have started before {start}, so it is taken to have started then"


def _renamed(at: ScheduledOperation, key: Key) -> ScheduledOperation:
    return at if key == key_of(at) else replace(at, job=key[0], lot=key[1], step=key[2])
