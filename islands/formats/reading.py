"""What reading an instance gave: the instance, and how its file was understood."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple, Protocol

from islands.model.instance import Instance, Job, Number, Operation


class Taken(NamedTuple):
    """A heading, or the title of a sheet or file if `column` is None, that is not the product's own word."""

    table: str
    column: str | None
    written: str


class Book(Protocol):
    """What tables know beyond the instance that was read from them."""

    def steps_of(self, product: str, job: Job) -> list[Operation] | None:
        """For a further order, if the recipe book has that product."""

    def make_room(self, until: Number) -> None:
        """Let daily hours with no set end repeat for long enough to take more work, also after that time."""


@dataclass
class Reading:
    """`notes` are sentences on what was assumed or left out, such as for how many days the hours repeat."""

    instance: Instance
    warnings: list[str] = field(default_factory=list)
    taken: list[Taken] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    book: Book | None = None


class Origin(NamedTuple):
    """For tables. Unless it `overrides` theirs, it serves only where they have dates and imply none.

    With the `now` of a replan, daily hours repeat for as long as the work needs from then on.
    """

    moment: datetime
    overrides: bool = True
    now: datetime | None = None
