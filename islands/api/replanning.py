"""`replan`, for Python programs."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import date, time, timedelta
from typing import Any

from islands.api.solver import perform, require_instance
from islands.control.context import RunContext
from islands.model.changes import Changes, compare, movement
from islands.model.errors import InputWarning
from islands.model.instance import Instance, Number
from islands.model.schedule import Schedule
from islands.run.result import MOST_LISTED, Result
from islands.run.wording import listed

Instant = Number | str | date | time
Span = tuple[Instant | None, Instant | None]


@dataclass(kw_only=True, repr=False)
class Replanned(Result):
    """Its `instance` is the one that was solved. If a rule is broken, `causes` are the events behind that."""

    previous: Schedule
    changes: Changes
    causes: list[str]

    def _lines(self) -> Iterator[str]:
        from islands.replanning.summary import worse_jobs

        yield from super()._lines()
        if instance := self._instance:
            yield movement(instance, self.changes, len(self.schedule.operations))
            yield from listed("Now late or later:", list(worse_jobs(instance, self.changes)), MOST_LISTED)
        yield from listed("The rules are broken because:", self.causes, MOST_LISTED)


def replan(
    instance: Instance,
    schedule: Schedule | Result | str | os.PathLike[str],
    *,
    now: Instant,
    down: str | Iterable[str] | Mapping[str, Span | Sequence[Span]] = (),
    actual: str | os.PathLike[str] | Iterable[Any] | None = None,
    only_actual: bool = False,
    freeze: Number | str | timedelta | None = None,
    change_cost: float | None = None,
    **options: Any,
) -> Replanned:
    """Keep what `schedule` started before `now`, and plan the rest again with few changes.

    Args:
        instance: It may have changed since the plan. For a second replan, give the first one's `instance`.
        schedule: The old plan, its result, or its file. A workbook's actual times and pins are read.
        now: A number of the instance's time units, a clock time such as "10:00", or a date and time.
        down: Machines and teams that are out: `{"oven": ("10:00", "12:30")}` or `["oven=10:00..12:30"]`.
        actual: What really happened: a file, a data frame, or rows with the keys of `FixedOperation`.
        only_actual: What `actual` and earlier history do not list has not begun, whatever the plan says.
        freeze: Pin what starts this soon after now, if it still can.
        change_cost: What a change of machine, team or turn must gain. By default it follows the durations.
        options: Those of `solve`. The objective is the old plan's unless another is given.

    Raises:
        InputError: The instance, the plan or an argument is wrong.
        IslandsError: The search could not go on.
    """
    context = RunContext()
    from islands.api.plain_schedule import plain_schedule
    from islands.formats.input_warnings import gathered
    from islands.model.validation import before_a_replan, validate
    from islands.replanning.causes import causes
    from islands.replanning.old_plan import OldPlan
    from islands.replanning.situation import News, prepare
    from islands.run.options import Options
    from islands.run.request import new_request

    require_instance("replan", instance)
    with before_a_replan():
        asked, given = Options(**options), validate(instance)
    plan = schedule if isinstance(schedule, str | os.PathLike) else plain_schedule(schedule)
    news = News(
        now=now,
        down=down,
        actual=actual,
        only_actual=only_actual,
        freeze=freeze,
        change_cost=change_cost,
        objective=asked.objective,
    )
    with gathered(strict=False) as heard:
        solved, baseline = prepare(given, OldPlan.open(plan, given), news)
    for warning in heard:
        warnings.warn(warning, InputWarning, stacklevel=2)
    asked.baseline, asked.warnings = baseline, [*instance.warnings, *heard]
    result = perform(new_request(solved, asked, context.listener), context)
    return Replanned(
        **{field.name: getattr(result, field.name) for field in fields(result)},
        instance=solved,
        previous=baseline.previous,
        changes=compare(solved, baseline.previous, result.schedule),
        causes=causes(solved, result.schedule, baseline.incidents),
    )
