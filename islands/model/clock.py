"""An instance's whole-number times, written for people."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from islands.model.instance import Instance, TimeUnit

SECONDS_IN: dict[TimeUnit, int] = {"s": 1, "min": 60, "h": 3600}


@dataclass(frozen=True, slots=True)
class Clock:
    """Shows times as clock times if the instance has an origin, and as plain numbers if not."""

    origin: datetime | None
    unit: TimeUnit

    @classmethod
    def of(cls, instance: Instance) -> "Clock":
        return cls(instance.origin, instance.time_unit)

    def moment(self, time: float) -> datetime | None:
        """The date and time, unless there is no origin or it lies beyond the calendar."""
        if self.origin is None:
            return None
        try:
            return self.origin + timedelta(seconds=time * SECONDS_IN[self.unit])
        except OverflowError:
            return None

    def instant(self, time: int) -> str:
        """`16:15` on the first day, `Tue 5 Jan 16:15` on another, `975` with no origin."""
        moment = self.moment(time)
        if moment is None or self.origin is None:
            return str(time)
        clock = f"{moment:%H:%M:%S}" if moment.second else f"{moment:%H:%M}"
        return clock if moment.date() == self.origin.date() else f"{day_name(moment)} {clock}"

    def both(self, time: int) -> str:
        """`16:15 (975)`: the clock time, and the number to look for in a file."""
        return str(time) if self.moment(time) is None else f"{self.instant(time)} ({time})"

    def span(self, length: int) -> str:
        return f"{length} {self.unit}"

    def long_span(self, length: int) -> str:
        """`3 d 4 h`, `4 h 10 min` or `10 min`. Without an origin, the times may be plain numbers."""
        if self.origin is None:
            return f"{length:,} {self.unit}"
        minutes, seconds = divmod(length * SECONDS_IN[self.unit], 60)
        hours, minutes = divmod(minutes, 60)
        parts = [(hours // 24, "d"), (hours % 24, "h"), (minutes, "min"), (seconds, "s")]
        first = next((at for at, (count, _) in enumerate(parts) if count), None)
        if first is None:
            return self.span(0)
        return " ".join(f"{count:,} {unit}" for count, unit in parts[first : first + 2] if count)


def day_name(moment: date) -> str:
    return f"{moment:%a} {moment.day} {moment:%b}"
