"""An operation of a schedule, with all that a report says of it."""

from collections.abc import Sequence
from dataclasses import dataclass

from islands.model.shop.spans import Span, gaps

NEAR_PERCENT = 80


@dataclass(slots=True)
class Bar:
    """`job`, `machine` and `team` are positions in the instance; `setup` is the time needed before it.

    On its machine's row, the bar fills lane number `lane` of `lanes`.
    """

    job: int
    lot: int
    step: int
    machine: int
    start: int
    end: int
    portions: int
    family: str
    team: int | None = None
    lane: int = 0
    lanes: int = 1
    setup: int = 0
    people: Sequence[int] = ()
    """Which of the team do it, counted from 1."""
    attended_until: int = 0
    pauses: Sequence[Span] = ()
    past_closing: Span | None = None
    """The part that lies after the last closing of its machine or the last shift of its team."""
    wait: int | None = None
    """Since the lot's previous step, if this one has a `max_wait`."""
    max_wait: int | None = None
    pinned: bool = False
    held_until: int | None = None
    """When its lot leaves a machine that holds, if that is after its end."""
    setup_start: int | None = None
    setter: str | None = None
    """Who sets the machine up for it, from `setup_start` on."""
    is_setup: bool = False
    """On a setter's list, this stands for the setup of the operation that it names."""

    @property
    def leaves(self) -> int:
        return self.end if self.held_until is None else self.held_until

    @property
    def worked(self) -> list[Span]:
        return gaps(self.pauses, self.start, self.end) if self.pauses else [(self.start, self.end)]

    @property
    def wait_left(self) -> int | None:
        """How much later it could start and keep its `max_wait`; negative if it does not keep it."""
        return None if self.wait is None or self.max_wait is None else self.max_wait - self.wait

    def is_done(self, now: int) -> bool:
        return self.start < now and self.end <= now

    def waits_near_limit(self, now: int) -> bool:
        """A wait that is over is news only if it was too long, and so is a step that must follow at once."""
        if self.wait is None or self.max_wait is None:
            return False
        is_near = self.start >= now and 100 * self.wait >= NEAR_PERCENT * self.max_wait > 0
        return is_near or self.wait > self.max_wait
