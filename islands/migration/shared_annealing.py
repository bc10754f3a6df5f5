"""The coordinator's side of the annealing that all islands share: its stages, its rounds and its heat.

Where the schedule allows, each island is lent a slice of it for a turn, and then another. Islands that are
left over join those crews, and with no slices there is one. In a crew, worse walks make way for better ones.
"""

import statistics

import msgspec
from msgspec import Struct

from decode.problem import MAKESPAN, Problem, has_more_rules, operation_count
from islands.engines.annealing.annealer import LATEST_PAUSE, affordable_heat
from islands.engines.annealing.walker import INHERITED, Assignment
from islands.engines.elite import Elite, IslandSnapshot
from islands.engines.local_search import WHOLE_RUN, Cooling
from islands.engines.search_state import EPOCH_WORK
from islands.engines.slices.layout import Layout, layout_for
from islands.engines.slices.rows import GENE, gene_rows, whole_chromosome
from islands.migration.division import Division
from islands.migration.messages import SearchSettings, WalkReply, WalkReport
from islands.migration.row_wire import RowBatch
from islands.migration.slicer import SPLICE
from islands.migration.stages import SLACK, Crowd, Stage, Timetable

FRESH_ROUNDS, LIVE_ROUNDS = 1.6, 4.0  # how old a reading may be to be ranked, and an island to be counted
EARLY_ROUNDS = 0.3  # a turn may end so much early
ROUNDS_A_TURN = 4  # at least, where crews have several islands
QUENCHES = (0.55, 0.65, 0.75, 0.85)  # the progress at which a copy of the leading walk is cooled
WORTH_QUENCHING = 90.0  # seconds: nobody looks at a shorter stage before it ends
QUENCHING_WORK = 30_000  # an operation: in a stage with less, a quench is too short to cool anything
LATEST_SETTLING, FEW_CREWS = 6, 4  # in passes; and so many that one idle island matters
LATEST_NEWS = 0.25  # the progress up to which a better schedule from elsewhere replaces the sliced one


class AnnealingState(Struct):
    """Where the annealing is. `clock` is the latest time that an island has reported."""

    in_lockstep: bool
    clock: float = 0.0
    stage: Stage | None = None
    over: bool = False
    quenches: int = 0
    crowd: Crowd = Crowd(1)
    late_rate: float = 1.0
    reviewed: float = 0.0
    settled: float = 0.0


