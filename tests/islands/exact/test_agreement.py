"""The search and the exact model share no code, so each tests the other."""

import pytest

from islands.engines.timetable import to_schedule
from islands.exact.stages import Proof, prove
from islands.model.checker import check
from islands.model.instance import MEASURES
from tests.random_instances import random_instance
from tests.searching import searched


@pytest.mark.parametrize("seed", range(18))
def test_the_search_reaches_the_proved_optimum_of_a_tiny_instance(seed):
    objective = MEASURES[seed % 3]
    instance = random_instance(seed, jobs=3, machines=3, steps=2, lots=2, objective=objective, tight=seed % 2)
    proof = prove(instance, objective, Proof())
    assert proof.optimal
    problem, island = searched(instance, "ga")
    verdict = check(instance, to_schedule(instance, problem, island.best.chromosome))
    assert (
        not verdict.feasible,
        verdict.overrun,
        verdict.delay,
        verdict.lateness,
        verdict.value,
    ) == proof.score
