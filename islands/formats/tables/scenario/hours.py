"""A scenario's hours. Daily ones replace those of the days that they name, and all others are added."""

from collections.abc import Mapping, Sequence

from islands.formats.tables.cells.clock import TableClock
from islands.formats.tables.instance.calendars import Calendars
from islands.formats.tables.instance.days import TWO_WEEKS, least_days
from islands.formats.tables.instance.instance_table import InstanceTable
from islands.formats.tables.instance.opening_spans import Daily, expand, read_hours
from islands.model.instance import Instance, Machine, Team

_YEAR = 366


def days_of(instance: Instance, clock: TableClock) -> int:
    """For as long as the instance has hours. Where nothing ever closes, for long enough."""
    ends = [max(end for _, end in each.windows) for each in _resources(instance) if each.windows]
    if not ends:
        return max(_YEAR, 2 * least_days(instance, clock) + TWO_WEEKS)
    return max(1 + clock.day_of(max(ends) - 1), least_days(instance, clock))


def change_hours(
    instance: Instance,
    tables: Mapping[str, Sequence[InstanceTable]],
    machine_rows: Sequence[Sequence[str]],
    team_rows: Sequence[Sequence[str]],
    clock: TableClock,
) -> None:
    resources, centres = _resources(instance), tables["machines"][0].findings.centres
    own, extra = (Calendars(instance.machines, instance.teams, clock, centres) for _ in range(2))
    for table, rows in ((tables["machines"][0], machine_rows), (tables["teams"][0], team_rows)):
        for ids, hours in zip(rows, read_hours(table, clock), strict=True):
            for name in ids:
                own.open.setdefault(name, []).extend(hours.open or ())
                own.shut.setdefault(name, []).extend(hours.shut)
    own.open = {name: rows for name, rows in own.open.items() if rows}
    own.add_windows(tables["windows"][0])
    for table in tables["down"]:
        own.add_down(table)
    extra.open = {each.id: [] for each in resources if each.windows or each.id in own.open}
    extra.add_overtime(tables["overtime"][0])
    days = min(days_of(instance, clock), own.most_days(), extra.most_days())
    for each in resources:
        rows_of_hours = own.open.get(each.id, [])
        stated = expand(rows_of_hours, clock, days)
        replaced = {clock.day_of(span[0]) for span, row in stated if isinstance(row.span, Daily)}
        added = [span for span, _ in stated + expand(extra.open.get(each.id, []), clock, days)]
        is_new_shift = each.windows is None and isinstance(each, Team) and [each.id] in map(list, team_rows)
        if added and (each.windows or replaced or is_new_shift):
            kept = [span for span in each.windows or () if clock.day_of(span[0]) not in replaced]
            each.windows = sorted({*((start, end) for start, end in kept), *added})
        shut = own.shut.get(each.id, []) + own.for_all + extra.shut.get(each.id, [])
        each.down = [*each.down, *(span for span, _ in expand(shut, clock, days))]


def _resources(instance: Instance) -> list[Machine | Team]:
    return [*instance.machines, *instance.teams]
