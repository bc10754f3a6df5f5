"""Seeded random instances that use every rule, for property tests."""

import math
import random
from dataclasses import replace

from islands.model.instance import (
    MEASURES,
    FixedOperation,
    Instance,
    Job,
    Machine,
    Operation,
    SetupTable,
    Team,
    Tool,
)
from islands.model.shop.eligibility import Eligibility
from tests.greedy import greedy_schedule

REGULAR_MEASURES = tuple(measure for measure in MEASURES if measure != "earliness")
SCARCE_RULES = ("tools", "holds", "setters", "earliness")
FAMILIES = ["fish", "meat", "pastry"]
RULES = (
    "teams",
    "attended",
    "pauses",
    "down",
    "lot_time",
    "min_wait",
    "max_wait",
    "after",
    "now",
    "pins",
    "sum",
)


def random_instance(seed, jobs=6, machines=4, steps=3, lots=3, objective="flow_time", tight=False):
    """Up to `steps` steps and `lots` lots a job. With `tight`, due and closing times are hard to keep."""
    rng = random.Random(seed)
    park = [_machine(rng, f"m{index}", tight) for index in range(machines)]
    tables = {machine.setups: _table(rng) for machine in park if machine.setups}
    orders = [_job(rng, f"j{index}", park, steps, lots, tight) for index in range(jobs)]
    return Instance(park, orders, setups=tables, name=f"random-{seed}", objective=objective)


def _machine(rng, name, tight):
    machine = Machine(name, rng.choice(["unit", "unit", "batch", "batch", "shared"]))
    machine.prep = rng.choice([0, 0, 1.5])
    if machine.kind != "unit":
        machine.capacity = rng.randint(4, 10)
    machine.mix = machine.kind == "batch" and rng.random() < 0.5
    if machine.kind != "shared" and rng.random() < 0.6:
        machine.setups = f"wash-{name}"
    if rng.random() < 0.6:
        machine.cleanup = rng.choice([0, 2])
        opens, windows = rng.randint(0, 5), []
        for _ in range(rng.randint(1, 3)):
            windows.append((opens, opens + rng.randint(16, 30)))
            opens = windows[-1][1] + rng.randint(-3, 12)
        machine.windows = windows if tight else [*windows, (opens, opens + 2000)]
    return machine


def _table(rng):
    pairs = [(a, b, rng.randint(0, 9)) for a in FAMILIES for b in FAMILIES if rng.random() < 0.4]
    return SetupTable(same=rng.randint(0, 2), default=rng.choice([0, 2.5, 4]), pairs=pairs)


def _job(rng, name, park, steps, lots, tight):
    size = rng.randint(1, 4)
    release = rng.choice([0, 0, rng.randint(0, 20)])
    return Job(
        name,
        [_operation(rng, park) for _ in range(rng.randint(1, steps))],
        family=rng.choice([*FAMILIES, None]),
        quantity=rng.randint(1, size * lots),
        lot_size=size,
        release=release,
        due=rng.choice([None, release + rng.randint(10, 40) * (1 if tight else 5)]),
        weight=rng.randint(1, 3),
    )


def _operation(rng, park):
    times = {}
    for machine in rng.sample(park, rng.randint(1, min(3, len(park)))):
        if machine.kind != "unit":
            times[machine.id] = rng.choice([4, 4, 7, 9.5])
        else:
            times[machine.id] = rng.choice([0.7, 1, 2, 2.25] + [0] * (machine.setups is None))
    return Operation(times, family=rng.choice([None, None, *FAMILIES]))


def random_instance_with_rules(seed, rules=None, jobs=5, machines=4, steps=3, lots=3, tight=None):
    """A valid instance with those of `RULES` that are named, or else with a random mix of them.

    `now` brings history. History and pins come from one schedule, so pins do not clash.
    """
    rng = random.Random(f"rules {seed}")
    if rules is None:
        share = rng.choice([0.2, 0.5, 0.9])
        rules = [rule for rule in RULES if rng.random() < share]
    tight = rng.random() < 0.4 if tight is None else tight
    while True:
        instance = random_instance(
            rng.random(), jobs, machines, steps, lots, rng.choice(REGULAR_MEASURES), tight
        )
        instance.name = f"rules-{seed}"
        if "teams" in rules or "attended" in rules:
            _add_teams(rng, instance, "attended" in rules, tight)
        _add_hours(rng, instance, rules)
        _add_step_rules(rng, instance, rules)
        options = Eligibility(instance).options
        if all(
            options(step, min(job.lot_size, job.quantity)) for job in instance.jobs for step in job.operations
        ):
            break
    if "sum" in rules:
        instance.objective = {
            name: rng.randint(1, 5) for name in rng.sample(REGULAR_MEASURES, rng.randint(2, 4))
        }
    if "now" in rules or "pins" in rules:
        _fix_work(rng, instance, rules)
    if rng.random() < 0.1:
        rng.choice(instance.jobs).due = -rng.randint(1, 9)
    return instance


