"""An island's side of the shared annealing's messages."""

import statistics
from collections import deque

from decode.chromosome import Chromosome
from decode.problem import Array, Problem
from islands.engines.island import EPOCH_WORK, Island
from islands.engines.slices.part import Part
from islands.engines.slices.rows import FREE, GENE, ROW, check_rows, whole_chromosome
from islands.migration.messages import SearchSettings, WalkReply, WalkReport
from islands.migration.row_wire import RowBatch

UNASSIGNED_SECONDS = 0.5  # between attempts, while the coordinator has never answered
SHORTEST_ROUND = 0.005
WAITS_KEPT = 9
QUENCH_SHARE = 0.01  # of the stage


class WalkExchange:
    def __init__(self, problem: Problem, settings: SearchSettings, island: Island) -> None:
        self.is_stopping = False
        self._problem, self._island = problem, island
        self._apart = settings.config.migration.topology == "none"
        self._seconds = UNASSIGNED_SECONDS
        self._waits = deque([0.0], WAITS_KEPT)
        self._lent: tuple[Array, Part] | None = None
        self._to_quench: Chromosome | None = None

    @property
    def stage_end(self) -> float:
        walker = self._island.walker
        return walker.assignment.end if walker and walker.assignment else float("inf")

    def round_seconds(self, spent: float) -> float:
        """A round ends with its stage. One that begins later waits for the next stage at the usual pace."""
        left = self.stage_end - spent
        return self._seconds if left <= 0 or left > 1.3 * self._seconds else max(left, SHORTEST_ROUND)

    def note_wait(self, seconds: float) -> None:
        self._waits.append(seconds)

    def report(self, spent: float, left: float) -> WalkReport | None:
        if not self._island.wants_to_walk:
            return None
        report = WalkReport(
            spent, left, latency=statistics.median_low(self._waits), stopping=self.is_stopping
        )
        if walker := self._island.walker:
            report.stage, report.slice, report.progress = walker.stage, walker.slice, walker.cooling.progress
            report.reading = walker.take_reading()
        if walker and not self._apart:
            genes, report.change = walker.offer()
            report.genes = RowBatch(genes)
        return report

    def follow(self, reply: WalkReply) -> Chromosome | None:
        """The whole walk that the island took over, if any. Raises ValueError if the reply is garbled."""
        self._seconds, problem, whole = reply.seconds, self._problem, None
        genes = reply.genes.open(GENE) if reply.genes else None
        if reply.rows:
            rows = reply.rows.open(ROW)
            if genes is not None:
                check_rows(problem, genes, rows["operation"][rows["role"] == FREE])
            self._island.walk_slice(reply.assignment, self._part_for(rows), genes)
        else:
            self._lent, whole = None, None if genes is None else whole_chromosome(problem, genes)
            self._island.walk(reply.assignment, whole)
        self._to_quench = whole_chromosome(problem, reply.quench.open(GENE)) if reply.quench else None
        if self._to_quench and not self.is_stopping:
            self.quench(int(QUENCH_SHARE * reply.assignment.seconds * EPOCH_WORK))
        return whole

    def quench(self, work: int) -> None:
        """A copy of the walk that the last reply named, or else of its own, if that is a whole one."""
        walker = self._island.walker
        if walker and (self._to_quench or not walker.is_in_slice):
            walker.quench(self._to_quench or walker.current, work)

    def _part_for(self, rows: Array) -> Part:
        if not (self._lent and len(self._lent[0]) == len(rows) and (self._lent[0] == rows).all()):
            self._lent = rows, Part(self._problem, rows)
        return self._lent[1]
