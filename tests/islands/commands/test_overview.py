from datetime import datetime
from pathlib import Path

import pytest

from islands import FixedOperation, Instance, Job, Machine, Operation, Team
from islands.commands.overview import overview
from islands.commands.overview.workload import workloads
from tests.running import call

MONDAY = datetime(2027, 3, 1)
SOUP = Job("soup", [Operation({"pot": 1})])


def on(days, opens, closes):
    return [(day * 1440 + opens * 60, day * 1440 + closes * 60) for day in days]


def told(machines, jobs=(SOUP,), origin=MONDAY, **more):
    return "\n".join(overview(Instance(machines, jobs, origin=origin, **more)))


WORKDAYS = [day for day in range(19) if day % 7 < 5]


@pytest.mark.parametrize(
    ("windows", "hours"),
    [
        (None, "always open"),
        (on([0], 6, 12) + on([0], 13, 17), "Mon 1 Mar 2027, 06:00-12:00, 13:00-17:00"),
        (on(WORKDAYS, 6, 14), "Mon-Fri 06:00-14:00 (from Mon 1 Mar to Fri 19 Mar 2027)"),
        (on(range(9), 22, 30), "every day 22:00-06:00"),
        (on([0, 2, 3, 7, 9, 10], 0, 24), "Mon, Wed-Thu 00:00-24:00"),
        (on(set(WORKDAYS) - {9}, 6, 14), "Mon-Fri (but Wed 10 Mar) 06:00-14:00"),
        (on(WORKDAYS, 6, 14) + on([5], 8, 12), "Mon-Fri 06:00-14:00; Sat 6 Mar 08:00-12:00"),
        (on([0, 40], 6, 14), "Mon 1 Mar, Sat 10 Apr 06:00-14:00"),
        (on([0], 6, 110), "Mon 1 Mar 06:00 to Fri 5 Mar 14:00"),
        ([(0, 10**12)], "0 to 1000000000000"),
    ],
)
def test_hours_are_told_as_people_say_them(windows, hours):
    assert f"Machines' hours: {hours}" in told([Machine("pot", windows=windows)])


def test_without_an_origin_hours_are_numbers():
    assert "hours: 5 to 60, 70 to 90" in told([Machine("pot", windows=[(70, 90), (5, 60)])], origin=None)


def test_a_few_jobs_are_told_one_by_one():
    job = Job("rye", SOUP.operations, quantity=250, lot_size=100, release=330, due=2000)
    line = "rye: 250 portions in 3 lots, 1 step, released Mon 1 Mar 05:30, due Tue 2 Mar 09:20"
    assert line in told([Machine("pot")], [job])


def test_a_large_shop_still_takes_a_few_lines():
    machines = [Machine(f"m{n}", windows=[(n, 900)], down=[(n, n + 1)]) for n in range(200)]
    jobs = [
        Job(f"j{n}", [Operation({f"m{n}": 1})], quantity=10, due=600 + n if n else None) for n in range(200)
    ]
    text = told(machines, jobs)
    assert "2,000 portions; due from Mon 1 Mar 10:01 to 13:19; 1 with no due time" in text
    assert len(text.splitlines()) < 25


def test_teams_stoppages_and_fixed_work_are_told():
    holiday = (1440, 2880)
    machines = [Machine("pot", teams=["cooks"], down=[holiday, (60, 90)]), Machine("pan", down=[holiday])]
    fixed = [FixedOperation("soup", 1, 1, "pot", 5, end=6, team="cooks")]
    text = told(machines, teams=[Team("cooks", size=3, windows=on([0], 0, 8))], now=30, fixed=fixed)
    assert "cooks (3 people): Mon 1 Mar 2027, 00:00-08:00" in text
    assert "Mon 1 Mar 01:00 to 01:30: pot\n  Tue 2 Mar 00:00 to Wed 3 Mar 00:00: every machine" in text
    assert "now Mon 1 Mar 00:30, with 1 operation begun and 0 pinned" in text


def test_work_is_counted_by_the_kind_of_machine_and_by_who_attends():
    machines = [
        Machine("slow", teams=["cooks"]),
        Machine("fast"),
        Machine("oven", "batch", capacity=100, teams=["cooks"], people=2, attended=5),
        Machine("cell", "shared", capacity=400),
    ]
    steps = [Operation({"slow": 3, "fast": 1}), Operation({"oven": 40}), Operation({"cell": 60})]
    job = Job("pie", steps, quantity=200, lot_size=50)
    instance = Instance(machines, [job], teams=[Team("cooks", size=2)], origin=MONDAY)
    # 50 portions on the slow bench and 150 on the fast one; two full ovens; half a cell for an hour.
    expected = {"slow": 150, "fast": 150, "oven": 80, "cell": 30, "cooks": (150 + 2 * 2 * 5) / 2}
    assert workloads(instance) == pytest.approx(expected)
    assert "(2 h 30 min), oven (1 h 20 min)\n" in "\n".join(overview(instance))


def test_check_says_which_heading_was_taken_for_what():
    Path("day").mkdir()
    Path("day/jobs.csv").write_text("job,Portions,Deadline\nrye,40,500\n")
    Path("day/operations.csv").write_text("job,step,machine,time\nrye,1,table,1\n")
    said = call("check", "day").stdout
    assert "jobs: 'Portions' as quantity, 'Deadline' as due" in said
    assert "rye: 40 portions in 1 lot, 1 step, due at 500" in said


def test_work_that_several_teams_can_do_goes_to_those_who_have_least():
    machines = [Machine("bench", teams=["prep", "late"]), Machine("sealer", teams=["packers", "late"])]
    machines.append(Machine("saw", teams=["prep"]))
    times = {"bench": 100, "sealer": 120, "saw": 200}
    jobs = [Job(name, [Operation({name: time})]) for name, time in times.items()]
    loads = workloads(Instance(machines, jobs, teams=[Team("prep"), Team("packers"), Team("late")]))
    assert [loads[team] for team in ("prep", "packers", "late")] == pytest.approx([200, 110, 110], abs=1)
