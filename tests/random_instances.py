"""Seeded random instances that use every rule, for property tests."""

import random

from islands.model.instance import Instance, Job, Machine, Operation, SetupTable

FAMILIES = ["fish", "meat", "pastry"]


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


def plain_shop(seed, jobs, steps):
    """Unit machines with setups, preparation, releases and lots that come back to a machine."""
    rng = random.Random(seed)
    machines = [Machine(name, prep=rng.randint(0, 15), setups="t" if seed % 2 else None) for name in "xyz"]
    table = SetupTable(same=1, default=2, pairs=[(a, b, rng.randint(0, 12)) for a in "fg" for b in "fgh"])

    def step():
        times = {name: rng.randint(1, 9) for name in rng.sample("xyz", rng.randint(1, 2))}
        return Operation(times, family=rng.choice("fgh"))

    routes = [Job(f"j{i}", [step() for _ in range(steps)], release=rng.randint(0, 9)) for i in range(jobs)]
    return Instance(machines, routes, setups={"t": table}, objective="makespan")


def flow_shop(seed, jobs, machines):
    rng = random.Random(seed)
    names = [f"m{index}" for index in range(machines)]
    routes = [Job(f"j{i}", [Operation({name: rng.randint(1, 99)}) for name in names]) for i in range(jobs)]
    return Instance([Machine(name) for name in names], routes)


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
