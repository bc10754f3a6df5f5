"""The answer to a request for a date, and its words."""

from collections.abc import Iterator
from dataclasses import dataclass

from islands.model.changes import JobChange, compare, movement
from islands.model.clock import Clock
from islands.model.instance import Instance
from islands.model.schedule import Schedule
from islands.run.wording import counted, dated, listed


@dataclass(frozen=True, slots=True)
class OrderDates:
    """When an order can be complete, when it could be if it went first, and when it was asked for."""

    job: str
    date: int
    first: int
    asked: int | None


@dataclass(kw_only=True, repr=False)
class Promise:
    """`schedule` keeps the dates, and `instance` has the orders, each due no sooner than its date.

    `paying` are the jobs that would be late or later if the orders went first. If the promise `is_kept`,
    no job is `later` in the schedule, and the orders fit into the opening hours.
    """

    orders: list[OrderDates]
    is_kept: bool
    paying: list[JobChange]
    later: list[JobChange]
    instance: Instance
    schedule: Schedule
    previous: Schedule

    def __repr__(self) -> str:
        return "\n".join(self.lines())

    def lines(self) -> Iterator[str]:
        clock, they = Clock.of(self.instance), "it" if len(self.orders) == 1 else "they"
        if self.is_kept:
            yield from (_promised(clock, order) for order in self.orders)
            yield "No other job is late for that, or later than it already is."
        else:
            yield "No date was found that keeps every rule and makes no other job late or later."
            yield from listed("In the best schedule, these are:", [_paying(clock, job) for job in self.later])
            yield from listed("That schedule breaks:", self.schedule.violations)
        sooner = [
            _first(clock, order) for order in self.orders if order.first < order.date or not self.is_kept
        ]
        yield from (
            listed(f"If {they} went first:", sooner, len(sooner))
            if sooner
            else ["Going first would gain nothing."]
        )
        if sooner:
            title = f"{counted(len(self.paying), 'job')} would pay for that:"
            yield from listed(title, [_paying(clock, job) for job in self.paying])
        yield "These dates are the best that the search found, not a proof that none is earlier."
        yield movement(
            self.instance, compare(self.instance, self.previous, self.schedule), len(self.schedule.operations)
        )


def _when(clock: Clock, time: int) -> str:
    return f"{dated(clock, time)} ({time})" if clock.moment(time) else str(time)


def _promised(clock: Clock, order: OrderDates) -> str:
    line = f"'{order.job}' can be promised for {_when(clock, order.date)}"
    if order.asked is None:
        return line
    miss = f"{clock.long_span(order.date - order.asked)} after" if order.date > order.asked else "in time for"
    return f"{line}, {miss} the {dated(clock, order.asked)} that was asked for"


def _first(clock: Clock, order: OrderDates) -> str:
    gain = f", {clock.long_span(order.date - order.first)} sooner" if order.first < order.date else ""
    return f"'{order.job}' would be complete at {_when(clock, order.first)}{gain}"


def _paying(clock: Clock, job: JobChange) -> str:
    was_late = job.old is not None and job.due is not None and job.old > job.due
    more = f", which is {clock.long_span(job.later_by)} more than now" if was_late else ""
    return f"'{job.job}' is then {clock.long_span(job.late_by)} late{more}"
