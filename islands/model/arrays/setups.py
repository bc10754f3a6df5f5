"""The setup tables as one flat array."""

import numpy as np

from decode.problem import Array
from islands.model.instance import Instance, Machine, SetupTable
from islands.model.shop.changeovers import Changeovers


class Setups:
    """One square matrix a table, over the families that it lists, and index 0 for all the others."""

    def __init__(self, instance: Instance) -> None:
        self._matrices: list[Array] = []
        self._size = 0
        self._families: dict[str, int] = {}
        self._places: dict[str | None, dict[str | None, tuple[int, int, int]]] = {}
        self._add(None, SetupTable())
        for name in dict.fromkeys(machine.setups for machine in instance.machines):
            if name is not None:
                self._add(name, instance.setups[name])
        self.times = np.concatenate(self._matrices)

    def place(self, machine: Machine, family: str) -> tuple[int, int, int]:
        """The family's row, its column, and its setup after itself."""
        places = self._places[None if machine.kind == "shared" else machine.setups]
        return places.get(family) or places[None]

    def family_number(self, family: str) -> int:
        return self._families.setdefault(family, len(self._families))

    def between(self, machine: Machine, before: str, after: str) -> int:
        (row, _, _), (_, column, same) = self.place(machine, before), self.place(machine, after)
        return same if before == after else int(self.times[row + column])

    def _add(self, name: str | None, table: SetupTable) -> None:
        pairs = (changeovers := Changeovers(table)).pairs
        listed = dict.fromkeys(family for pair in pairs for family in pair)
        index = {family: number for number, family in enumerate([None, *listed])}
        matrix = np.full((len(index), len(index)), changeovers.default, np.int32)
        same = dict.fromkeys(index, changeovers.same)
        for (before, after), time in pairs.items():
            matrix[index[before], index[after]] = time
            if before == after:
                same[before] = time
        self._places[name] = {
            family: (self._size + number * len(index), number, same[family])
            for family, number in index.items()
        }
        self._matrices.append(matrix.ravel())
        self._size += matrix.size
