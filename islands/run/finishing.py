"""From a chromosome to a schedule that the independent checker has passed."""

import math
import threading
from dataclasses import replace

from decode.problem import Problem
from islands.engines.elite import Elite
from islands.engines.timetable import to_schedule
from islands.model.checker import judge
from islands.model.errors import IslandsError
from islands.model.instance import Instance
from islands.model.schedule import Schedule
from islands.replanning import persons
from islands.replanning.baseline import Baseline
from islands.replanning.like_lots import in_old_order
from islands.replanning.shop import Shop


class ScheduleChecker:
    """Remembers its last schedule, which the last checkpoint and the result both need."""

    def __init__(
        self,
        instance: Instance,
        problem: Problem,
        baseline: Baseline | None = None,
        restoring: float = math.inf,
    ) -> None:
        """`restoring` is the time for taking back the needless changes of a replan."""
        self._restoring = restoring
        self._instance, self._problem, self._baseline = instance, problem, baseline
        self._last: tuple[Elite, Schedule] | None = None
        self._lock = threading.Lock()

    def schedule(self, elite: Elite) -> Schedule:
        with self._lock:
            if self._last is None or self._last[0] is not elite:
                self._last = None  # a huge schedule is not held twice
                self._last = elite, self._checked(elite)
            return self._last[1]

    def _checked(self, elite: Elite) -> Schedule:
        baseline = self._baseline
        if baseline:
            from islands.engines.annealing.nearest_plan import restore_order

            elite = restore_order(self._instance, self._problem, elite, baseline.previous, self._restoring)
        schedule = to_schedule(self._instance, self._problem, elite.chromosome)
        if baseline:
            schedule.operations = in_old_order(
                self._instance, schedule.operations, baseline.previous.operations
            )
        verdict = judge(self._instance, schedule)
        messages = [violation.message for violation in verdict.violations]
        agreed = (verdict.value, verdict.feasible) == (schedule.value, schedule.feasible)
        if not (agreed and (verdict.feasible or verdict.only_late)):
            reason = "; ".join(messages[:3]) or f"it finds the value {verdict.value}, not {schedule.value}"
            raise IslandsError(
                f"the checker refused the search's schedule, so it was not written ({reason}). "
                "This is a fault in islands: please report it, with the instance"
            )
        schedule.violations = messages
        if not baseline:
            return schedule
        best = baseline.no_worse(self._instance, schedule, verdict)
        rows = persons.kept(Shop(self._instance), best.operations, baseline.previous.operations)
        return replace(best, operations=rows, origin=schedule.origin, now=schedule.now)
