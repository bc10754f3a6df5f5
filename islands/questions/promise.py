"""When new orders can be complete: with no other job late or later, and if they went first.

Each answer is a search of an instance that is made for it. The others' limits are its hard due times.
"""

import math
import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from decode.chromosome import Chromosome
from decode.decoder import timed_nodes
from decode.problem import Array, Problem, read_only
from islands.control.context import RunContext
from islands.engines.annealing.catching_up import caught_up
from islands.engines.starts.insertion import inserted
from islands.engines.starts.warm_start import Draft
from islands.engines.timetable import to_schedule
from islands.formats import read_schedule
from islands.model.arrays import build_problem
from islands.model.changes import JobChange, completions
from islands.model.checker import judge
from islands.model.instance import FixedOperation, Instance, Job
from islands.model.objective import weights
from islands.model.schedule import Schedule, schedule_of
from islands.questions.promised import OrderDates, Promise
from islands.replanning.baseline import Baseline
from islands.replanning.old_plan import OldPlan
from islands.replanning.situation import News, prepare
from islands.replanning.times import Instant
from islands.run.options import Options
from islands.run.request import new_request
from islands.run.session import search

DEFAULT_SECONDS = 10.0
_ALONE_SHARE, _PAYING_SHARE, _ROOM_SHARE = 0.1, 0.2, 0.7  # of the time that is left
_PATIENCES = (10, 40, 3, 100, 20, 250, 60, 1, 150, 5, 400)  # x the mean duration
_SECONDS_AN_OPERATION = 80e-6  # for checking and writing the answer
_LEAST_SECONDS = 0.2
_MOST_CHANGES = 1000  # of machine or team, that one time unit off the date is worth


def promise(
    instance: Instance,
    orders: Sequence[str],
    plan: OldPlan,
    now: Instant | None,
    options: Options,
    context: RunContext,
) -> Promise:
    """`instance` has the new `orders` among its jobs."""
    now = max(math.ceil(instance.now), plan.schedule.now or 0) if now is None else now
    instance, baseline = prepare(instance, plan, News(now=now, change_cost=1, objective=options.objective))
    return _Promiser(instance, orders, baseline.previous, options, context).answer()


