"""What reading an instance gave: the instance, and how its file was understood."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from islands.model.instance import Instance


class Taken(NamedTuple):
    """A heading, or the title of a sheet or file if `column` is None, that is not the product's own word."""

    table: str
    column: str | None
    written: str


@dataclass
class Reading:
    """`notes` are sentences on what was assumed or left out, such as for how many days the hours repeat."""

    instance: Instance
    warnings: list[str] = field(default_factory=list)
    taken: list[Taken] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class Origin(NamedTuple):
    """For tables. Unless it `overrides` theirs, it serves only where they have dates and imply none.

    With the `now` of a replan, daily hours repeat for as long as the work needs from then on.
    """

    moment: datetime
    overrides: bool = True
    now: datetime | None = None
