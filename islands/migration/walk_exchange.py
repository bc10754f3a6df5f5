"""An island's side of the shared annealing's messages."""

from decode.chromosome import Chromosome, is_valid
from decode.decoder import score
from decode.problem import Problem, operation_count
from islands.engines.elite import Elite
from islands.engines.island import Island
from islands.migration.messages import SearchSettings, WalkReply, WalkReport
from islands.migration.patch import Patch, checksum
from islands.migration.wire import WireError

UNASSIGNED_SECONDS = 0.5  # between attempts, while the coordinator has never answered
SHORTEST_ROUND = 0.005


class WalkExchange:
    """Patches start from the walk that both sides last held. After a lost reply, the whole walk travels."""

    def __init__(self, problem: Problem, settings: SearchSettings, island: Island) -> None:
        self._problem, self._island = problem, island
        self._apart = settings.config.migration.topology == "none"
        self._seconds = UNASSIGNED_SECONDS
        # In lockstep an island is saved right after a report, and the reply to that is saved with it.
        self._sent = island.walker.current.copy() if island.walker else None
        self._shared: Chromosome | None = None

    @property
    def stage_end(self) -> float:
        walker = self._island.walker
        return walker.assignment.end if walker and walker.assignment else float("inf")

    def round_seconds(self, spent: float) -> float:
        """A round ends with its stage. One that begins later waits for the next stage at the usual pace."""
        left = self.stage_end - spent
        return self._seconds if left <= 0 or left > 1.3 * self._seconds else max(left, SHORTEST_ROUND)

    def report(self, spent: float, left: float) -> WalkReport | None:
        if not self._island.wants_to_walk:
            return None
        report, walker = WalkReport(spent, left), self._island.walker
        if walker:
            report.stage, report.progress = walker.stage, walker.cooling.progress
            report.period = walker.assignment.period if walker.assignment else None
            report.reading = walker.take_reading()
        if walker and not self._apart:
            self._sent = walker.current.copy()
            report.patch, report.checksum = Patch.between(self._shared, self._sent), checksum(self._sent)
        self._shared = None
        return report

    def follow(self, reply: WalkReply) -> Elite | None:
        """The walk that the island took over, if any. Raises ValueError if that is not a valid one."""
        self._seconds, problem, genes = reply.seconds, self._problem, None
        if reply.patch:
            genes = reply.patch.applied(self._sent, operation_count(problem), reply.checksum)
            if not (genes and is_valid(problem, genes)):
                raise WireError("it is no chromosome of the instance")
        self._shared = genes or self._sent
        self._island.walk(reply.assignment, genes)
        return genes and Elite(genes, score(problem, genes), self._island.recipe.name, "resampling")
