"""The proof in stages: can every rule be kept, then the least overrun, delay, lateness and value."""

from collections.abc import Callable
from dataclasses import dataclass, field

from islands.exact.model import build_model
from islands.exact.narrowing import EVERY_RULE, Limits, NoRoomError
from islands.exact.solutions import columns_of, schedule_of
from islands.model.checker import judge
from islands.model.errors import IslandsError
from islands.model.instance import Instance, Objective
from islands.model.schedule import Schedule

MEASURES = Limits._fields
BROKEN, OVERRUN, DELAY, LATENESS, VALUE = range(len(MEASURES))


@dataclass(slots=True)
class Proof:
    """The best schedule so far, its score in each of MEASURES, and a lower bound on each.

    A bound holds for the schedules that are no worse than this one in the measures before it.
    """

    schedule: Schedule | None = None
    score: tuple[int, ...] = ()
    bounds: list[int] = field(default_factory=lambda: [0] * len(MEASURES))
    trouble: str | None = None

    @property
    def optimal(self) -> bool:
        return all(map(self.settles, range(len(MEASURES))))

    @property
    def impossible(self) -> bool:
        """Whether it is proved that no schedule keeps every rule."""
        return self.bounds[BROKEN] > 0

    def settles(self, measure: int) -> bool:
        return self.schedule is not None and self.bounds[measure] >= self.score[measure]

    def offer(self, instance: Instance, schedule: Schedule) -> bool:
        """Keep a schedule if the checker finds it better, and at worst late."""
        verdict = judge(instance, schedule)
        score = (int(not verdict.feasible), verdict.overrun, verdict.delay, verdict.lateness, verdict.value)
        if not verdict.only_late or (self.schedule is not None and score >= self.score):
            return False
        schedule.value, schedule.feasible = verdict.value, verdict.feasible
        schedule.violations = [violation.message for violation in verdict.violations]
        self.schedule, self.score = schedule, score
        return True


def prove(
    instance: Instance, objective: Objective, proof: Proof, on_progress: Callable[[], None] = lambda: None
) -> Proof:
    """Improve `proof` in place until it is optimal, however long that takes. It may start empty."""
    context = (instance, objective, proof, on_progress)
    try:
        if not (proof.impossible or proof.settles(BROKEN) or _can_keep_every_rule(*context)):
            proof.bounds[BROKEN] = 1
            on_progress()
        for measure in OVERRUN, DELAY, LATENESS, VALUE:
            if not proof.settles(measure):
                _minimise(*context, measure, Limits(*proof.score[: measure + 1]))
        if not proof.optimal:
            raise IslandsError("HiGHS's answer does not hold in whole numbers")
    except IslandsError as error:
        proof.trouble = str(error)
        on_progress()
    return proof


def _can_keep_every_rule(
    instance: Instance, objective: Objective, proof: Proof, on_progress: Callable[[], None]
) -> bool:
    try:
        return _minimise(instance, objective, proof, on_progress, BROKEN, EVERY_RULE)
    except NoRoomError:
        return False


def _minimise(
    instance: Instance,
    objective: Objective,
    proof: Proof,
    on_progress: Callable[[], None],
    measure: int,
    limits: Limits,
) -> bool:
    """False if no schedule is within the limits."""
    from islands.exact.highs import minimise

    model = build_model(instance, objective, limits)
    model.program.cost = model.measures.get(MEASURES[measure], [])

    def take_solution(values: list[float]) -> None:
        schedule = schedule_of(model, values)
        if schedule is not None and proof.offer(instance, schedule):
            on_progress()

    def take_bound(bound: int) -> None:
        if proof.schedule is not None:
            bound = min(bound, proof.score[measure])
        if bound > proof.bounds[measure]:
            proof.bounds[measure] = bound
            on_progress()

    start = None if proof.schedule is None else columns_of(model, proof.schedule)
    return minimise(model.program, start, take_solution, take_bound)
