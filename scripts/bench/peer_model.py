"""Solve with PyJobShop on CP-SAT: peer_model.py PROBLEM.json ANSWER.json. Imports nothing of ours."""

import json
import sys
from collections import defaultdict
from itertools import permutations
from pathlib import Path

from pyjobshop import MAX_VALUE, Model

OBJECTIVE_WEIGHTS = {
    "flow_time": "weight_total_flow_time",
    "makespan": "weight_makespan",
    "tardiness": "weight_total_tardiness",
}


def horizon_of(problem: dict) -> int:
    """A time by which a best schedule is done. PyJobShop's own default, 2^42, would handicap it."""
    marks = [time or 0 for machine in problem["machines"] for window in machine["windows"] for time in window]
    tables = [machine["setups"] for machine in problem["machines"] if machine["setups"]]
    setup = max((max(t["same"], t["default"], *(pair[2] for pair in t["pairs"])) for t in tables), default=0)
    steps = [step for job in problem["jobs"] for lot in job["lots"] for step in lot["steps"]]
    work = sum(max(step.values()) + setup for step in steps)
    return max(marks + [job["release"] for job in problem["jobs"]]) + work + 1


def breaks_between(windows: list, horizon: int) -> list[tuple[int, int]]:
    """Windows that touch or overlap get a break of one unit, so that no task lies across two."""
    breaks, closed = [], None
    for opens, closes in windows:
        if closed is not None:
            breaks.append((closed, max(opens, closed + 1)))
        elif opens > 0:
            breaks.append((0, opens))
        closed = closes
    if closed is not None or not windows:
        breaks.append((closed or 0, horizon))
    return breaks


def add_resource(model: Model, machine: dict, horizon: int) -> object:
    breaks = breaks_between(machine["windows"], horizon)
    if machine["room"] is None:
        return model.add_machine(breaks, name=machine["id"])
    return model.add_renewable(machine["room"], breaks, name=machine["id"])


def add_job(model: Model, job: dict, soft_due: bool) -> object:
    due = MAX_VALUE if job["due"] is None else job["due"]
    dates = {"due_date": due} if soft_due else {"deadline": due}
    return model.add_job(job["weight"], job["release"], **dates)


def add_setups(model: Model, resource: object, table: dict, tasks: list[tuple[object, str]]) -> None:
    listed = {(before, after): time for before, after, time in table["pairs"]}
    for (first, before), (second, after) in permutations(tasks, 2):
        if time := listed.get((before, after), table["same" if before == after else "default"]):
            model.add_setup_time(resource, first, second, time)


def build(problem: dict) -> tuple[Model, list[tuple[str, int, int]]]:
    """The model, and the job, lot and step of each of its tasks."""
    model, labels, visitors = Model(), [], defaultdict(list)
    horizon = horizon_of(problem)
    resources = {machine["id"]: add_resource(model, machine, horizon) for machine in problem["machines"]}
    cells = {machine["id"] for machine in problem["machines"] if machine["room"] is not None}
    for job in problem["jobs"]:
        owner = add_job(model, job, soft_due=problem["objective"] == "tardiness")
        for number, lot in enumerate(job["lots"], start=1):
            previous = None
            for step, (durations, family) in enumerate(zip(lot["steps"], job["families"], strict=True), 1):
                task = model.add_task(owner, earliest_start=job["release"], latest_end=horizon)
                labels.append((job["id"], number, step))
                for name, duration in durations.items():
                    model.add_mode(task, resources[name], duration, lot["portions"] if name in cells else 0)
                    visitors[name].append((task, family))
                if previous is not None:
                    model.add_end_before_start(previous, task)
                previous = task
    for machine in problem["machines"]:
        if machine["setups"]:
            add_setups(model, resources[machine["id"]], machine["setups"], visitors[machine["id"]])
    model.set_objective(**{OBJECTIVE_WEIGHTS[problem["objective"]]: 1})
    return model, labels


def main(request: Path, answer: Path) -> None:
    problem = json.loads(request.read_text(encoding="utf-8"))
    model, labels = build(problem)
    result = model.solve(time_limit=problem["seconds"], num_workers=problem["workers"], display=True)
    operations = [
        (*label, problem["machines"][task.resources[0]]["id"], task.start, task.end)
        for label, task in zip(labels, result.best.tasks, strict=False)
    ]
    answer.write_text(json.dumps(operations), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
