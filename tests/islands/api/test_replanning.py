from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pytest

import islands
from islands.model import limits
from tests.small_day import small_day, small_plan

QUICK = {"islands": 1, "time_limit": 0.3}


def test_a_result_can_be_checked_and_replanned_again():
    day = small_day()
    first = islands.replan(day, small_plan(), now="9:20", down={"oven": ("9:20", None)}, **QUICK)
    assert day == small_day()
    assert islands.check(first.instance, first).value == first.value == 120 + 180 + 240
    assert (first.changes.count("machine"), first.causes) == (2, [])

    rush = replace(day.jobs[0], id="rush", due=600)
    busier = replace(first.instance, jobs=[*first.instance.jobs, rush])
    second = islands.replan(busier, first, now=datetime(2027, 1, 4, 9, 40), **QUICK)
    assert not second.feasible and second.causes == ['the order "rush" is new']


def test_a_change_of_machine_has_to_earn_its_cost():
    # In the spare oven the stew is done at 11:00; waiting for its own takes 20 minutes more.
    news = {"now": "9:10", "down": "oven=9:30..10:20", **QUICK}
    cheap, dear = (islands.replan(small_day(), small_plan(), change_cost=cost, **news) for cost in (15, 25))
    assert (cheap.changes.count("machine"), dear.changes.count("machine")) == (1, 0)
    assert (cheap.value, dear.value) == (90 + 120 + 180, 90 + 120 + 200)


def test_the_objective_is_the_old_plans():
    plan = replace(small_plan(), objective="makespan")
    result = islands.replan(small_day(), plan, now=500, **QUICK)
    assert (result.schedule.objective, result.instance.objective, result.value) == (
        "makespan",
        "makespan",
        630,
    )


def test_the_instance_and_the_plan_cannot_change_places():
    with pytest.raises(islands.InputError, match="needs an Instance"):
        islands.replan(small_plan(), small_day(), now=0)


def test_the_news_may_come_out_of_a_data_frame():
    spans = np.array([[560.0, 600.0], [700.0, np.nan]])
    news = {"now": np.datetime64("2027-01-04T09:20"), "freeze": np.timedelta64(10, "m"), **QUICK}
    result = islands.replan(small_day(), small_plan(), down={"oven": spans, "bob": spans[0]}, **news)
    assert result.instance.machines[1].down == [(560, 600), (700, limits.MAX_TIME)]
    assert (result.instance.now, result.instance.teams[1].down) == (560, [(560, 600)])
    assert "4 started, 2 to do, 2 moved" in repr(result) and len(repr(result).splitlines()) < 15


@pytest.mark.parametrize("span", [5, (5,), (5, 6, 7), [(5, 6), 7], (timedelta(hours=9), None)])
def test_an_outage_needs_two_times(span):
    with pytest.raises(islands.InputError, match=r'--down "oven": .*give'):
        islands.replan(small_day(), small_plan(), now=500, down={"oven": span})


def test_whoever_could_have_stepped_in_is_a_cause_too():
    down = ["ann=8:10..", "bob=8:10..15:50", "spare=15:00..16:00"]
    result = islands.replan(small_day(), small_plan(), now="8:10", down=down, **QUICK)
    assert result.causes == ["ann is down from 08:10 on", "bob is down from 08:10 to 15:50"]
