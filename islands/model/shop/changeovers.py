"""What a setup table says, in whole time units."""

from islands.model.instance import SetupTable
from islands.model.rounding import round_up


class Changeovers:
    def __init__(self, table: SetupTable) -> None:
        self.pairs = {(before, after): round_up(time) for before, after, time in table.pairs}
        self.same, self.default = round_up(table.same), round_up(table.default)

    def between(self, before: str, after: str) -> int:
        return self.pairs.get((before, after), self.same if before == after else self.default)


def longest_setup(table: SetupTable) -> int:
    return round_up(max([table.same, table.default, *(time for _, _, time in table.pairs)]))
