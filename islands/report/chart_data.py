"""A schedule arranged for drawing, alike for the page and the pictures."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from numbers import Integral
from operator import attrgetter

from islands.model import rounding
from islands.model.changes import Changes, compare
from islands.model.checker import judge
from islands.model.clock import Clock
from islands.model.instance import Instance, Machine
from islands.model.objective import objective_text, weights
from islands.model.schedule import Schedule, ScheduledOperation
from islands.model.shop.centres import centres
from islands.model.shop.changeovers import Changeovers
from islands.model.shop.progress import portions_at
from islands.model.shop.spans import Span
from islands.report.bar import Bar
from islands.report.crew import Crew
from islands.report.days import Day, working_days
from islands.report.job_line import job_line
from islands.report.lateness import Lateness
from islands.report.marking import mark_hours, mark_stays, mark_waits_and_pins
from islands.report.track import Track

# Light enough for dark text, and free of the red of lateness and the greys of setups and closed hours.
PALETTE = (
    *("#8fbfe8", "#f6b873", "#97d18b", "#c9aee3", "#f3e178", "#7fd4cc"),
    *("#f4b3d2", "#cdb092", "#c3d96e", "#a7b0f2", "#c7e6f5", "#fbd9bd"),
)
# Dark, to stand out as a thin line on the colours above.
TEAM_PALETTE = (
    *("#1f5fa8", "#1d7a3a", "#7b3fa0", "#8a5a14", "#0b8a8f"),
    *("#c2388a", "#6f7d00", "#20264d", "#5c6bf0", "#5b2b2b"),
)
LATEST_DRAWN = 2**53  # beyond this, a browser's numbers are not whole


class ChartData:
    """Entries that name no real operation or machine are not drawn; the verdict tells of them."""

    def __init__(
        self,
        instance: Instance,
        schedule: Schedule,
        previous: Schedule | None = None,
        warnings: Sequence[str] = (),
    ) -> None:
        self.instance, self.warnings = instance, list(dict.fromkeys(map(str, warnings)))
        self.now = rounding.round_up(instance.now)
        self.verdict = judge(instance, schedule)
        self.jobs = [job_line(job) for job in instance.jobs]
        self._job_index = {job.id: index for index, job in enumerate(instance.jobs)}
        self._machine_index = {machine.id: index for index, machine in enumerate(instance.machines)}
        self._team_index: dict[str | None, int] = {team.id: at for at, team in enumerate(instance.teams)}
        doubtful = not self.verdict.only_late
        entries = [entry for entry in schedule.operations if not doubtful or self._is_drawable(entry)]
        self.schedule = Schedule(entries)
        self.previous = previous and Schedule(list(filter(_is_sound, previous.operations)))
        self.bars = sorted(map(self._bar, entries), key=attrgetter("start"))

        on_machine: list[list[Bar]] = [[] for _ in instance.machines]
        for bar in self.bars:
            on_machine[bar.machine].append(bar)
            self.jobs[bar.job].bars.append(bar)
        mark_stays(self.jobs, instance.machines)
        setups: dict[str | None, Callable[[str, str], int]]
        setups = {name: Changeovers(table).between for name, table in instance.setups.items()}
        self.tracks = [
            Track(machine, bars, setups.get(machine.setups))
            for machine, bars in zip(instance.machines, on_machine, strict=True)
        ]
        self.crews = self._crews()
        mark_hours(self.tracks, self.crews, self.now)
        mark_waits_and_pins(self.jobs, instance.fixed, self.now)

        self.start = self.bars[0].start if self.bars else 0
        self.end = max(self.start + 1, max((bar.end for bar in self.bars), default=0))
        self.clock = Clock.of(instance)
        margin = self.end - self.start
        if self.clock.moment(self.start - margin) is None or self.clock.moment(self.end + margin) is None:
            self.clock = Clock(None, instance.time_unit)
        families = sorted({bar.family for bar in self.bars})
        self.colours = {family: PALETTE[index % len(PALETTE)] for index, family in enumerate(families)}

    @property
    def legend(self) -> dict[str, str]:
        """Each family's colour, unless there are so many families that colours repeat."""
        return self.colours if len(self.colours) <= len(PALETTE) else {}

    @property
    def team_colours(self) -> list[str]:
        """Each team's colour; one for all if there are too many to tell apart."""
        return [TEAM_PALETTE[index * self.tells_teams_apart] for index in range(len(self.crews))]

    @property
    def tells_teams_apart(self) -> bool:
        return len(self.crews) <= len(TEAM_PALETTE)

    @property
    def objective(self) -> str:
        return objective_text(self.verdict.objective).replace("_", " ").replace("*", " × ")

    def amount(self, value: int) -> str:
        """A value of the objective, with the time unit if it is a time."""
        counted = weights(self.verdict.objective)
        is_time = list(counted.values()) == [1] and "late_jobs" not in counted
        return f"{value:,} {self.clock.unit}" if is_time else f"{value:,}"

    @property
    def is_only_late(self) -> bool:
        """Whether nothing is broken but due times and last closing times."""
        return self.verdict.only_late and not self.verdict.delay

    @property
    def headline(self) -> str:
        feasible = self.verdict.feasible
        standing = "keeps every rule" if feasible else "is late" if self.is_only_late else "breaks rules"
        return f"{self.objective} {self.amount(self.verdict.value)}; the plan {standing}"

    @cached_property
    def changes(self) -> Changes | None:
        if not self.previous:
            return None
        changes = compare(self.instance, self.previous, self.schedule)
        return replace(changes, operations=changes.ahead(self.instance))

    @property
    def has_wait_limits(self) -> bool:
        return any(bar.max_wait is not None for bar in self.bars)

    @cached_property
    def near_waits(self) -> list[Bar]:
        """The operations whose lots wait nearly as long as they may, or longer."""
        return [bar for bar in self.bars if bar.wait is not None and bar.waits_near_limit(self.now)]

    @cached_property
    def centres(self) -> dict[str, str]:
        return centres(self.instance)

    @cached_property
    def lateness(self) -> Lateness:
        return Lateness(self.instance, self.schedule, self.jobs, self.verdict.only_late)

    @cached_property
    def only_day(self) -> str | None:
        """The name of the day on which all work starts, if there is one."""
        days = self.days()
        return days[0].name if days and self.bars[-1].start < days[0].until else None

    def days(self) -> list[Day]:
        return working_days(self.bars, self.clock)

    def _crews(self) -> list[Crew]:
        staffed: list[list[tuple[Machine, list[Bar]]]] = [[] for _ in self.instance.teams]
        setups: list[tuple[list[Bar], Bar]] = []
        for track in self.tracks if staffed else ():
            for run in track.runs():
                # The lots of a run name one team, unless the plan breaks that rule.
                for team in {bar.team for bar in run if bar.team is not None}:
                    staffed[team].append((track.machine, [bar for bar in run if bar.team == team]))
                if run[0].setup and run[0].setup_start is not None and track.machine.setters:
                    team, span = (
                        self._team_index[track.machine.setters],
                        (run[0].setup_start, run[0].setup_start + run[0].setup),
                    )
                    setups.append((run, _setup_bar(run[0], team, span)))
                    staffed[team].append((track.machine, [setups[-1][1]]))
        crews = list(map(Crew, self.instance.teams, staffed))
        for run, setup in setups:
            crew = crews[setup.team or 0]
            run[0].setter = ", ".join(map(crew.name_of, setup.people)) or crew.team.id
        return crews

    def _is_drawable(self, entry: ScheduledOperation) -> bool:
        return (
            _is_sound(entry)
            and entry.job in self._job_index
            and entry.machine in self._machine_index
            and 1 <= entry.lot <= (line := self.jobs[self._job_index[entry.job]]).lots
            and 1 <= entry.step <= len(line.job.operations)
        )

    def _bar(self, entry: ScheduledOperation) -> Bar:
        index = self._job_index[entry.job]
        job, lot, step, start = self.instance.jobs[index], int(entry.lot), int(entry.step), int(entry.start)
        portions = portions_at(job, lot, step)
        family = rounding.family(job, job.operations[step - 1])
        machine = self._machine_index[entry.machine]
        team = self._team_index.get(entry.team)
        bar = Bar(index, lot, step, machine, start, max(start, int(entry.end)), portions, family, team)
        bar.people = entry.persons or ()
        if isinstance(entry.setup_start, int | Integral) and abs(entry.setup_start) < LATEST_DRAWN:
            bar.setup_start = int(entry.setup_start)
        return bar


def _setup_bar(bar: Bar, team: int, span: Span) -> Bar:
    what = bar.job, bar.lot, bar.step, bar.machine
    return Bar(*what, *span, bar.portions, bar.family, team, attended_until=span[1], is_setup=True)


def _is_sound(entry: ScheduledOperation) -> bool:
    """Whether its fields hold what they should, which a schedule made in Python need not."""
    if not isinstance(entry, ScheduledOperation):
        return False
    numbers = (entry.lot, entry.step, entry.start, entry.end)
    return (
        all(isinstance(number, int | Integral) and abs(number) < LATEST_DRAWN for number in numbers)
        and isinstance(entry.job, str)
        and isinstance(entry.machine, str)
        and isinstance(entry.team, str | None)
    )
