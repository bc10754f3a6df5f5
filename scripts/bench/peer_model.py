"""Solve with PyJobShop on CP-SAT: peer_model.py PROBLEM.json ANSWER.json. Imports nothing of ours."""

import json
import sys
from collections import defaultdict
from itertools import pairwise, permutations
from pathlib import Path

from pyjobshop import MAX_VALUE, Model

OBJECTIVE_WEIGHTS = {
    "flow_time": "weight_total_flow_time",
    "makespan": "weight_makespan",
    "tardiness": "weight_total_tardiness",
    "late_jobs": "weight_tardy_jobs",
    "setup_time": "weight_total_setup_time",
}


def horizon_of(problem: dict) -> int:
    """A time by which a best schedule is done. PyJobShop's own default, 2^42, would handicap it."""
    resources, jobs = problem["machines"] + problem["teams"], problem["jobs"]
    marks = [time or 0 for resource in resources for window in resource["windows"] for time in window]
    tables = [machine["setups"] for machine in problem["machines"] if machine["setups"]]
    setup = max((max(t["same"], t["default"], *(pair[2] for pair in t["pairs"])) for t in tables), default=0)
    work = sum(
        max(duration for _, _, duration in modes) + setup + step["min_wait"]
        for job in jobs
        for lot in job["lots"]
        for step, modes in zip(job["steps"], lot["modes"], strict=True)
    )
    return max(problem["now"], *marks, *(job["release"] for job in jobs)) + work + 1


def breaks_between(windows: list, horizon: int) -> list[tuple[int, int]]:
    edges = [0, *(horizon if edge is None else edge for window in windows for edge in window), horizon]
    return [(closes, opens) for closes, opens in zip(edges[::2], edges[1::2], strict=True) if closes < opens]


class Shop:
    """The model's resources. A team of one is a machine to CP-SAT, which reasons best about those."""

    def __init__(self, model: Model, problem: dict, horizon: int) -> None:
        self.model = model
        self.machines = {machine["id"]: machine for machine in problem["machines"]}
        self.room = {machine["id"]: machine["room"] for machine in problem["machines"]}
        self.room |= {team["id"]: team["size"] if team["size"] > 1 else None for team in problem["teams"]}
        self.resources = {}
        for resource in problem["machines"] + problem["teams"]:
            name, breaks = resource["id"], breaks_between(resource["windows"], horizon)
            if self.room[name] is None:
                self.resources[name] = model.add_machine(breaks, name=name)
            else:
                self.resources[name] = model.add_renewable(self.room[name], breaks, name=name)

    def add_mode(self, task: object, portions: int, machine: str, team: str | None, duration: int) -> None:
        needs = {machine: portions} | ({} if team is None else {team: self.machines[machine]["people"]})
        demands = [0 if self.room[name] is None else amount for name, amount in needs.items()]
        self.model.add_mode(task, [self.resources[name] for name in needs], duration, demands)


def add_job(model: Model, job: dict, soft_due: bool) -> object:
    due = MAX_VALUE if job["due"] is None else job["due"]
    dates = {"due_date": due} if soft_due else {"deadline": due}
    return model.add_job(job["weight"], job["release"], **dates)


def add_setups(model: Model, resource: object, table: dict, tasks: list[tuple[object, str]]) -> None:
    listed = {(before, after): time for before, after, time in table["pairs"]}
    for (first, before), (second, after) in permutations(tasks, 2):
        if time := listed.get((before, after), table["same" if before == after else "default"]):
            model.add_setup_time(resource, first, second, time)


def add_waits(model: Model, tasks: list, steps: list[dict], last_tasks: dict[str, list]) -> None:
    for (before, task), step in zip(pairwise(tasks), steps[1:], strict=True):
        model.add_end_before_start(before, task, step["min_wait"])
        if step["max_wait"] is not None:
            model.add_start_before_end(task, before, -step["max_wait"])
    for task, step in zip(tasks, steps, strict=True):
        for component in step["after"]:
            for last in last_tasks[component]:
                model.add_end_before_start(last, task)


def build(problem: dict) -> tuple[Model, list[dict]]:
    """The model, and the job, lot, step, machine and team of each of its modes."""
    model, labels, visitors = Model(), [], defaultdict(list)
    horizon, routes, last_tasks = horizon_of(problem), [], defaultdict(list)
    shop = Shop(model, problem, horizon)
    for job in problem["jobs"]:
        owner = add_job(model, job, soft_due=not {"tardiness", "late_jobs"}.isdisjoint(problem["objective"]))
        for number, lot in enumerate(job["lots"], start=1):
            tasks = []
            for step, modes in zip(job["steps"], lot["modes"], strict=True):
                task = model.add_task(owner, max(job["release"], problem["now"]), latest_end=horizon)
                tasks.append(task)
                for machine, team, duration in modes:
                    shop.add_mode(task, lot["portions"], machine, team, duration)
                    labels.append(
                        {
                            "job": job["id"],
                            "lot": number,
                            "step": len(tasks),
                            "machine": machine,
                            "team": team,
                        }
                    )
                for machine in dict.fromkeys(machine for machine, _, _ in modes):
                    visitors[machine].append((task, step["family"]))
            routes.append((tasks, job["steps"]))
            last_tasks[job["id"]].append(tasks[-1])
    for tasks, steps in routes:
        add_waits(model, tasks, steps, last_tasks)
    for machine in problem["machines"]:
        if machine["setups"]:
            add_setups(model, shop.resources[machine["id"]], machine["setups"], visitors[machine["id"]])
    model.set_objective(**{OBJECTIVE_WEIGHTS[name]: weight for name, weight in problem["objective"].items()})
    return model, labels


def main(request: Path, answer: Path) -> None:
    problem = json.loads(request.read_text(encoding="utf-8"))
    model, labels = build(problem)
    result = model.solve(time_limit=problem["seconds"], num_workers=problem["workers"], display=True)
    operations = [labels[task.mode] | {"start": task.start, "end": task.end} for task in result.best.tasks]
    answer.write_text(json.dumps(operations), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
