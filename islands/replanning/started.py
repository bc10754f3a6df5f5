"""Decides what has started by now, from the plan, from earlier history and from what the planner states."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from islands.formats.tables.plan.actual_reader import Actual
from islands.model import rounding
from islands.model.schedule import ScheduledOperation
from islands.model.shop.progress import number_of
from islands.model.shop.spans import FOR_EVER
from islands.model.validation.faults import Faults
from islands.replanning.baseline import Key
from islands.replanning.bookings import Bookings
from islands.replanning.keepers import Keepers
from islands.replanning.shop import Shop, key_of, step_before
from islands.replanning.times import Down

Basis = Literal["plan", "instance", "planner"]
"""Who says that a row has started."""


@dataclass(slots=True)
class Claim:
    """A row that is said to have started. It is known to have run undisturbed until `known_until`."""

    at: ScheduledOperation
    place: str
    basis: Basis
    known_until: int


class History:
    """`rows` have started. The others that were claimed are `cut_short` or `held_up`, or wait for one.

    `delayed` are running rows whose times were moved, because they cannot have started as planned.
    """

    def __init__(self, shop: Shop, claims: dict[Key, Claim], now: int, downs: Collection[Down]) -> None:
        self._shop, self._claims, self._now, self._downs = shop, claims, now, downs
        self._order = {key: claim.at.start for key, claim in claims.items()}
        self._bookings, self._keepers = Bookings(shop), Keepers(shop, self._likely_start)
        self._likely: dict[Key, ScheduledOperation] = {}  # each row's times after any delays
        self._changed: set[Key] = set()
        self._open: set[Key] = set()  # what the plan says has started, but has not
        self.rows: dict[Key, ScheduledOperation] = {}
        self.cut_short: list[Key] = []
        self.held_up: list[Key] = []
        self.delayed: list[Key] = []

    def place(self, key: Key) -> str:
        return self._claims[key].place

    def withdraw(self, keys: Iterable[Key]) -> None:
        """These have not begun, whatever the plan says."""
        self._open.update(key for key in keys if self._claims.pop(key, None))

    def state(self, actuals: Mapping[Key, Actual], plan: Mapping[Key, ScheduledOperation]) -> None:
        runs = defaultdict(list)
        for key, claim in self._claims.items():
            if key not in actuals and self._shop.kind(claim.at.machine) == "batch":
                runs[claim.at.machine, claim.at.start, claim.at.end].append(claim)
        self.withdraw(key for key, actual in actuals.items() if actual.start is None)
        faults = Faults(None)
        for key, actual in actuals.items():
            was = self._claims[key].at if key in self._claims else plan.get(key)
            if actual.start is None or not (at := self._stated_row(actual, actual.start, was, faults)):
                continue
            if actual.end is None:
                at = self._with_the_rest(at, was, actual.made)
            known_until = at.start + 1 if actual.end is None else self._now
            self._claims[key] = Claim(at, actual.place, "planner", known_until)
            self._order[key] = min(at.start, was.start if was else at.start)
            if was and was.machine == at.machine and at.start < was.end and was.start < at.end:
                # The other lots of its run went in and come out with it.
                for mate in runs.pop((was.machine, was.start, was.end), ()):
                    mate.at = replace(mate.at, start=at.start, end=at.end, team=at.team)
                    mate.basis, mate.known_until = "planner", known_until
        for key, claim in self._claims.items():
            if key not in actuals and (longer := self._with_the_rest(claim.at, claim.at, None)) != claim.at:
                claim.at = longer
                self._changed.add(key)
        faults.raise_any()

    def _with_the_rest(
        self, at: ScheduledOperation, was: ScheduledOperation | None, made: int | None
    ) -> ScheduledOperation:
        """If the step's `done` or the actuals say how far a running row has come, the rest starts now."""
        shop, step = self._shop, self._shop.step(key_of(at))
        if step is None or shop.kind(at.machine) != "unit":
            return at
        left = shop.portions(at)
        planned = (was and was.portions) or left
        if not (step.done and left < planned):
            if made is None:
                return at
            left -= made
        if left <= 0:
            return replace(at, end=min(at.end, self._now))
        return replace(at, end=shop.end_of_the_rest(at, left, self._now) or at.end)

    def settle(self) -> None:
        """Goes through the claims in the plan's order, and keeps those that can be true."""
        certain = self._check_steps()
        for key in sorted(self._claims, key=lambda key: (self._order[key], key[2])):
            claim = self._claims[key]
            at = claim.at if key in certain or claim.basis == "planner" else self._after_delays(claim)
            if at is None:
                self.held_up.append(key)
            elif (survived := at if key in certain else self._through_downs(at, claim)) is None:
                self.cut_short.append(key)
            else:
                self._keep(claim, survived)
                continue
            self._open.add(key)

    def _stated_row(
        self, actual: Actual, start: int, was: ScheduledOperation | None, faults: Faults
    ) -> ScheduledOperation | None:
        """What the planner leaves out is as planned, or as long as the step takes."""
        key, machine = (actual.job, actual.lot, actual.step), actual.machine or (was and was.machine)
        if not machine:
            faults.add(actual.place, "the plan does not have this operation; give its machine")
            return None
        team, teams = actual.team or (was and was.team), self._shop.teams_for(key, machine)
        if not actual.team and teams and team not in teams:
            team = teams[0]
        at = ScheduledOperation(*key, machine, start, start, was.portions if was else None, team or None)
        if actual.end is not None:
            return replace(at, end=actual.end)
        work = self._shop.duration(at)
        if work is None and was is None:
            faults.add(actual.place, "the step has no time on this machine; give the row's end")
            return None
        planned = was.end - was.start if was else 0
        end = self._shop.end_from_before_zero(at) if start < 0 else self._shop.end(at)
        if end is None and was and start < 0 and was.machine == machine:
            end = start + planned  # with the pauses that the old hours gave it
        return replace(at, end=start + (planned if work is None else work) if end is None else end)

    def _check_steps(self) -> set[Key]:
        """Refuses a skipped step. Returns the steps that lead up to a stated one: they did happen."""
        faults, certain = Faults(None), set()
        for key in sorted(self._claims):
            if (before := step_before(key)) in self._claims:
                self._order[key] = max(self._order[key], self._order[before])
        for key in sorted(self._claims, reverse=True):
            before, sure = step_before(key), key in certain or self._claims[key].basis == "planner"
            if before in self._claims:
                certain.update([before] if sure else [])
            elif self._shop.step(key) and not self._shop.is_first(key) and (sure or before not in self._open):
                mend = "give that step's start too, or say that this one has not begun"
                name, number = self._shop.name_of(key), number_of(self._shop.jobs[key[0]], before[2])
                faults.add(self.place(key), f"{name} has started, but step {number} has not; {mend}")
        faults.raise_any()
        return certain

    def _after_delays(self, claim: Claim) -> ScheduledOperation | None:
        """The row as early as it can have started, or None if that is not before now."""
        at, start = claim.at, self._ready(claim)
        while start < self._now:
            moved = replace(at, start=start, end=start + at.end - at.start)
            obstacles = self._bookings.obstacles(moved) + self._keepers.obstacles(
                moved, self._order[key_of(at)]
            )
            if not any(self._delays(key_of(row), claim, crowding) for row, _, crowding in obstacles):
                return moved
            start = min(obstacle.free for obstacle in obstacles)
        return None

    def _likely_start(self, key: Key) -> int:
        """A step that was cut short did start, so its lot has left the machine before it."""
        if key in self._likely:
            return self._likely[key].start
        has_started = key in self._claims and (key not in self._open or key in self.cut_short)
        return self._claims[key].at.start if has_started else FOR_EVER

    def _ready(self, claim: Claim) -> int:
        key, start = key_of(claim.at), claim.at.start
        step = self._shop.step(key)
        needs = [(step_before(key), rounding.round_up(step.min_wait) if step else 0)]
        needs += [(last, 0) for job in (step.after if step else ()) for last in self._shop.last_steps(job)]
        for other, wait in needs:
            if other in self._open:
                return self._now
            if (
                other in self._likely
                and self._likely[other].end > claim.at.start
                and self._delays(other, claim)
            ):
                start = max(start, self._likely[other].end + wait)
        return start

    def _delays(self, other: Key, claim: Claim, crowding: bool = False) -> bool:
        """Only news moves earlier history. A team or a cell that has shrunk since is no news of the past."""
        return other in self._changed or (claim.basis == "plan" and not crowding)

    def _through_downs(self, at: ScheduledOperation, claim: Claim) -> ScheduledOperation | None:
        """The row, longer if it had to pause, or None if it was cut short."""
        shop = self._shop
        for resource in filter(None, (at.machine, at.team)):
            until, known = (
                shop.held_until(at, resource),
                shop.machines.get(resource) or shop.teams.get(resource),
            )
            if known is None:  # it was taken out of the instance
                if until > self._now:
                    return None
                continue
            spans = known.down
            if claim.basis in ("instance", "planner"):  # whoever stated it knew of the instance's own
                spans = [(down.start, down.end) for down in self._downs if down.resource == resource]
            since = max(at.start, claim.known_until)
            if since < until and any(start < until and since < end for start, end in spans):
                pauses = at.machine in shop.machines and shop.machines[at.machine].pauses
                if not pauses or (end := shop.end(at)) is None:
                    return None
                at = replace(at, end=max(at.end, end))
        return at

    def _keep(self, claim: Claim, at: ScheduledOperation) -> None:
        key = key_of(at)
        overran = claim.basis == "plan" and at.end > (self._shop.end(at) or at.end)
        if overran or claim.basis == "planner" or at != claim.at:
            self._changed.add(key)
        self._likely[key] = at
        self._bookings.add(at)
        self._keepers.add(at)
        # A delay is only a guess, so it is not written into work that is over either way.
        self.rows[key] = claim.at if at.start != claim.at.start and at.end <= self._now else at
        if self.rows[key].start != claim.at.start:
            self.delayed.append(key)
