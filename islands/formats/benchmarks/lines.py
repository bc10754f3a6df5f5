"""Reads the lines of numbers that the public benchmark formats are made of."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from islands.formats.numbers import exact_number
from islands.model import limits
from islands.model.instance import Instance, Number
from islands.model.validation.faults import shown

_DECIMAL = re.compile(r"-?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,9})?")
_LABEL = re.compile(r"(?:processing\s+)?(times|machines)\s*:?", re.IGNORECASE)
_LONGEST_COUNT = 18


class LayoutError(Exception):
    """A line is not what the format has in that place."""

    def __init__(self, line: int, message: str) -> None:
        super().__init__(f"line {line}: {message}")
        self.line = line


class Line(NamedTuple):
    number: int
    text: str


class Reading(NamedTuple):
    """An instance not yet validated, the line of each job or else of each step, and what to warn of."""

    instance: Instance
    lines: list[Line]
    warnings: list[str]
    steps_share_times: bool = False
    lines_are_steps: bool = False


def content_lines(text: str) -> list[Line]:
    stripped = (line.partition("#")[0].strip() for line in text.split("\n"))
    return [Line(number, line) for number, line in enumerate(stripped, 1) if line]


def take_lines(lines: list[Line], first: int, count: int, things: str) -> list[Line]:
    taken = lines[first : first + count]
    if len(taken) < count:
        message = f"the file ends after {len(taken)} of {count} lines of {things}"
        raise LayoutError(lines[-1].number, f"{message}; add the rest, or mend the counts on the first line")
    return taken


def expect_end(lines: list[Line], used: int) -> None:
    if len(lines) > used:
        raise LayoutError(
            lines[used].number, "one line too many; remove it, or mend the counts on the first line"
        )


def machine_id(position: int) -> str:
    return f"M{position + 1}"


def numbered_ids(routes: Iterable[Iterable[int]], lines: list[Line], machine_count: int) -> list[str]:
    """The machines' ids by their numbers in the file: from 0 if machine 0 appears, and else from 1."""
    used_on = {machine: line.number for route, line in zip(routes, lines, strict=True) for machine in route}
    if 0 in used_on and machine_count in used_on:
        message = f"machine {machine_count} is out of range, as line {used_on[0]} counts machines from 0"
        raise LayoutError(used_on[machine_count], f"{message}; number them all from 0 or all from 1")
    return [""] * (0 not in used_on) + [machine_id(position) for position in range(machine_count)]


def label(line: Line) -> str | None:
    """`times` or `machines`, if the line heads one of Taillard's blocks."""
    match = _LABEL.fullmatch(line.text)
    return match[1].lower() if match else None


class Words:
    """The words of one line, taken from left to right."""

    def __init__(self, line: Line) -> None:
        self.line = line.number
        self._words = line.text.split()
        self._taken = 0

    def __bool__(self) -> bool:
        return self._taken < len(self._words)

    def count(self, what: str, least: int = 0, most: int = limits.MAX_COUNT) -> int:
        word = self._take(what)
        number = _number(word)
        if not isinstance(number, int) or not least <= number <= most:
            raise self._error(
                f"{what} is {shown(word)}; it should be a whole number from {least} to {most:,}"
            )
        return number

    def time(self, what: str) -> Number:
        word = self._take(what)
        number = _number(word)
        if number is None:
            raise self._error(f"{what} is {shown(word)}; it should be a number such as 12 or 0.5")
        return number

    def options(self, last_machine: int) -> Iterator[tuple[int, Number]]:
        """A count, then so many pairs of a machine and a time."""
        for _ in range(self.count("the count of machines for a step", 1)):
            yield self.count("a machine", 0, last_machine), self.time("a time")

    def times(self, count: int, what: str) -> list[Number]:
        times = [self.time(what) for _ in range(count)]
        self.finish()
        return times

    def drop_ending(self, ending: list[str]) -> None:
        if self._words[-len(ending) :] == ending:
            del self._words[-len(ending) :]

    def finish(self) -> None:
        if self:
            self._taken += 1
            raise self._error("the line should have ended; remove the rest, or mend the counts before it")

    def _take(self, what: str) -> str:
        if not self:
            raise LayoutError(self.line, f"the line ends where {what} should be; add it, or mend the counts")
        self._taken += 1
        return self._words[self._taken - 1]

    def _error(self, message: str) -> LayoutError:
        return LayoutError(self.line, f"value {self._taken}: {message}")


def _number(word: str) -> Number | None:
    if word.isascii() and word.isdigit() and len(word) <= _LONGEST_COUNT:
        return int(word)
    return exact_number(word) if len(word) < 100 and _DECIMAL.fullmatch(word) else None


def read_header(line: Line) -> tuple[int, int, Words]:
    """The counts of jobs and machines, and the rest of the first line."""
    words = Words(line)
    jobs = words.count("the count of jobs", 1, limits.MAX_OPERATIONS)
    return jobs, words.count("the count of machines", 1, limits.MAX_MACHINES), words


def last_times(
    options: list[tuple[int, Number]], ids: list[str], line: int, warnings: list[str]
) -> dict[str, Number]:
    """A step's times by machine id. A machine listed twice takes its last time."""
    times: dict[str, Number] = {}
    for machine, time in options:
        if ids[machine] in times:
            warnings.append(
                f"line {line}: {ids[machine]} is listed twice for one step; its last time is used"
            )
        times[ids[machine]] = time
    return times
