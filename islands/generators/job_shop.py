"""Plain job shops, drawn as Taillard (1993) drew his."""

import random

from islands.generators.size import check_operations
from islands.model.instance import Instance, Job, Machine, Operation

TIMES = (1, 99)


def job_shop(jobs: int, machines: int, *, seed: int = 0) -> Instance:
    """Every job visits every machine once, in an order of its own."""
    check_operations(jobs * machines, "--jobs or --machines")
    rng = random.Random(f"job shop {seed}")
    names = [f"M{number + 1}" for number in range(machines)]
    orders = [
        Job(
            f"J{number + 1}", [Operation({name: rng.randint(*TIMES)}) for name in rng.sample(names, machines)]
        )
        for number in range(jobs)
    ]
    park = [Machine(name) for name in names]
    return Instance(park, orders, name=f"job-shop-{jobs}x{machines}-seed{seed}", objective="makespan")
