"""What a search returns, and how it shows itself to a person, a notebook and a data frame library."""

import html
from collections.abc import Iterator
from dataclasses import InitVar, dataclass, field
from typing import TYPE_CHECKING

from islands.model.duration import describe
from islands.model.errors import InputError
from islands.model.instance import Instance
from islands.model.result import Statistics
from islands.model.schedule import Schedule
from islands.run.wording import bound_line, counted, listed, plan_lines

if TYPE_CHECKING:
    import pyarrow

MOST_LISTED = 3
MOST_OPERATIONS_DRAWN = 5000  # more would take a notebook seconds, and megabytes


@dataclass(kw_only=True)
class Result:
    """A checked schedule of `instance`. No schedule that keeps every rule has a value below `lower_bound`.

    `warnings` are those that reading the instance gave.
    """

    schedule: Schedule
    value: int
    feasible: bool
    lower_bound: int
    statistics: Statistics
    warnings: list[str] = field(default_factory=list)
    # No field, so that `dataclasses.asdict` of a result stays fit for JSON.
    instance: InitVar[Instance | None] = None

    def __post_init__(self, instance: Instance | None) -> None:
        vars(self)["instance"] = instance

    def __repr__(self) -> str:
        return "\n".join(self._lines())

    def to_arrow(self) -> "pyarrow.Table":
        """The schedule with a row for each operation, and the columns of a `.parquet` output."""
        from islands.formats import parquet_schedule

        if self._instance is None:
            raise InputError("this Result does not know its instance; set its `instance` first")
        return parquet_schedule.table(self._instance, self.schedule)

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self.to_arrow().__arrow_c_stream__(requested_schema)

    def _repr_html_(self) -> str:
        from islands.report import chart_svg

        text = f"<pre>{html.escape(repr(self))}</pre>"
        if self._instance is None or len(self.schedule.operations) > MOST_OPERATIONS_DRAWN:
            return f"{text}<p>islands.plot(instance, result) draws the chart.</p>"
        chart = chart_svg(self._instance, self.schedule)
        return text + chart.replace("<svg", '<svg style="max-width:100%;height:auto"', 1)

    @property
    def _instance(self) -> Instance | None:
        return vars(self)["instance"]

    def _lines(self) -> Iterator[str]:
        if self._instance is None:
            yield f"Result(value={self.value}, feasible={self.feasible})"
        else:
            yield from plan_lines(self._instance, self.schedule, len(self.warnings))
        yield bound_line(self.value, self.feasible, self.lower_bound)
        operations = counted(len(self.schedule.operations), "operation")
        yield f"{operations}, planned in {describe(self.statistics.seconds)}"
        yield from listed("It breaks:", self.schedule.violations, MOST_LISTED)
        yield from listed("Warnings:", self.warnings, MOST_LISTED)
