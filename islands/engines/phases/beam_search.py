"""One beam search for the flow time of a flow shop, done a job at a time."""

import numpy as np

from decode.chromosome import Chromosome, plain_chromosome
from decode.problem import Array, Problem
from islands.engines.relaxation import FEW_ALTERNATIVES
from islands.engines.saving import Resumable
from islands.engines.search_state import SearchState
from islands.engines.workload import flow_stages
from operators.beam import Beam, Candidates, Guide, append_jobs, choose_children
from operators.heap import new_heap

_MOST_JOBS = 2**16 - 1
_MOST_ENTRIES = 2_000_000  # of a beam's arrays, which every checkpoint holds
_MOST_CELLS = 200_000_000  # rows x operations, which one kernel call goes through
_MOST_BACKWARD = 0.05  # of the steps
_FULLNESS = 0.7  # the least share of the stations that a job visits
_CELLS_A_UNIT = 150
_WORK_A_ROW = 20
_WORK_A_LEVEL = 3000


def flow_line(problem: Problem) -> Array | None:
    """Each job's time at each station, in their order, if the work flows one way with few alternatives."""
    operations, jobs = problem.operations, len(problem.jobs)
    if not 1 < jobs <= _MOST_JOBS or np.mean(operations["options"] > 1) > FEW_ALTERNATIVES:
        return None
    fastest = problem.options[operations["first_option"]]
    stations = flow_stages(problem)
    count = stations.max() + 1
    backward = np.count_nonzero((np.diff(stations) <= 0) & (operations["step"][1:] > 0))
    if backward > _MOST_BACKWARD * len(operations) or len(operations) < _FULLNESS * jobs * count:
        return None
    return np.bincount(stations * jobs + operations["job"], fastest["duration"], count * jobs).reshape(
        count, jobs
    )


class BeamSearch(Resumable):
    """`begin`, then `extend` until `done`. Its times only steer, so single precision will do."""

    _width: int
    _thrift: float
    _tilt: float
    _depth: int
    _beam: Beam

    def __init__(self, state: SearchState) -> None:
        super().__init__(state)
        self._durations = np.array(flow_line(state.problem), np.float32)
        self._machines, self._jobs = self._durations.shape
        self.widest = max(
            1, min(_MOST_ENTRIES // (self._jobs + 2 * self._machines), _MOST_CELLS // self._durations.size)
        )
        self.begin(1, 1.0, 1.0)

    @property
    def done(self) -> bool:
        return self._depth == self._jobs

    def work_for(self, width: int) -> int:
        """About what a whole search of that width takes."""
        return self._jobs * self._level_work(width, self._jobs * 6 // 10)

    def begin(self, width: int, thrift: float, tilt: float) -> None:
        """`thrift` weighs idle time against flow time, and `tilt` early machines against late ones."""
        self._width, self._thrift, self._tilt, self._depth = width, thrift, tilt, 0
        self._beam = Beam(
            orders=np.zeros((1, self._jobs), np.uint16),
            placed=np.zeros((1, self._jobs), np.bool_),
            fronts=np.zeros((1, self._machines), np.float32),
            flow_time=np.zeros(1),
            idle_time=np.zeros(1),
        )

    def extend(self) -> int:
        """Make every order one job longer; the work done."""
        jobs, guide = np.flatnonzero(~self._beam.placed.all(axis=0)), self._guide()
        ends, idle_time = np.zeros((2, len(jobs)), np.float32)
        chosen = new_heap(self._width + 1)
        candidates = Candidates(jobs, self._durations.take(jobs, axis=1), ends, idle_time)
        choose_children(self._beam, candidates, guide, chosen)
        rows, picks = np.divmod(chosen["item"][1 : 1 + chosen["item"][0]], len(jobs))
        self._beam = beam = Beam(*(array.take(rows, axis=0) for array in self._beam))
        beam.orders[:, self._depth], beam.placed[np.arange(len(rows)), jobs[picks]] = jobs[picks], True
        append_jobs(beam, jobs[picks], self._durations, guide)
        self._depth += 1
        return self._level_work(len(rows), len(jobs))

    def best(self) -> Chromosome:
        order = self._beam.orders[self._beam.flow_time.argmin()]
        genes = plain_chromosome(self.state.problem)
        genes.order[:] = np.argsort(np.argsort(order)[self.state.problem.operations["job"]], kind="stable")
        return genes

    def _guide(self) -> Guide:
        """Idle time delays all jobs still to come, so it counts most early on, and on early machines."""
        machines, placed = self._machines, self._depth + 1
        share, position = placed / self._jobs, np.arange(1, machines + 1)
        weights = 1 + self._tilt * machines / (position + share * (machines - position))
        weights /= weights[min(1, machines - 1) :].mean()  # the first machine is never idle
        return Guide(share, self._thrift * (1 - share) * placed / machines, weights.astype(np.float32))

    def _level_work(self, rows: int, candidates: int) -> int:
        return _WORK_A_LEVEL + rows * (_WORK_A_ROW + candidates * (self._machines + 8) // _CELLS_A_UNIT)
