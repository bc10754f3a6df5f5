"""The search and the exact model share no code, so each tests the other."""

import pytest

from islands.engines.timetable import to_schedule
from islands.exact.stages import Proof, prove
from islands.model.checker import check
from tests.random_instances import REGULAR_MEASURES, RULES, random_instance, random_instance_with_rules
from tests.searching import searched


def proved_score(instance):
    proof = prove(instance, instance.objective, Proof())
    assert proof.optimal
    return proof.score


def found_score(instance, recipe, steps=5):
    problem, island = searched(instance, recipe, steps)
    verdict = check(instance, to_schedule(instance, problem, island.best.chromosome))
    assert verdict.only_late
    return not verdict.feasible, verdict.overrun, verdict.delay, verdict.lateness, verdict.value


@pytest.mark.parametrize("seed", range(12))
def test_the_search_reaches_the_proved_optimum_of_a_tiny_instance(seed):
    objective = REGULAR_MEASURES[seed % 3]
    instance = random_instance(seed, jobs=3, machines=3, steps=2, lots=2, objective=objective, tight=seed % 2)
    assert found_score(instance, "ga") == proved_score(instance)


@pytest.mark.parametrize("seed", range(10))
def test_it_does_so_under_a_random_mix_of_rules(seed):
    instance = random_instance_with_rules(seed, jobs=3, machines=3, steps=2, lots=1 + seed % 2)
    assert found_score(instance, "ils", steps=3) == proved_score(instance)


@pytest.mark.parametrize("recipe", ["ga1", "ga2", "ils1", "ils2"])
def test_the_papers_recipes_keep_every_rule(recipe):
    kept = 0
    for seed in range(4):
        instance = random_instance_with_rules(seed, RULES, jobs=3, machines=3, steps=2, lots=1, tight=False)
        proved, found = proved_score(instance), found_score(instance, recipe, steps=1)
        assert found >= proved
        assert found[0] == proved[0], "a schedule keeps every rule, but the recipe found none"
        kept += not found[0]
    assert kept >= 2
