"""Kitchens with people, a cold chain and components."""

from dataclasses import replace
from itertools import product

import pytest

from islands.diagnosis import impossibilities
from islands.generators.booking import book
from islands.generators.cookbook import DAY
from islands.generators.kitchen import kitchen
from islands.model.checker import check

EVERY_RULE = {"teams": True, "cold_chain": True, "components": True}


@pytest.mark.filterwarnings("ignore::islands.model.errors.InputWarning")
@pytest.mark.parametrize("machines", [1, 2, 3, 8, 29])
@pytest.mark.parametrize("chosen", list(product([False, True], repeat=3))[1:])
def test_some_schedule_keeps_every_rule(machines, chosen):
    rules = dict(zip(EVERY_RULE, chosen, strict=True))
    instance = kitchen(12, days=2, machines=machines, mix=machines % 2 == 0, seed=machines, **rules)
    assert check(instance, book(instance, DAY)).violations == []
    assert not impossibilities(instance, "flow_time")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("dishes", [5, 40, 82, 200])
def test_a_staffed_kitchen_cooks_each_dish_on_its_day(dishes):
    for seed in range(2):
        jobs = kitchen(dishes, seed=seed, **EVERY_RULE).jobs
        assert all(job.due is None or job.due < DAY for job in jobs)


def test_each_option_adds_its_own_rule_to_the_same_dishes():
    def dishes(instance):
        return [
            (job.id, job.quantity, [step.times for step in job.operations]) for job in instance.jobs[-30:]
        ]

    def rules(instance):
        steps = [step for job in instance.jobs for step in job.operations]
        return {
            "teams": all(machine.teams for machine in instance.machines),
            "cold_chain": any(step.max_wait is not None for step in steps),
            "components": any(step.after for step in steps),
        }

    plain = kitchen(30)
    assert not any(rules(plain).values())
    for option in EVERY_RULE:
        instance = kitchen(30, **{option: True})
        assert rules(instance) == {rule: rule == option for rule in EVERY_RULE}
        assert dishes(instance) == dishes(plain)


def test_cooked_food_is_never_left_without_a_limit_until_it_is_chilled():
    for job in kitchen(60, cold_chain=True).jobs:
        names = [step.name for step in job.operations]
        hot = [place for place, name in enumerate(names) if name in ("sear", "fry", "bake", "boil", "roast")]
        if hot:
            assert all(step.max_wait <= 30 for step in job.operations[hot[0] + 1 : names.index("chill") + 1])


def test_the_people_are_few_enough_to_matter():
    instance = kitchen(82, teams=True)
    crowd = replace(instance, teams=[replace(team, size=100) for team in instance.teams])
    assert "people" in {violation.rule for violation in check(instance, book(crowd, DAY)).violations}
