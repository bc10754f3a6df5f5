"""Decides what is pinned after a replan: by the instance, by the planner, and by `--freeze`."""

from collections.abc import Mapping
from dataclasses import replace

from islands.model.clock import Clock
from islands.model.instance import FixedOperation, Instance
from islands.model.schedule import ScheduledOperation
from islands.model.shop.progress import number_of
from islands.model.validation.faults import Faults, shown
from islands.replanning.actuals import Pin
from islands.replanning.baseline import Key
from islands.replanning.bookings import Bookings
from islands.replanning.freezing import still_possible
from islands.replanning.shop import Shop, key_of, step_before

Rows = Mapping[Key, ScheduledOperation]


class Pins:
    """`kept` are the new instance's pins, and `notes` name those that it has lost."""

    def __init__(self, shop: Shop, given: Instance, plan: Rows, history: Rows, now: int) -> None:
        self._shop, self._given, self._plan, self._history, self._now = shop, given, plan, history, now
        self._clock = Clock.of(given)
        self.kept: dict[Key, Pin] = {}
        self.notes: list[str] = []

    def settle(self, stated: Mapping[Key, Pin], frozen_until: int) -> None:
        frozen = self._take_the_instances(stated)
        for key, pin in stated.items():
            if pin.row and self._shop.step(key):
                self.kept[key] = pin
            elif pin.row:  # its order was cancelled or has shrunk
                self._note_lapse(pin.row)
        rows = {key: self._as_row(pin.row) for key, pin in self.kept.items() if pin.row}
        self._refuse_misplaced(rows, stated)
        ahead = [at for key, at in self._plan.items() if at.start >= self._now and self._shop.step(key)]
        wanted = {key_of(at) for at in ahead if at.start < frozen_until} - stated.keys() | frozen.keys()
        set_up = self._with_setups_begun() - stated.keys()
        leading = {
            (job, lot, step) for job, lot, last in set_up for step in range(1, last + 1)
        } - stated.keys()
        fixed, now = [*self._history.values(), *rows.values()], self._now
        possible = (
            still_possible(self._shop, fixed, ahead, wanted | leading, now) if wanted or leading else {}
        )
        lots = {key[:2] for key in set_up & possible.keys()}
        for key, at in possible.items():
            if key in wanted or key[:2] in lots:
                row = FixedOperation(*key, at.machine, at.start, team=at.team)
                pin = frozen.get(key, Pin(row, f"--freeze: {self._shop.name_of(key)}"))
                self.kept[key] = self._with_setup_start(pin, at)
        for key in sorted(set_up & possible.keys() - wanted):
            self.notes.append(f"{self._shop.name_of(key)} stays where it is, as its setup has begun")
        for key in sorted(frozen.keys() - self.kept.keys()):
            self.notes.append(
                f"{self._shop.name_of(key)} cannot stay where it was pinned, so it is free again"
            )

    def _with_setups_begun(self) -> set[Key]:
        """The rows that would start later if their setter had to begin again. Only a pin spares that."""
        shop, now = self._shop, self._now
        runs = {
            (row.machine, row.start)
            for start, end, _, _, row in shop.setups_by_hand(self._plan.values())
            if start < now <= row.start < shop.first_setup(row.machine, now, end - start) + end - start
        }
        return {key for key, at in self._plan.items() if (at.machine, at.start) in runs and shop.step(key)}

    def _with_setup_start(self, pin: Pin, at: ScheduledOperation) -> Pin:
        if pin.row is None or at.setup_start is None or at.setup_start >= self._now:
            return pin
        return replace(pin, row=replace(pin.row, setup_start=at.setup_start))

    def _take_the_instances(self, stated: Mapping[Key, Pin]) -> dict[Key, Pin]:
        """Returns those that an earlier replan has frozen, which hold only for as long as they can."""
        given, frozen = self._given, {}
        fixed = set(map(key_of, given.fixed))
        for index, row in enumerate(given.fixed):
            key, planned = key_of(row), self._plan.get(key_of(row))
            if row.start < given.now or key in stated or (key in self._history and row.start < self._now):
                continue
            pin = Pin(row, f"the instance's fixed[{index}]")
            as_planned = planned is not None and (planned.machine, planned.start) == (row.machine, row.start)
            if key in self._history or row.start < self._now or not self._shop.step(key):
                self._note_lapse(row)
            elif given.now and as_planned and (self._shop.is_first(key) or step_before(key) in fixed):
                frozen[key] = pin
            else:
                pin = Pin(replace(row, end=None), pin.place)  # a pause may move its end
                self.kept[key] = self._with_setup_start(pin, planned) if planned and as_planned else pin
        return frozen

    def _note_lapse(self, pin: FixedOperation) -> None:
        self.notes.append(
            f"the pin of {self._shop.name_of(key_of(pin))} to {self._clock.instant(pin.start)} has lapsed"
        )

    def _as_row(self, pin: FixedOperation) -> ScheduledOperation:
        """As long as the pin is with the first team that can do it, if it names none."""
        shop, key = self._shop, key_of(pin)
        team = pin.team or next(iter(shop.teams_for(key, pin.machine)), None)
        at = ScheduledOperation(*key, pin.machine, pin.start, pin.start, team=team)
        return replace(at, end=shop.end(at) or pin.start + (shop.duration(at) or 0), team=pin.team)

    def _refuse_misplaced(self, rows: Rows, stated: Mapping[Key, Pin]) -> None:
        """Only the planner's new pins are refused here. An older one that is held up starts late."""
        faults, history = Faults(None), Bookings(self._shop)
        for at in self._history.values():
            history.add(at)
        for key, at in rows.items():
            if key in stated and (fault := self._fault(at, history)):
                pinned = f"{self._shop.name_of(key)} is pinned to {self._clock.instant(at.start)}"
                faults.add(stated[key].place, f"{pinned}, but {fault}; move or remove the pin")
        faults.raise_any()

    def _fault(self, at: ScheduledOperation, history: Bookings) -> str | None:
        """Pins that clash with each other, or that name the wrong machine or team, are left to validation."""
        shop, key = self._shop, key_of(at)
        teams = [team for team in shop.teams_for(key, at.machine) if at.team in (None, team)]
        if teams and all(shop.end(replace(at, team=team)) is None for team in teams):
            return (
                f"{shown(at.machine)}{' or its team' * any(teams)} is closed, down or too small for it then"
            )
        before = self._history.get(step_before(key))
        if before and before.end > at.start:
            number = number_of(shop.jobs[at.job], before.step)
            return f"its step {number} ends at {self._clock.instant(before.end)}"
        for other, _, _ in history.obstacles(at):
            resource = at.machine if other.machine == at.machine else at.team or at.machine
            until = self._clock.instant(shop.held_until(other, resource))
            return (
                f"{self._shop.name_of(key_of(other))} has started and holds {shown(resource)} until {until}"
            )
        return None
