"""From an instance, its old plan and the news to the instance that is left to solve."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta

from islands.formats.tables.instance.findings import some
from islands.model.clock import Clock
from islands.model.errors import InputError, InputWarning
from islands.model.instance import FixedOperation, Instance, Number, Objective
from islands.model.limits import MAX_TIME
from islands.model.objective import parse_objective
from islands.model.schedule import Schedule, ScheduledOperation
from islands.model.validation import raise_faults
from islands.model.validation.faults import Faults, Place, shown
from islands.model.validation.places import describe
from islands.replanning import earlier_work, incidents, orders, outages, persons, progress
from islands.replanning.actuals import ActualSource, Statements, read_actuals
from islands.replanning.baseline import Baseline, Incident, Key
from islands.replanning.change_cost import checked_change_cost, default_change_cost
from islands.replanning.old_plan import OldPlan
from islands.replanning.pins import Pins
from islands.replanning.shop import Shop, key_of, order_of, step_before
from islands.replanning.started import Claim, History
from islands.replanning.times import Downs, Instant, TimeReader, read_now


@dataclass(frozen=True, kw_only=True)
class News:
    """The arguments of `replan`, which documents them."""

    now: Instant
    down: Downs = ()
    actual: ActualSource | None = None
    only_actual: bool = False
    freeze: Number | str | timedelta | None = None
    change_cost: float | None = None
    objective: Objective | str | None = None


def prepare(instance: Instance, plan: OldPlan, news: News) -> tuple[Instance, Baseline]:
    """`instance` is valid but for its fixed work, and the one that is returned is valid."""
    if news.only_actual and news.actual is None and not plan.marks:
        raise InputError("--only-actual says that only the actuals have begun; give them with --actual")
    situation = _Situation(instance, plan, news)
    solved, previous = situation.instance_and_plan()
    cost = news.change_cost
    return solved, Baseline(
        previous=previous,
        change_cost=default_change_cost(solved, previous) if cost is None else checked_change_cost(cost),
        incidents=list(situation.incidents()),
        notes=list(situation.notes()),
        keeps_turns=True,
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
        jobs, self._stopped = progress.with_stopped_work(given.jobs, stated.actuals, plan.rows)
        started = {key: claim.at for key, claim in claims.items()}
        holding = {machine.id for machine in given.machines if machine.holds}
        jobs = [progress.with_waits_kept(job, stated.actuals, started, now, holding) for job in jobs]
        if news.only_actual:
            claims = self._only_the_stated(claims)
        begun = {key for key, actual in stated.actuals.items() if actual.start is not None}
        begun |= claims.keys() - stated.actuals.keys()
        jobs = orders.keep_started_lots(jobs, orders.planned_lots(plan.rows.values()), begun)
        self._before = replace(given, jobs=jobs)
        self._after = outages.with_outages(self._before, self._downs)
        self._shop = Shop(self._after)

        self._done = self._rows_of_done_steps(claims)
        claims = {key: claim for key, claim in claims.items() if not self._shop.is_done(key)}
        stated.actuals = {
            key: actual for key, actual in stated.actuals.items() if not self._shop.is_done(key)
        }
        self._history = History(self._shop, claims, now, self._downs)
        self._history.withdraw(key for key, pin in stated.pins.items() if pin.row)
        self._history.state(stated.actuals, plan.rows)
        self._history.settle()
        self._pins = Pins(self._shop, given, plan.rows, self._history.rows, now)
        self._pins.settle(stated.pins, frozen_until)

    def _claims(self) -> dict[Key, Claim]:
        """Where the instance has history already, that overrides the plan."""
        plan, since = self._plan, int(self._given.now)
        earlier = -MAX_TIME if since or not plan.schedule.now else plan.schedule.now
        claims = {
            key: Claim(at, plan.place(key), "instance", earlier)
            if at.start < earlier
            else Claim(at, plan.place(key), "plan", at.start)
            for key, at in plan.rows.items()
            if at.start < self._now
        }
        for index, row in enumerate(self._given.fixed):
            if row.start < self._given.now:
                key, end = key_of(row), row.start if row.end is None else row.end
                portions = plan.rows[key].portions if key in plan.rows else None
                at = ScheduledOperation(
                    *key, row.machine, row.start, end, portions, row.team, row.setup_start
                )
                claims[key] = Claim(at, f"the instance's fixed[{index}]", "instance", since)
        return claims

    def _only_the_stated(self, claims: dict[Key, Claim]) -> dict[Key, Claim]:
        """With earlier history, and the steps that lead up to a stated one."""
        kept = {key for key, claim in claims.items() if claim.basis == "instance"}
        for key, actual in self._stated.actuals.items():
            while actual.start is not None and key[2] and key not in kept:
                kept.add(key)
                key = step_before(key)
        return {key: claim for key, claim in claims.items() if key in kept}

    def _rows_of_done_steps(self, claims: dict[Key, Claim]) -> list[ScheduledOperation]:
        """As far as they are known. They are over, whatever the plan says."""
        rows = {key: claim.at for key, claim in claims.items()}
        for key, actual in self._stated.actuals.items():
            planned = rows.pop(key, None) or self._plan.rows.get(key)
            if actual.start is not None and planned:
                end = self._now if actual.end is None else actual.end
                rows[key] = replace(
                    planned, machine=actual.machine or planned.machine, start=actual.start, end=end
                )
        return [
            replace(at, end=min(at.end, self._now)) for key, at in rows.items() if self._shop.is_done(key)
        ]

    def instance_and_plan(self) -> tuple[Instance, Schedule]:
        shop = self._shop
        started = earlier_work.still_matters(shop, [*self._history.rows.values(), *self._done], self._now)
        history = {key_of(at): at for at in started}
        instance = outages.with_removed_resources(self._after, started)
        used = {name for at in started for name in (at.machine, at.team) if name}
        for gone in sorted(used.difference(self._shop.machines, self._shop.teams)):
            message = f"the instance has no {shown(gone)}, so only the work that it has finished is kept"
            warnings.warn(f"{self._plan.source}: {message}", InputWarning, stacklevel=2)
        instance, names = earlier_work.with_earlier_work(instance, self._shop, started)
        fixed = [
            FixedOperation(
                *names.get(key, key),
                at.machine,
                at.start,
                end=at.end,
                team=at.team,
                setup_start=_setup_start(at),
            )
            for key, at in sorted(history.items(), key=lambda item: (item[1].start, item[0]))
        ]
        places = {
            names.get(key, key): self._history.place(key)
            if key in self._history.rows
            else self._plan.place(key)
            for key in history
        }
        places |= {key: pin.place for key, pin in self._pins.kept.items()}
        fixed += [pin.row for pin in self._pins.kept.values() if pin.row]
        instance = replace(instance, now=self._now, fixed=fixed, objective=self._objective)
        if self._downs:
            done = {names.get(key, key) for key in history}
            instance = outages.with_stranded_work_allowed(instance, self._before, done)
        self._validate(instance, places)
        # What is over and forgotten has not been dropped from the plan.
        rows = [
            _renamed(at, names.get(key, key))
            for key, at in zip(
                self._plan.rows, persons.as_told(shop, list(self._plan.rows.values())), strict=True
            )
            if key in history
            or not (
                key in self._history.rows or shop.is_done(key) or (at.end <= self._now and not shop.step(key))
            )
        ]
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
        yield from incidents.delays(self._stated.actuals, plan, history, self._now, self._shop, clock)
        yield from incidents.changed_orders(self._before, plan, clock)
        yield from incidents.pins(
            (pin.row for pin in self._stated.pins.values() if pin.row), self._shop, clock
        )
        ahead = (at for at in plan.values() if at.start >= self._now)
        yield from incidents.changed_shop(Shop(self._before), ahead)

    def notes(self) -> Iterator[str]:
        history, given = self._history, {job.id for job in self._given.jobs}
        name_of = self._shop.name_of
        for key, left in self._stopped.items():
            yield f"{name_of(key)} ended with {left:,} portions not made, which are planned again"
        for key in history.cut_short:
            yield f"{name_of(key)} was cut short, and is done again"
        gone = dict.fromkeys(
            job for job, _, _ in self._plan.rows if job not in given and order_of(job) == job
        )
        if gone := dict.fromkeys(job for job in gone if job not in self._shop.jobs):
            yield f"no longer in the instance, and so taken as shipped or withdrawn: {some(list(gone))}"
        for part in (job for job in self._before.jobs if job.id not in given):
            yield f"started lots keep their size, so the order's other portions are {shown(part.id)}"
        yield from self._pins.notes
        if any(mark.pinned for mark in self._plan.marks):
            yield f"changes are counted from {self._plan.source}, with its pinned rows where you put them"
        for key in history.held_up:
            yield f"{name_of(key)} cannot have started yet, so it is planned again"
        for key in history.delayed:
            start = self._clock.instant(history.rows[key].start)
            yield f"{name_of(key)} cannot have started before {start}, so it is taken to have started then"


def _renamed(at: ScheduledOperation, key: Key) -> ScheduledOperation:
    return at if key == key_of(at) else replace(at, job=key[0], lot=key[1], step=key[2])


def _setup_start(at: ScheduledOperation) -> int | None:
    """A row that really started before its planned setup had another."""
    return at.setup_start if at.setup_start is not None and at.setup_start <= at.start else None
