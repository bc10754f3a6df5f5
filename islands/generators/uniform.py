"""Instances whose every number is drawn uniformly."""

import random

from islands.generators.adapted import adapted
from islands.generators.size import check_expected, check_operations
from islands.model import limits
from islands.model.instance import Instance, Job, Machine, Operation, SetupTable

TIMES = (5, 60)
SETUPS = (1, 15)
FAMILIES = [f"F{number}" for number in range(1, 7)]
SHARE_WITH_SETUPS = 0.6


def uniform(
    jobs: int,
    machines: int,
    *,
    steps: int = 5,
    choices: int = 3,
    lots: int = 3,
    tightness: float = 0.0,
    seed: int = 0,
) -> Instance:
    """A random flexible job shop, adapted. `steps`, `choices` and `lots` are the most that are drawn."""
    fewest_steps = (steps + 1) // 2
    operations = jobs * (fewest_steps + steps) / 2 * min(lots, lots / 2 + 1)
    check_operations(operations, "--jobs, --steps or --lots")
    pairs = operations * (1 + min(choices, machines)) / 2
    check_expected(pairs, "choices of machine", limits.MAX_ELIGIBLE_PAIRS, "--choices")
    rng = random.Random(f"uniform {seed}")
    names = [f"M{number + 1}" for number in range(machines)]
    setups = {name: _setup_table(rng) for name in names if rng.random() < SHARE_WITH_SETUPS}
    orders = [
        Job(
            f"J{number + 1}",
            [_operation(rng, names, choices) for _ in range(rng.randint(fewest_steps, steps))],
            family=rng.choice(FAMILIES),
        )
        for number in range(jobs)
    ]
    park = [Machine(name, setups=name if name in setups else None) for name in names]
    instance = adapted(Instance(park, orders, setups=setups), lots=lots, tightness=tightness, seed=seed)
    instance.name = f"uniform-{jobs}x{machines}-seed{seed}"
    return instance


def _setup_table(rng: random.Random) -> SetupTable:
    return SetupTable(pairs=[(a, b, rng.randint(*SETUPS)) for a in FAMILIES for b in FAMILIES if a != b])


def _operation(rng: random.Random, names: list[str], choices: int) -> Operation:
    places = sorted(rng.sample(range(len(names)), rng.randint(1, min(choices, len(names)))))
    return Operation({names[place]: rng.randint(*TIMES) for place in places})