class SharedAnnealing:
    """`take` the reports that have come, `advance`, and `answer` each."""

    def __init__(self, problem: Problem, settings: SearchSettings, start: Elite) -> None:
        self._problem, self._settings, self._size = problem, settings, operation_count(problem)
        self._timetable = Timetable(settings, self._size)
        self._apart = settings.config.migration.topology == "none"
        self._at = AnnealingState(settings.in_lockstep)
        self._division = Division(problem, start.chromosome)
        self._reports: dict[int, WalkReport] = {}
        self._resumed_at: float | None = None  # the progress of a stage whose clock was another

    @property
    def has_begun(self) -> bool:
        return self._at.stage is not None

    def take(self, island: int, report: WalkReport) -> None:
        """Raises ValueError if the report is garbled."""
        at, self._reports[island] = self._at, report
        at.clock = max(at.clock, report.spent)
        self._division.take(island, report)
        if at.stage is None and report.stage == INHERITED and report.genes and report.progress < 1:
            # A run that began under format 1 goes on from an island's own annealing.
            self._division.begin_from(whole_chromosome(self._problem, report.genes.open(GENE)))
            at.stage = Stage(INHERITED, 0.0, 0.0, 0.0, True).fitted(
                report.spent, report.left, report.progress
            )

    def consider(self, best: Elite) -> None:
        """A coarse search that ends after the others' may have found a better outline than they anneal."""
        if (layout := self._layout) and self._progress < LATEST_NEWS:
            self._division.begin_from(best.chromosome)
            self._division.lay_out(layout, 0.0)

    def advance(self, end: float, best: Elite, count: int) -> Elite | None:
        """End the turns and the stage that are due, in a run that lasts until `end`. Returns any splice."""
        at, now = self._at, self._at.clock
        left, spliced = max(end - now, 0.0), None
        if at.over:
            return None
        at.stage, self._resumed_at = at.stage and at.stage.fitted(now, left, self._resumed_at), None
        stage_ended = at.stage is None or now >= at.stage.end - 1e-6
        if self._layout:
            self._division.end_turns(EARLY_ROUNDS * self._round_seconds(), self._fresh, self._live)
            spliced = self.settle() if stage_ended or self._settling_is_due() else None
        if begins := stage_ended and not (at.stage and at.stage.final and left <= SLACK):
            self._begin_stage(spliced if spliced and spliced.score < best.score else best, left)
        if not at.over and (begins or now >= at.reviewed + self._round_seconds()):
            self._review(best, count)
        return spliced

    def settle(self) -> Elite | None:
        """Splice the slices that have been given back, if any."""
        if not self._division.has_pending:
            return None
        self._at.settled = self._at.clock
        return self._division.settle(self._cooling())

    def answer(self, island: int) -> WalkReply | None:
        """None when the annealing is over, and the engines take the rest of the run."""
        at, stage, report = self._at, self._at.stage, self._reports[island]
        if at.over or stage is None:
            return None
        assignment = Assignment(stage.number, stage.seconds, self._progress, stage.end, self._heat())
        reply, crew = WalkReply(assignment, self._round_seconds()), self._division.crew_of(island)
        if crew is None and self._layout and at.clock >= stage.end - 1e-6:
            return reply  # the run is ending
        until = min(at.clock + self._turn_seconds(), stage.end)
        crew = crew or self._division.place(island, report.spent, until, self._cooling())
        is_new, own = report.slice != crew.number, crew.members[island].genes
        source = crew.leader(self._fresh) if is_new else crew.replacement(island, self._fresh)
        assignment.slice, assignment.source, reply.rows = crew.number, source, crew.rows
        if source is not None:
            reply.genes = crew.members[source].genes
        elif crew.span:
            reply.genes = own
        elif is_new and not self._apart:
            reply.genes = self._whole_walk()
        if report.stopping or self._quench_is_due(stage):
            reply.quench = self._whole_walk() if crew.span else reply.genes or own
        return reply

    def take_warnings(self) -> list[str]:
        warnings, self._division.warnings = self._division.warnings, []
        return warnings

    def save(self) -> IslandSnapshot:
        """Call `settle` first."""
        snapshot, heard = IslandSnapshot(), {island: report.spent for island, report in self._reports.items()}
        division = self._division.save(snapshot, self._fresh if self.has_begun else 0.0)
        snapshot.values = {"at": msgspec.to_builtins(self._at), "heard": heard, **division}
        return snapshot

    def restore(self, snapshot: IslandSnapshot) -> None:
        at = self._at = msgspec.convert(snapshot.values["at"], AnnealingState)
        same_clock = at.in_lockstep == self._settings.in_lockstep
        self._division.restore(snapshot, with_crews=same_clock)
        if same_clock:
            heard = snapshot.values.get("heard", {})
            self._reports = {island: WalkReport(spent, 0.0) for island, spent in heard.items()}
            return
        self._resumed_at = self._progress if self._progress < 1 and at.stage and at.stage.final else None
        at.stage = at.stage and Stage(at.stage.number, 0.0, 0.0, 0.0, final=True)
        at.in_lockstep, at.clock, at.reviewed, at.settled = self._settings.in_lockstep, 0.0, 0.0, 0.0

    @property
    def _layout(self) -> Layout | None:
        return self._division.at.layout

    @property
    def _progress(self) -> float:
        return self._at.stage.progress(self._at.clock) if self._at.stage else 1.0

    @property
    def _fresh(self) -> float:
        return self._at.clock - FRESH_ROUNDS * self._round_seconds()

    @property
    def _live(self) -> float:
        return self._at.clock - LIVE_ROUNDS * self._round_seconds() - (0.0 if self._at.in_lockstep else 1.0)

    def _settling_is_due(self) -> bool:
        """Islands wait for it, so it is put off while there is room for the next slice."""
        at = self._at
        passes = (at.clock - at.settled) / self._timetable.pass_seconds
        may_hurry = passes >= 1 or at.crowd.islands <= FEW_CREWS
        return at.in_lockstep or passes >= LATEST_SETTLING or (may_hurry and not self._division.has_room)

    def _begin_stage(self, best: Elite, left: float) -> None:
        at = self._at
        following = self._timetable.after(at.stage, at.clock, left)
        at.stage, at.over, at.quenches = following or at.stage, following is None, 0
        # Slices that are still out hold the coldest part of the last stage.
        if at.over or not (self._layout and best.operator == SPLICE):
            self._division.begin_from(best.chromosome)

    def _review(self, best: Elite, count: int) -> None:
        """Fit the slices and the rounds to the islands that there are."""
        at, live = self._at, self._live
        heard = [report for report in self._reports.values() if report.spent >= live]
        islands = max(len(heard), count - (len(self._reports) - len(heard)), 1)
        at.crowd = Crowd(islands, statistics.median_low([report.latency for report in heard] or [0.0]))
        at.late_rate = max((report.reading.late_rate for report in heard if report.reading), default=1.0)
        at.reviewed = at.clock
        self._division.lay_out(self._suitable_layout(best), self._fresh)

    def _suitable_layout(self, best: Elite) -> Layout | None:
        at, mode, division = self._at, self._settings.config.slicing.mode, self._division.at
        assert at.stage
        # Mending a breach takes penalties that build up over many rounds, for single jobs.
        repairs = has_more_rules(self._problem) and not best.score.feasible and self._progress < LATEST_PAUSE
        unsuited = repairs or self._problem.summary["objective"][0] == MAKESPAN
        if self._apart or mode == "off" or (mode == "auto" and unsuited) or not division.widest:
            return None
        islands, turns = (
            min(at.crowd.islands, division.widest),
            max(1.0, at.stage.seconds / self._timetable.shortest_turn(at.crowd)),
        )
        return layout_for(division.horizon, islands, at.stage.seconds, turns, forced=mode == "on")

    def _whole_walk(self) -> RowBatch:
        genes = self._division.leading_walk(self._fresh)
        return RowBatch(gene_rows(genes, genes.order))

    def _heat(self) -> float:
        stage, width = self._at.stage, self._layout.width if self._layout else 1
        assert stage
        return min(stage.hottest, affordable_heat(self._problem, width * stage.budget * EPOCH_WORK))

    def _cooling(self) -> Cooling:
        return Cooling(WHOLE_RUN, self._heat(), self._progress, self._at.late_rate)

    def _round_seconds(self) -> float:
        """Where most islands have a slice to themselves, a round is a whole turn."""
        at, layout = self._at, self._layout
        assert at.stage
        if layout and at.crowd.islands < 1.5 * layout.width:
            return self._timetable.turn_seconds(at.stage, layout.length, at.crowd)
        return self._timetable.round_seconds(at.stage, layout.length if layout else self._size, at.crowd)

    def _turn_seconds(self) -> float:
        at, length, seconds = self._at, self._layout.length if self._layout else 0, self._round_seconds()
        assert at.stage
        turn = self._timetable.turn_seconds(at.stage, length, at.crowd)
        return turn if seconds == turn else max(turn, min(ROUNDS_A_TURN * seconds, 2 * turn))

    def _quench_is_due(self, stage: Stage) -> bool:
        passed = sum(self._progress >= mark for mark in QUENCHES)
        worthwhile = stage.seconds >= max(WORTH_QUENCHING, QUENCHING_WORK * self._size / EPOCH_WORK)
        due = stage.final and worthwhile and passed > self._at.quenches
        self._at.quenches = passed
        return due
