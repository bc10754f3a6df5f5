"""Runs every kernel on a tiny instance, which compiles it. The two halves take about as long."""

import numpy as np

from decode.build import build_problem
from decode.chromosome import plain_chromosome
from decode.instance import Instance, Job, Machine, Operation
from islands.engines.annealer import Annealer
from islands.engines.builtin import BUILT_IN
from islands.engines.tabu import TabuSearch
from islands.engines.workshop import Workshop
from operators.runs import lead_with_latest

_TINY = Instance([Machine("m")], [Job(name, [Operation({"m": 1})]) for name in "ab"], objective="makespan")


def plans() -> None:
    problem = build_problem(_TINY)
    annealer = Annealer(Workshop(problem, BUILT_IN["ils"], 0, 0))
    annealer.begin(plain_chromosome(problem), 1, fresh=True)
    annealer.step(1, 1)


def chromosomes() -> None:
    problem = build_problem(_TINY)
    workshop = Workshop(problem, BUILT_IN["ga1"], 0, 0)
    genes = workshop.breed([workshop.construct()], 1, workshop.recipe)[0].chromosome.copy()
    workshop.descend(genes, workshop.recipe.mutations, 1)
    workshop.perturb(genes)
    workshop.distance(genes, genes)
    lead_with_latest(problem, workshop.bench.nodes, genes, np.arange(2))
    tabu = TabuSearch(workshop)
    tabu.begin(genes, 1, fresh=True)
    tabu.step(1, 1)
