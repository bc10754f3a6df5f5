"""Where jobs wait. Each moment of a wait in open hours is put down to one work centre, team or tool."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

from islands.diagnosis.causes import Causes
from islands.diagnosis.logs import loads_of, stretches_above
from islands.model.instance import Instance, Operation
from islands.model.rounding import family, people, round_up
from islands.model.schedule import Schedule, ScheduledOperation
from islands.model.shop.centres import centres
from islands.model.shop.changeovers import Changeovers
from islands.model.shop.spans import Span, clipped, common_windows, gaps, length, united

Kind = Literal["machines", "team", "tool", "component", "earliest start", "opening hours"]
RESOURCES: tuple[Kind, ...] = ("machines", "team", "tool")


class Cause(NamedTuple):
    """The `name` of machines is that of their centre."""

    kind: Kind
    name: str = ""


Waits = dict[Cause, list[Span]]


class Waiting:
    """Of a schedule that is at worst late.

    A lot waits for its machines while all that could do its step are taken. At any other time it waits for
    its team or a tool if one is short, and else still for its machine, which is kept for other work.
    """

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self._causes = causes = Causes(instance, schedule)
        self._centres = centres(instance)
        self._tables = {name: Changeovers(table) for name, table in instance.setups.items()}
        self._taken = {name: self._taken_spans(name) for name in causes.machines}
        self._shortages: dict[tuple[Kind, str, int | Decimal], list[Span]] = {}

    def of(self, job: str) -> Waits:
        """Those of the lot that is complete last."""
        causes, waits = self._causes, defaultdict[Cause, list[Span]](list)
        path, steps = causes.path(job, causes.last[job].lot), causes.jobs[job].operations
        ready = round_up(causes.jobs[job].release)
        for index, entry in enumerate(path):
            step = steps[entry.step - 1]
            since = max(
                ready + round_up(step.min_wait) * bool(index), causes.now * (entry.start >= causes.now)
            )
            for cause, spans in self._before(entry, step, since) if since < entry.start else ():
                waits[cause] += spans
            ready = entry.end
        return {cause: spans for cause, spans in waits.items() if spans}

    def _before(
        self, entry: ScheduledOperation, step: Operation, since: int
    ) -> Iterator[tuple[Cause, list[Span]]]:
        causes, machine = self._causes, self._causes.machines[entry.machine]
        hours = clipped(causes.machine_logs[entry.machine].windows, since, entry.start)
        if entry.team in causes.team_logs:
            hours = common_windows(hours, clipped(causes.team_logs[entry.team].windows, since, entry.start))
        yield Cause("opening hours"), gaps(hours, since, entry.start)
        pin = causes.pins.get((entry.job, entry.lot, entry.step))
        earliest = max(round_up(step.not_before), pin.start if pin else 0)
        reasons = [
            (Cause("component", name), [(since, causes.last[name].end)])
            for name in step.after
            if name in causes.last
        ]
        reasons.append((Cause("earliest start"), [(since, earliest)]))
        centre = Cause("machines", self._centres[machine.id])
        reasons.append((centre, self._all_taken(step, since, entry.start)))
        if entry.team is not None:
            reasons.append((Cause("team", entry.team), self._short("team", entry.team, people(machine))))
        if setup := causes.setups.get((entry.machine, entry.start)):
            away = gaps(
                clipped(causes.team_logs[setup.resource].windows, since, entry.start), since, entry.start
            )
            short = clipped(self._short("team", setup.resource, 1), since, entry.start)
            reasons.append((Cause("team", setup.resource), clipped(united(away + short), since, setup.start)))
        reasons += [
            (Cause("tool", tool), self._short("tool", tool, count)) for tool, count in step.needs.items()
        ]
        for cause, spans in reasons:
            if found := hours and common_windows(hours, clipped(spans, since, entry.start)):
                yield cause, found
                hours = common_windows(hours, gaps(found, since, entry.start))
        yield centre, hours

    def _all_taken(self, step: Operation, since: int, until: int) -> list[Span]:
        spans = [(since, until)]
        for name in step.times:
            if spans:
                spans = common_windows(spans, clipped(self._taken[name], since, until))
        return spans

    def _taken_spans(self, name: str) -> list[Span]:
        """By work, by a lot that stays, by a setup that needs nobody, or by being closed."""
        causes, machine = self._causes, self._causes.machines[name]
        log, spans, before = causes.machine_logs[name], list[Span](), None
        table = self._tables.get(machine.setups or "") if machine.setters is None else None
        for entry in log.operations:
            own = (
                family(causes.jobs[entry.job], causes.jobs[entry.job].operations[entry.step - 1])
                if table
                else ""
            )
            if table and before and before[0] <= entry.start:
                spans.append((before[0], before[0] + table.between(before[1], own)))
            spans.append((entry.start, entry.end))
            before = entry.end, own
        spans += [use[:2] for use in causes.held[name]]
        spans += [use[:2] for entry in log.operations if (use := causes.setups.get((name, entry.start)))]
        return united(
            spans + gaps(log.windows, min(0, log.windows[0][0]), log.closing) if log.windows else spans
        )

    def _short(self, kind: Kind, name: str, wanted: int | Decimal) -> list[Span]:
        if (kind, name, wanted) not in self._shortages:
            causes = self._causes
            if kind == "team":
                loads, count = causes.team_logs[name].loads, causes.team_logs[name].size
            else:
                loads = loads_of((use.start, use.end, use.amount) for use in causes.tools[name])
                count = causes.tool_counts[name]
            self._shortages[kind, name, wanted] = stretches_above(loads, count - wanted)
        return self._shortages[kind, name, wanted]


def longest(waits: Waits) -> tuple[Cause, int] | None:
    """Closed hours count only if there is nothing else, as they are most of every long wait."""
    lengths = Counter({cause: length(spans) for cause, spans in waits.items()})
    return max(lengths.items(), key=lambda item: (item[0].kind != "opening hours", item[1]), default=None)


def by_cause(all_waits: Sequence[Waits]) -> dict[Cause, list[Span]]:
    """Of machines, teams and tools, the longest first."""
    found = defaultdict[Cause, list[Span]](list)
    for waits in all_waits:
        for cause, spans in waits.items():
            if cause.kind in RESOURCES:
                found[cause] += spans
    return dict(sorted(found.items(), key=lambda item: -length(item[1])))
