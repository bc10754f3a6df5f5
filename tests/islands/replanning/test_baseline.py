from dataclasses import replace

import pytest

from islands.model.checker import check
from islands.model.errors import InputError
from tests.small_day import prepared, small_day, small_plan


def chosen(old, found, **news):
    instance, baseline = prepared(plan=old, now="8:10", **news)
    return baseline.no_worse(instance, found, check(instance, found)).operations


def with_stew_baked(machine, start):
    plan = small_plan()
    plan.operations[5] = replace(plan.operations[5], machine=machine, start=start, end=start + 60)
    return plan


def test_the_old_plan_is_kept_unless_the_new_one_gains_more_than_its_changes_cost():
    slow, quick = with_stew_baked("spare", 600), small_plan()  # 30 minutes apart, and one machine
    assert chosen(quick, slow, change_cost=0) == quick.operations
    assert chosen(slow, quick, change_cost=29) == quick.operations
    assert chosen(slow, quick, change_cost=30) == slow.operations


def test_an_old_plan_that_can_no_longer_be_carried_out_is_not_kept():
    slow = with_stew_baked("spare", 600)
    assert chosen(small_plan(), slow, down="oven=9:40..10:00") == slow.operations


def test_the_default_change_cost_follows_the_weights():
    day = small_day()
    plain = prepared(day, now=0)[1].change_cost
    day.jobs = [replace(job, weight=100) for job in day.jobs]
    assert 0 < plain < 45 and prepared(day, now=0)[1].change_cost == pytest.approx(100 * plain, abs=50)


@pytest.mark.parametrize("cost", [-1, float("nan"), "high", True])
def test_a_bad_change_cost_is_refused(cost):
    with pytest.raises(InputError, match="--change-cost"):
        prepared(now=0, change_cost=cost)