def random_scarce_shop(seed, rules=None, others=None, **size):
    """With some of `SCARCE_RULES` on top of the `others`. Its history ignores them, and may deadlock."""
    rng, instance = random.Random(f"scarce {seed}"), random_instance_with_rules(seed, others, **size)
    rules = rules or [rule for rule in SCARCE_RULES if rng.random() < 0.6]
    pinned = {(row.job, row.step) for row in instance.fixed if row.start >= instance.now}
    if "tools" in rules:
        instance.tools = [Tool(name, count=rng.randint(1, 4)) for name in ("rack", "tin")]
        for job in instance.jobs:
            for number, step in enumerate(job.operations, 1):
                wanted = [
                    tool for tool in instance.tools if rng.random() < 0.5 and (job.id, number) not in pinned
                ]
                step.needs = {tool.id: rng.randint(1, min(2, tool.count)) for tool in wanted}
    if "setters" in rules:
        instance.teams = [*instance.teams, Team("fitter", windows=[(3, 25), (32, rng.choice([60, 3000]))])]
    for machine in instance.machines:
        machine.holds = "holds" in rules and rng.random() < 0.6
        if "setters" in rules and machine.setups:
            machine.setters = rng.choice(instance.teams).id
    with_setters = {machine.id for machine in instance.machines if machine.setters}
    for row in instance.fixed:
        if row.machine in with_setters and rng.random() < 0.5:
            row.setup_start = row.start - rng.randint(2, 9)
    if "earliness" in rules:
        instance.objective = rng.choice(
            ["earliness", {"earliness": 1, "tardiness": 3, "flow_time": seed % 2}]
        )
        for job in instance.jobs:
            job.early_weight = rng.randint(0, 3)
    return instance


def _add_teams(rng, instance, attended, tight):
    instance.teams = [Team(f"t{index}", size=rng.choice([1, 1, 2, 3])) for index in range(rng.randint(1, 3))]
    for team in instance.teams:
        if rng.random() < 0.6:
            team.windows, opens = [], rng.choice([0, 0, 2.5, 9])
            for _ in range(rng.randint(1, 3)):
                team.windows.append((opens, opens + rng.randint(12, 40)))
                opens = team.windows[-1][1] + rng.choice([0, 3, 10])
            team.windows += [] if tight else [(opens, opens + 2000)]
    names = [team.id for team in instance.teams]
    for machine in instance.machines:
        if rng.random() < 0.75:
            teams = rng.sample(instance.teams, rng.randint(1, len(names)))
            machine.teams = [team.id for team in teams]
            machine.people = rng.choice([1, 1, min(2, teams[0].size), teams[0].size])
            machine.attended = rng.choice([None, 0, 1, 2.5, 5]) if attended else None
    for step in (step for job in instance.jobs for step in job.operations):
        for name, time in step.times.items():
            if rng.random() < 0.2:
                able = rng.sample(names, rng.randint(1, len(names)))
                step.times[name] = {team: time * rng.choice([1, 1, 2]) for team in able}


def _add_hours(rng, instance, rules):
    for machine in instance.machines:
        machine.pauses = "pauses" in rules and rng.random() < 0.5
    for resource in [*instance.machines, *instance.teams] if "down" in rules else []:
        starts = [rng.choice([0, 0.5]) + rng.randint(0, 60) for _ in range(rng.choice([0, 1, 1, 2]))]
        resource.down = [(start, start + rng.randint(1, 12)) for start in starts]


def _add_step_rules(rng, instance, rules):
    earlier = []
    for job in rng.sample(instance.jobs, len(instance.jobs)):
        for index, step in enumerate(job.operations):
            if "lot_time" in rules and rng.random() < 0.4:
                step.lot_time = rng.choice([0.3, 1, 2.5])
            if "min_wait" in rules and index and rng.random() < 0.5:
                step.min_wait = rng.choice([1, 2.5, 8])
            if "max_wait" in rules and index and rng.random() < 0.5:
                step.max_wait = math.ceil(step.min_wait) + rng.choice([0, 0, 2.5, 10])
            if "min_wait" in rules and step.max_wait is None:
                step.not_before = random.Random(str(step.times)).choice([0, 0, 0, 7.5, 30])
            if "after" in rules and earlier and rng.random() < 0.25:
                step.after = rng.sample(earlier, rng.randint(1, min(2, len(earlier))))
        earlier.append(job.id)


