"""`promise` and `compare`, for Python programs and for their commands."""

import os
import signal
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from islands.api.replanning import Instant
from islands.control.context import RunContext
from islands.formats.reading import Origin, Reading
from islands.model.comparison import Comparison
from islands.model.errors import InputError
from islands.model.instance import Instance, Job
from islands.model.schedule import HasSchedule, Schedule

if TYPE_CHECKING:
    from islands.questions.promised import Promise

AnyPath = str | os.PathLike[str]


def promise(
    instance: Instance | AnyPath,
    schedule: Schedule | HasSchedule | AnyPath,
    orders: Job | Iterable[Job] | AnyPath,
    *,
    now: Instant | None = None,
    **options: Any,
) -> "Promise":
    """The earliest dates found for new orders that make no other job late, or later if it is late already.

    Args:
        instance: The shop without the orders. Give its file if they name products of its recipe book.
        schedule: The plan that they are fitted into.
        orders: Jobs, or a file with a table of jobs or with JSON `jobs`.
        now: What the plan starts before this stays as it is. By default, the instance's or the plan's now.
        options: Those of `solve`. The time limit is 10 s unless another is given.

    Raises:
        InputError: The instance, the plan, the orders or an argument is wrong.
        IslandsError: The search could not go on.
    """
    context = RunContext()
    from islands.api.plain_schedule import plain_schedule
    from islands.questions import promise as promising
    from islands.replanning.old_plan import OldPlan
    from islands.run.options import Options

    asked, (merged, ids) = Options(**options), with_orders(opened(instance), orders)
    plan = OldPlan.open(
        schedule if isinstance(schedule, str | os.PathLike) else plain_schedule(schedule), merged
    )
    with context.stop.on(signal.SIGINT):
        return promising.promise(merged, ids, plan, now, asked, context)


def compare(
    instance: Instance | AnyPath,
    scenarios: Iterable[Instance | AnyPath] | Mapping[str, Instance | AnyPath],
    *,
    plan: Schedule | HasSchedule | AnyPath | None = None,
    **options: Any,
) -> Comparison:
    """Solve the instance and each scenario from one plan and with the same seeds, and tell what differs.

    Args:
        instance: The shop as it is.
        scenarios: Instances, or files that are whole instances or have only the rows to change. A mapping
            gives them their names.
        plan: Where every search starts. Without it, a fifth of the time goes into making one.
        options: The search options of `solve`. The time limit is for the whole comparison.

    Raises:
        InputError: The instance, a scenario, the plan or an argument is wrong.
        IslandsError: The search could not go on.
    """
    context = RunContext()
    from islands.api.plain_schedule import plain_schedule
    from islands.formats import read_schedule
    from islands.model.schedule import on_clock_of
    from islands.questions import comparison
    from islands.run.options import Options

    if unfit := {"run_dir", "start_from"} & options.keys():
        raise InputError(f"compare takes no {min(unfit)}; it starts from `plan`, and keeps no run")
    listed = [scenarios] if isinstance(scenarios, str | os.PathLike | Instance) else scenarios
    readings = with_scenarios(
        opened(instance), list(listed.values() if isinstance(listed, Mapping) else listed)
    )
    instances = [reading.instance for reading in readings]
    if isinstance(listed, Mapping):
        instances[1:] = [
            replace(each, name=str(name)) for name, each in zip(listed, instances[1:], strict=True)
        ]
    if isinstance(plan, str | os.PathLike):
        plan = read_schedule(plan, instances[0])
    elif plan is not None:
        plan = on_clock_of(instances[0], plain_schedule(plan))
    with context.stop.on(signal.SIGINT):
        return comparison.compare(instances, plan, Options(**options), context)


def opened(instance: Instance | AnyPath, origin: Origin | None = None) -> Reading:
    from islands.formats import read_with_notes
    from islands.model.validation import validate

    if isinstance(instance, str | os.PathLike):
        return read_with_notes(instance, origin)
    if not isinstance(instance, Instance):
        raise InputError(f"an Instance or its file is needed, not a {type(instance).__name__}")
    return Reading(validate(instance))


def with_orders(base: Reading, orders: Job | Iterable[Job] | AnyPath) -> tuple[Instance, list[str]]:
    """Also gives the orders' ids."""
    from islands.formats.scenarios import read_orders
    from islands.model.validation import validate

    if isinstance(orders, str | os.PathLike):
        instance = read_orders(orders, base)
    else:
        jobs = [*base.instance.jobs, *([orders] if isinstance(orders, Job) else orders)]
        if base.book:
            base.book.make_room(0)
        instance = validate(replace(base.instance, jobs=jobs))
    ids = [job.id for job in instance.jobs[len(base.instance.jobs) :]]
    if not ids:
        raise InputError("there is no order to promise; give at least one job, with a quantity above 0")
    return instance, ids


def with_scenarios(base: Reading, scenarios: Sequence[Instance | AnyPath]) -> list[Reading]:
    """The base comes first. Each has a name of its own."""
    from islands.formats.scenarios import read_scenario

    if not scenarios:
        raise InputError("there is no scenario to compare with; give at least one")
    if base.book:
        base.book.make_room(0)
    readings = [
        base,
        *(
            read_scenario(each, base) if isinstance(each, str | os.PathLike) else opened(each)
            for each in scenarios
        ),
    ]
    names: set[str] = set()
    for number, reading in enumerate(readings):
        if reading.instance.name in names:
            reading.instance = replace(reading.instance, name=f"{reading.instance.name} ({number})")
        names.add(reading.instance.name)
    return readings
