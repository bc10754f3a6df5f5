"""Beam search over the job order of a flow shop, after Libralesso, Focke, Secardin and Jost (2022)."""

from typing import NamedTuple

import numpy as np

from decode.jit import inline, kernel
from decode.problem import Array
from operators.heap import Heap, pop, push, size


class Beam(NamedTuple):
    """Beginnings of job orders, all of one length: a row each."""

    orders: Array
    placed: Array  # by job
    fronts: Array  # when each machine is free
    flow_time: Array
    idle_time: Array


class Guide(NamedTuple):
    """What ranks beginnings: their flow time, and the idle time that they leave on each machine."""

    flow_rate: float
    idle_rate: float
    machine_weights: Array


class Candidates(NamedTuple):
    """The jobs that some row has not placed. `ends` and `idle_time` are room to work in."""

    jobs: Array
    durations: Array  # (machine, candidate)
    ends: Array
    idle_time: Array


@kernel
def choose_children(beam: Beam, candidates: Candidates, guide: Guide, chosen: Heap) -> None:
    """Fill the heap with the best ways to append a job, each as row x candidates + candidate."""
    count, threshold = len(candidates.jobs), np.inf
    for row in range(len(beam.fronts)):
        _try_all(beam.fronts[row], candidates, guide)
        base = guide.flow_rate * beam.flow_time[row] + guide.idle_rate * beam.idle_time[row]
        for index in range(count):
            cost = (
                base
                + guide.flow_rate * candidates.ends[index]
                + guide.idle_rate * candidates.idle_time[index]
            )
            if cost < threshold and not beam.placed[row, candidates.jobs[index]]:
                push(chosen, -cost, row * count + index)
                if size(chosen) == len(chosen) - 1:
                    pop(chosen)
                    threshold = -chosen[1].key


@kernel
def append_jobs(beam: Beam, jobs: Array, durations: Array, guide: Guide) -> None:
    """Add a job's times to each row."""
    for row in range(len(jobs)):
        end = beam.fronts[row, 0]
        for machine in range(len(durations)):
            start = max(end, beam.fronts[row, machine])
            beam.idle_time[row] += guide.machine_weights[machine] * (start - beam.fronts[row, machine])
            end = beam.fronts[row, machine] = start + durations[machine, jobs[row]]
        beam.flow_time[row] += end


@inline
def _try_all(front: Array, candidates: Candidates, guide: Guide) -> None:
    """The inner loops run over the candidates, so that the processor takes several at once."""
    ends, idle_time = candidates.ends, candidates.idle_time
    for index in range(len(ends)):
        ends[index], idle_time[index] = front[0], 0
    for machine in range(len(front)):
        free, weight, durations = (
            front[machine],
            guide.machine_weights[machine],
            candidates.durations[machine],
        )
        for index in range(len(ends)):
            start = ends[index] if ends[index] > free else free
            idle_time[index] += weight * (start - free)
            ends[index] = start + durations[index]
