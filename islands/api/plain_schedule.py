"""Takes a schedule as a Python program gives it: in a result, or with numpy's numbers and integer ids."""

from dataclasses import replace

from islands.model.schedule import HasSchedule, Schedule, ScheduledOperation, schedule_of
from islands.model.validation.foreign import scalar, text, whole


def plain_schedule(given: Schedule | HasSchedule) -> Schedule:
    """`given` is never changed. Whatever makes no sense is left as it is, for the checker to name."""
    schedule = schedule_of(given)
    operations = [at if _needs_no_change(at) else _plain(at) for at in schedule.operations]
    value, feasible = whole(scalar(schedule.value)), scalar(schedule.feasible)
    return replace(schedule, operations=operations, value=value, feasible=feasible)


def _needs_no_change(at: object) -> bool:
    return not isinstance(at, ScheduledOperation) or (
        type(at.job) is type(at.machine) is str
        and type(at.lot) is type(at.step) is type(at.start) is type(at.end) is int
        and (at.portions is None or type(at.portions) is int)
        and (at.team is None or type(at.team) is str)
    )


def _plain(at: ScheduledOperation) -> ScheduledOperation:
    names = {key: text(scalar(getattr(at, key))) for key in ("job", "machine", "team")}
    numbers = {key: whole(scalar(getattr(at, key))) for key in ("lot", "step", "start", "end", "portions")}
    return replace(at, **names, **numbers)
