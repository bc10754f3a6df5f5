"""What it costs to give an operation another machine, team or turn, in units of the objective."""

import math
from numbers import Real
from statistics import fmean

from islands.model.errors import InputError
from islands.model.instance import Instance, Measure
from islands.model.objective import weights
from islands.model.schedule import Schedule

LARGEST = 10**12  # outweighs any gain, and cannot overflow
SHARE_OF_AN_OPERATION = 0.4
OPERATIONS_FOR_A_MAKESPAN = 10  # shortening a makespan takes changes to many operations at once


def checked_change_cost(given: object) -> int:
    if isinstance(given, bool) or not isinstance(given, Real) or not float(given) >= 0:
        raise InputError(f"--change-cost is {given!r}; give a number from 0, in the objective's units")
    return math.ceil(min(float(given), LARGEST))


def default_change_cost(instance: Instance, previous: Schedule) -> int:
    """A share of what the objective loses when one job waits for one operation of the usual length."""
    ahead = [at for at in previous.operations if at.start >= instance.now] or previous.operations
    delay = SHARE_OF_AN_OPERATION * fmean([at.end - at.start for at in ahead] or [1])
    weight = fmean([job.weight for job in instance.jobs if job.weight] or [1])
    worth: dict[Measure, float] = {
        "flow_time": delay * weight,
        "tardiness": delay * weight,
        "makespan": delay / OPERATIONS_FOR_A_MAKESPAN,
        "earliness": delay,
        "setup_time": delay / OPERATIONS_FOR_A_MAKESPAN,
    }
    counted = weights(instance.objective)
    if counted.keys() == {"late_jobs"}:
        # Even the least whole cost may be as much as a late job, which is worth several changes.
        return int(SHARE_OF_AN_OPERATION * weight * counted["late_jobs"])
    return min(
        max(1, round(sum(worth.get(measure, 0) * factor for measure, factor in counted.items()))), LARGEST
    )
