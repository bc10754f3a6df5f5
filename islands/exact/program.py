"""A mixed-integer program with whole coefficients, kept apart from any solver."""

import math
from array import array
from collections.abc import Iterable, Sequence
from typing import NamedTuple

Terms = Sequence[tuple[int, int]]
"""A linear sum, as (column, coefficient) pairs with no column twice."""


class Precedence(NamedTuple):
    """Column `later` is at least column `earlier` plus `gap`, always or while binary `switch` is 1.

    The value of integer column `slack`, if there is one, comes off the gap.
    """

    earlier: int
    later: int
    gap: int
    switch: int | None = None
    slack: int | None = None


def total(columns: Iterable[int], coefficient: int = 1) -> list[tuple[int, int]]:
    return [(column, coefficient) for column in columns]


class Program:
    """Bounded columns, rows in compressed form, and a sum to minimise."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self.lower: list[int] = []
        self.upper: list[int] = []
        self.is_integer: list[bool] = []
        self.row_lower = array("d")
        self.row_upper = array("d")
        self.row_starts = array("i", [0])
        self.row_columns = array("i")
        self.row_coefficients = array("d")
        self.links: list[Precedence] = []
        self.cost: Terms = []

    def continuous(self, name: str, lower: int, upper: int) -> int:
        self.names.append(name)
        self.lower.append(lower)
        self.upper.append(upper)
        self.is_integer.append(False)
        return len(self.names) - 1

    def integer(self, name: str, upper: int) -> int:
        column = self.continuous(name, 0, upper)
        self.is_integer[column] = True
        return column

    def binary(self, name: str) -> int:
        return self.integer(name, 1)

    def row(self, terms: Terms, at_least: float = -math.inf, at_most: float = math.inf) -> None:
        for column, coefficient in terms:
            if coefficient:
                self.row_columns.append(column)
                self.row_coefficients.append(coefficient)
        self.row_starts.append(len(self.row_columns))
        self.row_lower.append(at_least)
        self.row_upper.append(at_most)

    def equation(self, terms: Terms, value: int) -> None:
        self.row(terms, value, value)

    def can_hold(self, link: Precedence) -> bool:
        return self.lower[link.earlier] + link.gap <= self.upper[link.later]

    def shortfall(self, link: Precedence) -> int:
        """The most by which the columns' bounds let a link fail: its smallest valid big M."""
        return max(0, self.upper[link.earlier] + link.gap - self.lower[link.later])

    def require(self, link: Precedence) -> None:
        big = self.shortfall(link)
        if not big:
            return
        self.links.append(link)
        difference = [(link.later, 1), (link.earlier, -1)]
        if link.slack is not None:
            difference.append((link.slack, 1))
        if link.switch is None:
            self.row(difference, at_least=link.gap)
        else:
            self.row([*difference, (link.switch, -big)], at_least=link.gap - big)

    def switches(self, name: str, link: Precedence) -> list[int]:
        """A new binary that enforces `link`, in a list that is empty if the link can never hold."""
        if not self.can_hold(link):
            return []
        switch = self.binary(name)
        self.require(link._replace(switch=switch))
        return [switch]
