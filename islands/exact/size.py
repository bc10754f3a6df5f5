"""The refusal of instances that are too large, or have rules that the model lacks, before any work."""

from collections import Counter

from islands.model import rounding
from islands.model.errors import InputError
from islands.model.instance import Instance, Objective
from islands.model.objective import weights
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


def check_rules(instance: Instance, objective: Objective, source: str) -> None:
    lacking = {
        "tools": any(step.needs for job in instance.jobs for step in job.operations),
        "holds": any(machine.holds for machine in instance.machines),
        "setters": any(machine.setters for machine in instance.machines),
        "earliness": "earliness" in weights(objective),
    }
    if names := [name for name, is_used in lacking.items() if is_used]:
        raise InputError(f"{source}: the exact model does not know {' or '.join(names)}: use `islands solve`")


def _too_large(source: str, size: str, limit: int) -> InputError:
    return InputError(
        f"{source}: {size} are too many for the exact model, which takes {limit:,}: use `islands solve`"
    )
