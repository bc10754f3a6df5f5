"""Writes an instance's names, lists and instants as cells that read back the same."""

import json
from collections.abc import Callable, Sequence
from functools import cache

from islands.formats.numbers import canonical
from islands.formats.tables.cells.clock import TableClock
from islands.formats.tables.cells.names import MARK, SEPARATORS, Names, for_csv
from islands.formats.tables.workbooks.sheet import Cell
from islands.model.instance import Instance, Number

_MOST_IN_A_CELL = 50


class CellWriter:
    """`has_numbers` tells whether any instant had to stay a plain number."""

    def __init__(self, instance: Instance, spell: Callable[[str], str]) -> None:
        self.spell = cache(spell)
        self.has_numbers = False
        self._clock = TableClock(instance.time_unit, instance.origin)
        # Such a name would stand for other machines too.
        self._centres = {machine.centre for machine in instance.machines if machine.centre != machine.id}
        groups = (instance.machines, instance.teams, instance.jobs)
        self._ids = Names("id", (each.id for group in groups for each in group))

    def text(self, text: str | None) -> Cell:
        return None if text is None else self.spell(text)

    def listed(self, ids: Sequence[str]) -> Cell:
        """With commas, if the ids can be told apart so."""
        if not self._centres.isdisjoint(ids):
            return json.dumps(list(ids), ensure_ascii=False)
        if len(ids) < 2:
            return self.spell(ids[0]) if ids else None
        listed = ", ".join(ids)
        is_plain = all(
            for_csv(name) == name and name[0] != MARK and not SEPARATORS.search(name) for name in ids
        )
        return (
            listed
            if is_plain and not self._ids.matches(listed)
            else json.dumps(list(ids), ensure_ascii=False)
        )

    def instant(self, time: Number | None) -> Cell:
        if time is None:
            return None
        moment = self._clock.date_and_time(time)
        self.has_numbers |= moment is None
        return moment or canonical(time)

    def lists(self, ids: list[str]) -> list[Cell]:
        return [
            self.listed(ids[first : first + _MOST_IN_A_CELL]) for first in range(0, len(ids), _MOST_IN_A_CELL)
        ]