class _Promiser:
    def __init__(
        self,
        instance: Instance,
        orders: Sequence[str],
        previous: Schedule,
        options: Options,
        context: RunContext,
    ) -> None:
        self._instance, self._orders, self._previous = instance, dict.fromkeys(orders), previous
        self._options, self._context, self._planned = options, context, completions(previous)
        self._new = [job for job in instance.jobs if job.id in self._orders]
        self._limits = {
            job.id: max(math.floor(job.due), self._planned.get(job.id, math.floor(job.due)))
            for job in instance.jobs
            if job.due is not None and job.id not in self._orders
        }
        self._worth = min(_MOST_CHANGES, len(previous.operations)) + 1
        self._bounded = self._bounded_instance()
        self._problem = build_problem(self._bounded)
        context.compile(self._problem)
        draft = Draft(self._bounded, self._problem, previous)
        stated = [at for at, job in enumerate(instance.jobs) if job.id in self._orders]
        self._is_new = np.isin(self._problem.jobs["stated"][self._problem.operations["job"]], stated)
        # They are listed last, so that they disturb nothing until they are fitted in.
        shift = self._is_new * max(0.0, draft.ends[~self._is_new].max(initial=0) - draft.starts.min())
        draft.starts, draft.ends = draft.starts + shift, draft.ends + shift
        self._genes = draft.chromosome()
        nodes = timed_nodes(self._problem, self._genes)[0][~self._is_new]
        self._was_sound = not (nodes["overrun"].any() or nodes["overwait"].any())

    def answer(self) -> Promise:
        found = [
            to_schedule(
                self._bounded, self._problem, inserted(self._problem, self._genes, self._is_new, math.inf)
            )
        ]
        if (given := self._options.start_from) is not None:
            given = (
                read_schedule(given, self._instance)
                if isinstance(given, str | os.PathLike)
                else schedule_of(given)
            )
            found += [Schedule(given.operations)] * judge(self._bounded, Schedule(given.operations)).only_late
        alone = self._search(self._alone(), _ALONE_SHARE, found[0])
        first = min(found, key=self._rank)
        if self._cost(alone) < self._cost(first) or self._rank(first)[:2] != (0, 0):
            first = self._going_first(alone)
            found += self._with_room_made(min([*found, first], key=self._rank))
            start = min([*found, first], key=self._rank)
            found += [
                self._search(self._bounded, 1.0, start, Baseline(previous=self._previous, change_cost=1))
            ]
        best = min(reversed(found), key=self._rank)
        if self._rank(best)[:2] == (0, 0) and self._cost(best) <= self._cost(first):
            first = best
        return self._promise(best, first)

    def _bounded_instance(self) -> Instance:
        """Only the orders count. Where the plan is just in time, no other work is brought forward."""
        instance = self._instance
        starts: dict[tuple[str, int], int] = {}
        for at in self._previous.operations if "earliness" in weights(instance.objective) else ():
            starts[at.job, at.step] = min(at.start, starts.get((at.job, at.step), at.start))
        jobs = []
        for job in instance.jobs:
            weight = self._worth * max(1, job.weight) * (job.id in self._orders)
            jobs.append(replace(job, due=self._limits.get(job.id), weight=weight))
            if starts:
                jobs[-1].operations = [
                    replace(step, not_before=max(step.not_before, starts.get((job.id, at), 0)))
                    for at, step in enumerate(job.operations, 1)
                ]
        return replace(instance, jobs=jobs, objective="flow_time")

    def _alone(self) -> Instance:
        """The orders, with only the work that cannot give way to them."""
        jobs = {job.id: job for job in self._bounded.jobs}
        kept = set(_with_components(jobs, [*self._orders, *(row.job for row in self._instance.fixed)]))
        return replace(
            self._bounded, jobs=[replace(job, due=None) for job in jobs.values() if job.id in kept]
        )

    def _going_first(self, alone: Schedule) -> Schedule:
        """With the orders pinned at their best, the others lose as little as they can."""
        genes = self._caught_up(inserted(self._problem, self._genes, self._is_new, 0))
        start = to_schedule(self._bounded, self._problem, genes)
        best = min(start, alone, key=self._cost)
        rows = [at for at in best.operations if at.job in self._orders]
        pins = [FixedOperation(at.job, at.lot, at.step, at.machine, at.start, team=at.team) for at in rows]
        if best is alone:
            start = Schedule([*(at for at in self._previous.operations if at.job not in self._orders), *rows])
        jobs = [
            replace(job, due=self._limits.get(job.id), weight=max(1, job.weight))
            for job in self._instance.jobs
        ]
        pinned = replace(
            self._instance, jobs=jobs, fixed=[*self._instance.fixed, *pins], objective="tardiness"
        )
        return self._search(pinned, _PAYING_SHARE, start)

    def _with_room_made(self, best: Schedule) -> list[Schedule]:
        """Ever sooner dates, from fitting the orders in with some harm and then making up for that."""
        clock, duration = self._context.clock, self._problem.summary["mean_duration"][0]
        until = clock.now() + _ROOM_SHARE * (self._seconds_left() or math.inf)
        found, rank = [], self._rank(best)
        for patience in _PATIENCES:
            if clock.now() > until or self._context.stop.requested:
                break
            genes = inserted(self._problem, self._genes, self._is_new, patience * duration)
            if (
                rank[:2] != (0, 0)
                or self._completions(genes) @ self._problem.jobs["weight"] < rank[2] * self._worth
            ):
                genes = self._caught_up(genes)
                if (self._completions(genes) <= self._problem.jobs["due"]).all():
                    found.append(to_schedule(self._bounded, self._problem, genes))
                    rank = min(rank, self._rank(found[-1]))
        return found

    def _caught_up(self, genes: Chromosome) -> Chromosome:
        """The orders keep their dates."""
        jobs, owners = self._softened.jobs.copy(), self._problem.operations["job"][self._is_new]
        jobs["due"][owners] = self._completions(genes)[owners]
        return caught_up(read_only(self._softened._replace(jobs=jobs)), genes, self._options.seed)

    @cached_property
    def _softened(self) -> Problem:
        jobs = [replace(job, weight=1) for job in self._bounded.jobs]
        return build_problem(replace(self._bounded, jobs=jobs), "tardiness", self._previous, change_cost=1)

    def _completions(self, genes: Chromosome) -> Array:
        return np.maximum.reduceat(
            timed_nodes(self._problem, genes)[0]["end"], self._problem.jobs["first_operation"]
        )

    def _seconds_left(self) -> float | None:
        asked = self._options
        limit = asked.seconds or (None if asked.epochs else DEFAULT_SECONDS)
        reserve = _SECONDS_AN_OPERATION * len(self._is_new)
        return limit and max(_LEAST_SECONDS, limit - self._context.clock.now() - reserve)

    def _search(
        self, instance: Instance, share: float, start: Schedule, baseline: Baseline | None = None
    ) -> Schedule:
        """The one with a `baseline` is the main search, which gets the islands and the run directory."""
        asked, context = self._options, self._context
        limit = (left := self._seconds_left()) and max(_LEAST_SECONDS, share * left)
        options = replace(asked, time_limit=limit, objective=None, start_from=start, baseline=baseline)
        if baseline is None:
            options = replace(options, islands=1, address=None, run_dir=None)
        elif not (asked.islands or asked.address or asked.seconds):
            options.islands = 1  # the default time is over before more would pay
        with (
            new_request(instance, options, context.listener) as request,
            search(request, RunContext(stop=context.stop)) as conclusion,
        ):
            if conclusion.failure:
                raise conclusion.failure
            return conclusion.result.schedule

    def _cost(self, schedule: Schedule) -> int:
        ends = completions(schedule)
        return sum(max(1, job.weight) * ends.get(job.id, 0) for job in self._new)

    def _rank(self, schedule: Schedule) -> tuple[int, int, int]:
        """The others come first, and then closing times, waits and pins if the old plan kept them."""
        later = sum(job.new - self._limits[job.job] for job in self._later(schedule))
        return later, int(self._was_sound and self._breaks_more(schedule)), self._cost(schedule)

    def _breaks_more(self, schedule: Schedule) -> bool:
        """Than due times. A search has judged its own schedule, by the same rules or stricter ones."""
        if schedule.feasible:
            return False
        verdict = judge(self._bounded, Schedule(schedule.operations))
        return bool(verdict.overrun or verdict.delay)

    def _later(self, schedule: Schedule) -> list[JobChange]:
        ends = completions(schedule)
        later = [
            JobChange(job.id, self._planned.get(job.id), ends[job.id], math.floor(job.due or 0))
            for job in self._instance.jobs
            if job.id in self._limits and ends.get(job.id, -math.inf) > self._limits[job.id]
        ]
        return sorted(later, key=lambda job: self._limits[job.job] - job.new)

    def _promise(self, best: Schedule, first: Schedule) -> Promise:
        ends, soonest = completions(best), completions(first)
        orders = [
            OrderDates(
                job.id, ends[job.id], soonest[job.id], None if job.due is None else math.floor(job.due)
            )
            for job in self._new
            if job.id in ends
        ]
        dues = {
            order.job: order.date if order.asked is None else max(order.date, order.asked) for order in orders
        }
        jobs = [replace(job, due=dues[job.id]) if job.id in dues else job for job in self._instance.jobs]
        instance = replace(self._instance, jobs=jobs)
        schedule = replace(
            best, instance=instance.name, objective=instance.objective, value=None, feasible=None
        )
        verdict = judge(instance, schedule)
        schedule.value, schedule.feasible = verdict.value, verdict.feasible
        schedule.violations = [violation.message for violation in verdict.violations]
        return Promise(
            orders=orders,
            is_kept=self._rank(best)[:2] == (0, 0),
            later=self._later(best),
            paying=self._later(first),
            instance=instance,
            schedule=schedule,
            previous=self._previous,
        )


def _with_components(jobs: Mapping[str, Job], names: Collection[str]) -> Iterator[str]:
    waiting, seen = list(names), set[str]()
    while waiting:
        if (name := waiting.pop()) not in seen:
            seen.add(name)
            waiting += [each for step in jobs[name].operations for each in step.after]
            yield name