def _fix_work(rng, instance, rules):
    """Some of the history takes longer than planned, so it may overlap, or make a pin late."""
    plan = greedy_schedule(instance, rng.random())
    now = rng.choice(plan.operations).start + rng.choice([0, 1]) if "now" in rules else 0
    instance.now = now - rng.choice([0, 0, 0.5]) if now else 0
    pinned = rng.choice([0.1, 0.4]) if "pins" in rules else 0
    for at in plan.operations:
        row = FixedOperation(at.job, at.lot, at.step, at.machine, at.start, team=at.team)
        if at.start < now:
            row.end = at.end + rng.choice([0, 0, 0, 0, 3])
            instance.fixed.append(row)
        elif rng.random() < pinned:
            row.team = rng.choice([at.team, None])
            instance.fixed.append(row)
    rng.shuffle(instance.fixed)


def plain_shop(seed, jobs, steps):
    """Unit machines with setups, preparation, releases, waits and lots that come back to a machine."""
    rng = random.Random(seed)
    machines = [Machine(name, prep=rng.randint(0, 15), setups="t" if seed % 2 else None) for name in "xyz"]
    table = SetupTable(same=1, default=2, pairs=[(a, b, rng.randint(0, 12)) for a in "fg" for b in "fgh"])

    def step():
        times = {name: rng.randint(1, 9) for name in rng.sample("xyz", rng.randint(1, 2))}
        return Operation(times, family=rng.choice("fgh"))

    routes = [Job(f"j{i}", [step() for _ in range(steps)], release=rng.randint(0, 9)) for i in range(jobs)]
    for job in routes if seed % 3 == 2 else ():
        job.operations[-1].min_wait = rng.randint(0, 15) * (steps > 1)
    return Instance(machines, routes, setups={"t": table}, objective="makespan")


def flow_shop(seed, jobs, machines):
    rng = random.Random(seed)
    names = [f"m{index}" for index in range(machines)]
    routes = [Job(f"j{i}", [Operation({name: rng.randint(1, 99)}) for name in names]) for i in range(jobs)]
    return Instance([Machine(name) for name in names], routes)


def line_shop(seed, jobs, machines, objective="tardiness"):
    """One step a job, with a setup of its own between any two. Odd seeds have releases."""
    rng = random.Random(seed)
    names, lines = [f"j{index}" for index in range(jobs)], [f"m{index}" for index in range(machines)]
    tables = {
        line: SetupTable(pairs=[(a, b, rng.randint(0, 25)) for a in names for b in names if a != b])
        for line in lines
    }
    orders = [
        Job(
            name,
            [Operation({line: rng.randint(5, 30) for line in rng.sample(lines, rng.randint(1, machines))})],
            release=rng.randint(0, 15 * jobs // machines) * (seed % 2),
            due=None if objective in ("makespan", "flow_time") else rng.randint(10, 20 * jobs // machines),
            weight=rng.randint(1, 5),
        )
        for name in names
    ]
    return Instance(
        [Machine(line, setups=line) for line in lines], orders, setups=tables, objective=objective
    )


def with_nights(instance, day, night):
    """Every machine pauses for `night` after each `day`, and all times move to keep their working time."""

    def real(time, closes):
        return time + night * ((time - closes) // day)

    windows = [(number * (day + night), number * (day + night) + day) for number in range(400)]
    machines = [replace(machine, windows=windows, pauses=True, prep=0) for machine in instance.machines]
    jobs = [
        replace(job, release=real(job.release, 0), due=job.due and real(job.due, 1)) for job in instance.jobs
    ]
    return replace(instance, machines=machines, jobs=jobs)


def tardy_shop(seed, jobs, machines):
    """A job shop with releases and weights, whose jobs come back to machines. The first is never due."""
    rng = random.Random(seed)
    park = [Machine(f"m{index}", prep=rng.randint(0, 9)) for index in range(machines)]
    routes = [
        Job(
            f"j{index}",
            [Operation({rng.choice(park).id: rng.randint(1, 40)}) for _ in park],
            release=rng.randint(0, 15),
            due=rng.randint(15, 25) * machines if index else None,
            weight=rng.randint(1, 4),
        )
        for index in range(jobs)
    ]
    return Instance(park, routes, objective="tardiness")
