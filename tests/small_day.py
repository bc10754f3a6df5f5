"""A morning that is small enough to replan in one's head."""

from datetime import datetime

from islands.model.instance import Instance, Job, Machine, Operation, Team
from islands.model.schedule import Schedule, ScheduledOperation
from islands.replanning.old_plan import OldPlan
from islands.replanning.situation import News, prepare

HOURS = [(480, 960)]


def small_day():
    """Three dishes are trimmed for 30 minutes by one cook, and baked for an hour in either oven."""
    steps = [Operation({"bench": 3}, name="trim"), Operation({"oven": 60, "spare": 60}, name="bake")]
    machines = [
        Machine("bench", windows=HOURS, teams=["ann", "bob"]),
        Machine("oven", "batch", capacity=20, windows=HOURS),
        Machine("spare", "batch", capacity=20, windows=HOURS),
    ]
    jobs = [Job(name, steps, quantity=10, release=480, due=780) for name in ("cod", "tart", "stew")]
    teams = [Team("ann", windows=HOURS), Team("bob", windows=HOURS)]
    return Instance(machines, jobs, teams=teams, name="morning", origin=datetime(2027, 1, 4))


def small_plan():
    """From 8:00, each dish is trimmed after the other, and baked as soon as it is."""
    rows = []
    for job, start, oven in (("cod", 480, "oven"), ("tart", 510, "spare"), ("stew", 540, "oven")):
        rows.append(ScheduledOperation(job, 1, 1, "bench", start, start + 30, 10, "ann"))
        rows.append(ScheduledOperation(job, 1, 2, oven, start + 30, start + 90, 10))
    return Schedule(rows)


def prepared(instance=None, plan=None, **news):
    instance = instance or small_day()
    return prepare(instance, OldPlan.open(plan or small_plan(), instance), News(**news))


def history(instance):
    started = (row for row in instance.fixed if row.start < instance.now)
    return {(row.job, row.lot, row.step): (row.machine, row.start, row.end) for row in started}


def pins(instance):
    ahead = (row for row in instance.fixed if row.start >= instance.now)
    return {(row.job, row.lot, row.step): (row.machine, row.start) for row in ahead}
