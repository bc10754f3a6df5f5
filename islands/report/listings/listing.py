"""A table whose times are still numbers, so that each format can show them in its own way."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from islands.model.clock import Clock, day_name


class Instant(int):
    """A point in time."""


class Duration(int):
    """A length of time."""


class LongDuration(int):
    """One that is told in days and hours."""


Value = str | float | None
Row = list[Value]


class Listing(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Row]

    def without(self, *columns: str) -> "Listing":
        kept = [place for place, name in enumerate(self.header) if name not in columns]
        rows = [[row[place] for place in kept] for row in self.rows]
        return Listing(self.title, [self.header[place] for place in kept], rows)

    def without_empty(self, *columns: str) -> "Listing":
        """Leaves out those of the columns that hold nothing."""
        places = {name: self.header.index(name) for name in columns}
        empty = [name for name, place in places.items() if all(row[place] is None for row in self.rows)]
        return self.without(*empty) if empty else self


def instant(time: int | None) -> Instant | None:
    return None if time is None else Instant(time)


def clock_time(clock: Clock, time: int, beside: int | None) -> str:
    """With its day, unless that is the day of `beside`."""
    moment = clock.moment(time)
    if moment is None:
        return str(time)
    text = f"{moment:%H:%M:%S}" if moment.second else f"{moment:%H:%M}"
    other = None if beside is None else clock.moment(beside)
    return text if other and other.date() == moment.date() else f"{day_name(moment)} {text}"


def as_text(
    rows: Iterable[Row], clock: Clock, day_of: int | None, dated: bool = False
) -> Iterator[list[str]]:
    """A row's first time names its day, unless that is the day of `day_of`.

    Its others go by the first, unless all are `dated`.
    """
    for row in rows:
        beside, is_first, texts = day_of, True, []
        for value in row:
            if isinstance(value, Instant):
                texts.append(clock_time(clock, value, beside))
                beside, is_first = value if is_first and not dated else beside, False
            elif isinstance(value, LongDuration):
                texts.append(clock.long_span(value))
            else:
                texts.append(clock.span(value) if isinstance(value, Duration) else _plain(value))
        yield texts


def _plain(value: Value) -> str:
    return "" if value is None else str(value)
