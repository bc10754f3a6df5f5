from dataclasses import replace

from islands.model.checker import check
from islands.replanning.causes import causes
from tests.greedy import greedy_schedule
from tests.small_day import prepared, small_day


def blamed(day=None, **news):
    instance, baseline = prepared(day, **news)
    plan = greedy_schedule(instance)
    verdict = check(instance, plan)
    assert verdict.only_late
    return causes(instance, replace(plan, feasible=verdict.feasible), baseline.incidents)


def test_nothing_is_blamed_when_every_rule_is_kept():
    assert blamed(now="8:10", down="oven=8:10..9:00") == []


def test_only_the_event_behind_the_lateness_is_blamed():
    found = blamed(now="9:05", down=["bench=9:05..12:30", "bob=8:00..9:00", "spare=15:00..16:00"])
    assert found == ["bench is down from 09:05 to 12:30"]


def test_an_overrun_and_a_rush_order_are_named():
    overrun = [{"job": "stew", "step": 1, "start": "9:00", "end": "12:30"}]
    assert blamed(now="9:05", actual=overrun) == ['"stew" lot 1 step 1 ends at 12:30, and not at 09:30']
    day = small_day()
    day.jobs = [*day.jobs, replace(day.jobs[0], id="rush", due=560)]
    assert blamed(day, now="9:05") == ['the order "rush" is new']


def test_an_absence_that_leaves_a_step_no_shift_makes_a_late_plan_and_no_refusal():
    day = small_day()
    day.machines[0].teams = ["ann"]
    assert blamed(day, now="8:00", down="ann=8:00..") == ["ann is down from 08:00 on"]
