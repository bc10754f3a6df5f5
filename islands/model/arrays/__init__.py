"""Turns a valid instance into the arrays that kernels read."""

from dataclasses import replace

import numpy as np

from decode import problem as layout
from decode.problem import NEVER, NO_TEAM, Array, Problem
from islands.model.arrays.history import History
from islands.model.arrays.needs import Needs
from islands.model.arrays.options import Options
from islands.model.arrays.resources import Resources
from islands.model.arrays.routes import Routes
from islands.model.arrays.setups import Setups
from islands.model.arrays.summary import add_finished_jobs, add_past_setups, new_summary
from islands.model.instance import Instance, Job, Machine, Objective, Operation
from islands.model.schedule import Schedule
from islands.model.shop.eligibility import Eligibility
from islands.model.shop.people import in_whole_people, parts_of_a_person

# Kernels need an operation, so a day that is all history gets one that costs nothing. No id is empty.
_NO_MACHINE, _NO_JOB = Machine(""), Job("", [Operation({"": 0})], weight=0)


def build_problem(
    instance: Instance,
    objective: Objective | None = None,
    previous: Schedule | None = None,
    change_cost: int = 0,
) -> Problem:
    """An operation that has another machine or team than in `previous` adds `change_cost` to the score."""
    objective, history = objective or instance.objective, History(instance)
    if all(history.has_finished(job) for job in instance.jobs):
        instance = replace(instance, machines=[*instance.machines, _NO_MACHINE])
    needs, instance = Needs(instance, parts_of_a_person(instance)), in_whole_people(instance)
    eligibility, setups = Eligibility(instance), Setups(instance)
    options = Options(eligibility, setups)
    old_plan = previous.operations if previous and change_cost else []
    routes = Routes(instance.jobs, options, needs, history, old_plan, objective)
    for index, job in enumerate(instance.jobs):
        if not history.has_finished(job):
            routes.add(index, job, history.ready(job))
    if not routes.jobs:
        routes.add(-1, _NO_JOB, 0)
    operations, terms, links = routes.arrays()
    smallest_lot = int(operations["portions"].min())
    resources = Resources(eligibility, instance.tools, history, routes.next_steps, setups, smallest_lot)
    jobs = np.array(routes.jobs, layout.JOB)
    summary = new_summary(instance.jobs, objective, change_cost if old_plan else 0)
    add_finished_jobs(
        summary,
        [job for job in instance.jobs if job.id in history.ends and history.has_finished(job)],
        history,
    )
    add_past_setups(summary, instance.machines, history, setups)
    problem = Problem(
        operations=operations,
        options=np.array(options.rows, layout.OPTION),
        machines=resources.machines,
        windows=resources.windows,
        setups=setups.times,
        jobs=jobs,
        arrivals=np.argsort(jobs["ready"], kind="stable").astype(np.int32),
        summary=summary,
        teams=resources.teams,
        terms=terms,
        links=links,
        running=resources.running,
        needs=np.array(needs.rows, layout.NEED),
    )
    _describe(problem, summary, history.now)
    return layout.read_only(problem)


def _describe(problem: Problem, summary: Array, now: int) -> None:
    terms = problem.terms
    summary["mean_duration"] = max(
        1.0, problem.options["duration"][problem.operations["first_option"]].mean()
    )
    summary["mean_weight"] = max(1.0, problem.jobs["weight"].mean())
    summary["pauses"] = problem.windows["paused"].any()
    summary["now"], summary["has_people"] = now, (problem.options["team"] != NO_TEAM).any()
    summary["has_setters"] = (problem.machines["setters"] != NO_TEAM).any()
    summary["has_stays"] = stays = (
        problem.machines["holds"].any() or (terms["keeps"] | terms["ends_stay"]).any()
    )
    summary["has_deferrals"] = defers = stays or terms["may_defer"].any() or summary["earliness"].any()
    summary["has_overwait"] = ((terms["max_wait"] != NEVER) | (terms["latest"] != NEVER)).any()
    has_teams, has_pauses = len(problem.teams) > 0, problem.machines["pauses"].any()
    summary["more_rules"] = now > 0 or defers or len(terms) > 1 or has_teams or has_pauses
