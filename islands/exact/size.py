"""The refusal of instances too large to model, made before any work is spent."""

from collections import Counter

from islands.model import rounding
from islands.model.errors import InputError
from islands.model.instance import Instance
from islands.model.shop.progress import operations_left

MOST_OPERATIONS = 500
MOST_PAIRS = 2_000_000  # 200 operations that can all use the same 100 machines


def check_size(instance: Instance, source: str) -> None:
    operations = sum(map(operations_left, instance.jobs))
    if operations > MOST_OPERATIONS:
        raise _too_large(source, f"{operations:,} operations", MOST_OPERATIONS)
    rivals: Counter[str] = Counter()
    machines = {machine.id: machine for machine in instance.machines}
    for job in instance.jobs:
        for step in job.operations:
            teams = [
                team for name in step.times for team, _ in rounding.team_times(machines[name], step) if team
            ]
            rivals.update(dict.fromkeys([*step.times, *teams], rounding.lot_count(job)))
    pairs = sum(count * (count - 1) // 2 for count in rivals.values())
    if pairs > MOST_PAIRS:
        raise _too_large(
            source, f"{pairs:,} pairs of operations that may share a machine or a team", MOST_PAIRS
        )


def _too_large(source: str, size: str, limit: int) -> InputError:
    return InputError(
        f"{source}: {size} are too many for the exact model, which takes {limit:,}: use `islands solve`"
    )
