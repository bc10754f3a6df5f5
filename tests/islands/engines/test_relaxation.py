from dataclasses import replace

import numpy as np
import pytest

from decode.chromosome import is_valid
from decode.decoder import score
from decode.problem import FLOW_TIME, MAKESPAN, TARDINESS
from islands.engines.recipes.catalogue import choose_recipes
from islands.engines.relaxation import LIGHT, Relaxation
from islands.engines.starts.first import first_elite
from islands.generators.job_shop import job_shop
from islands.generators.kitchen import kitchen
from islands.model.arrays import build_problem
from islands.model.instance import Team
from tests.random_instances import random_instance_with_rules, tardy_shop, with_nights
from tests.searching import machines_of, random_chromosome, searched

SHOP = job_shop(10, 6)


def staffed(instance, size):
    machines = [replace(machine, teams=["crew"]) for machine in instance.machines]
    return replace(instance, machines=machines, teams=[Team("crew", size=size)])


def loss(instance):
    problem = build_problem(instance)
    return Relaxation(problem).loss(first_elite(problem).chromosome)


@pytest.mark.parametrize("fixed_machines", [False, True])
@pytest.mark.parametrize("seed", range(40))
def test_chromosomes_go_there_and_back_under_every_rule(seed, fixed_machines):
    problem = build_problem(random_instance_with_rules(seed))
    relaxation, genes = Relaxation(problem, fixed_machines), random_chromosome(problem, seed)
    relaxed = relaxation.relaxed(genes)
    back = relaxation.real(relaxed, None if fixed_machines else genes)
    assert is_valid(relaxation.problem, relaxed) and is_valid(problem, back)
    assert machines_of(problem, back) == machines_of(relaxation.problem, relaxed)
    if not fixed_machines:
        assert np.array_equal(back.by_operation()[0], genes.by_operation()[0])


def test_a_shop_whose_machines_pause_together_is_the_plain_shop_in_working_time():
    plain, relaxation = build_problem(SHOP), Relaxation(build_problem(with_nights(SHOP, 90, 45)))
    for seed in range(5):
        genes = random_chromosome(plain, seed)
        assert relaxation.completions(genes).max() == score(plain, genes).value
        assert relaxation.loss(genes) == 0


def test_the_loss_tells_light_rules_from_heavy_ones():
    assert loss(staffed(SHOP, 6)) == 0
    assert loss(staffed(SHOP, 2)) > LIGHT < loss(kitchen(30))


def test_light_rules_and_a_factor_leave_the_default_recipes_alone():
    far_dues = replace(SHOP, jobs=[replace(job, due=10_000) for job in SHOP.jobs])
    alike = [with_nights(SHOP, 90, 45), far_dues, staffed(SHOP, 6), replace(SHOP, objective={"makespan": 2})]
    for instance in (SHOP, *alike):
        names = [recipe.name for recipe in choose_recipes(build_problem(instance), None, {}, "")]
        assert names == ["ga-tabu", "ils-tabu"]


@pytest.mark.parametrize(
    ("instance", "recipe"), [(SHOP, "ga-tabu"), (SHOP, "ils"), (tardy_shop(0, 8, 6), "ils")]
)
def test_a_factor_on_the_objective_changes_no_schedule(instance, recipe):
    doubled = replace(instance, objective={instance.objective: 2})
    once, twice = (searched(each, recipe)[1].best for each in (instance, doubled))
    assert twice.score.value == 2 * once.score.value


@pytest.mark.parametrize(
    ("objective", "main"),
    [
        ({"tardiness": 10, "flow_time": 1}, TARDINESS),
        ({"tardiness": 1, "flow_time": 1}, FLOW_TIME),
        ({"makespan": 1000, "flow_time": 1}, MAKESPAN),
        ({"makespan": 1, "flow_time": 1}, FLOW_TIME),
    ],
)
def test_a_small_second_term_does_not_decide_how_a_sum_is_searched(objective, main):
    assert build_problem(tardy_shop(0, 8, 6), objective).summary["objective"][0] == main
