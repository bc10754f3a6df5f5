from datetime import datetime

import pytest

from islands.model import limits
from islands.model.instance import FixedOperation, Instance, Job, Machine, Operation, SetupTable, Team
from islands.model.validation import validate
from tests.islands.formats.samples import refusal
from tests.random_instances import random_instance_with_rules


def kitchen(*fixed, now=0):
    """A lot is 10 on a bench, 20 in the oven and 30 in the cell. One cook loads the oven in 2."""
    machines = [
        Machine("bench", teams=["cook"], setups="wash"),
        Machine("table", teams=["cook", "porters"]),
        Machine("oven", "batch", capacity=20, teams=["cook"], attended=2),
        Machine("cell", "shared", capacity=20),
    ]
    jobs = [
        Job(name, [Operation({"bench": 1, "table": 1}), Operation({"oven": 20}), Operation({"cell": 30})])
        for name in ("cod", "pie", "tart")
    ]
    for job in jobs:
        job.quantity, job.lot_size = 30, 10
    teams = [Team("cook"), Team("porters", size=2)]
    return Instance(machines, jobs, teams=teams, setups={"wash": SetupTable(default=5)}, now=now, fixed=fixed)


def row(which, machine, start, end=None, team=None):
    job, lot, step = which.split()
    return FixedOperation(job, int(lot), int(step), machine, start, end=end, team=team)


def only_fault(instance):
    [message] = refusal(validate, instance).splitlines()
    return message


def test_random_mixes_of_rules_are_valid():
    for seed in range(150):
        instance = random_instance_with_rules(seed)
        assert validate(instance) is instance


@pytest.mark.parametrize(
    ("part", "changes", "words"),
    [
        ("bench", {"teams": ["cok"]}, 'teams[0] (machine "bench"): no team is named "cok"; did you mean'),
        ("bench", {"people": 0}, "0 is out of range"),
        ("oven", {"people": 2}, '"oven" needs 2 people, but the team "cook" has only 1'),
        ("oven", {"down": [(9, 9)]}, "not after its start"),
        ("cell", {"attended": 3}, "no team works on the machine"),
        ("cook", {"windows": [(0, 1)]}, 'the shifts of the team "cook" leave at most 1'),
        ("cook", {"size": limits.MAX_PEOPLE}, "1,000,002 people are more than the limit"),
        ("first", {"min_wait": 1}, 'min_wait (job "cod", step 1): a first step has no step to wait after'),
        ("first", {"max_wait": 0}, "a first step"),
        ("first", {"times": {"bench": {"bob": 1}}}, 'no team is named "bob"'),
        ("second", {"min_wait": 5, "max_wait": 4}, "raise max_wait or lower min_wait"),
        ("second", {"min_wait": 4.2, "max_wait": 4.8}, "no whole wait"),
        ("second", {"lot_time": -1}, "-1 is negative"),
        ("second", {"after": ["pi"]}, 'no job is named "pi"; did you mean "pie"?'),
        ("second", {"after": ["cod"]}, '"cod" would come after itself'),
    ],
)
def test_each_fault_of_a_rule_is_one_message(part, changes, words):
    instance = kitchen()
    parts = {each.id: each for each in [*instance.machines, *instance.teams]}
    parts["first"], parts["second"], _ = instance.jobs[0].operations
    for key, value in changes.items():
        setattr(parts[part], key, value)
    assert words in only_fault(instance)


@pytest.mark.parametrize(
    ("team", "words"),
    [
        (Team("ann", windows=[(0, 9)]), 'it takes 10 min on "m0", where the shifts of the team "ann" leave'),
        (Team("ann", windows=[(0, 99)], down=[(0, 99)]), 'the team "ann" is down in all its shifts'),
    ],
)
def test_one_short_shift_is_one_message_for_all_lots_and_machines(team, words):
    machines = [Machine(f"m{index}", teams=["ann"]) for index in range(6)]
    jobs = [Job(f"j{index}", [Operation({f"m{index}": 10 + index})]) for index in range(6)]
    message = only_fault(Instance(machines, jobs, teams=[team]))
    assert words in message and '(job "j4", step 1); and 1 more)' in message


def test_a_rota_for_the_wrong_day_is_one_message():
    instance = kitchen()
    for machine in instance.machines:
        machine.windows = [(0, 900)]
    for team in instance.teams:
        team.windows = [(1440, 2000)]
    assert only_fault(instance).count("is never on shift") == 1


def test_hours_in_the_wrong_order_are_shown_as_clock_times():
    instance = kitchen()
    instance.origin, instance.teams[0].windows = datetime(2027, 3, 1), [(840, 360)]
    assert "closes at 06:00 (360), before it opens at 14:00 (840)" in only_fault(instance)


def test_teams_and_machines_do_not_share_ids():
    instance = kitchen()
    instance.teams.append(Team("oven"))
    assert 'teams[2].id (team "oven"): a machine has the id' in only_fault(instance)


def test_a_cycle_of_after_is_named_and_a_long_chain_is_no_cycle():
    jobs = [Job(f"j{n}", [Operation({"m": 1}, after=[f"j{n + 1}", f"j{n + 2}"])]) for n in range(3000)]
    jobs += [Job(f"j{n}", [Operation({"m": 1})]) for n in (3000, 3001)]
    instance = Instance([Machine("m")], jobs)
    validate(instance)
    jobs[3000].operations[0].after = ["j2998"]
    assert '"j3000" after "j2998" after "j2999" after "j3000"' in only_fault(instance)
    jobs[3000].operations[0].after = ["j0"]
    assert len(only_fault(instance)) < 300


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (
            [row("cad 1 1", "bench", 0, 9), row("cad 1 2", "oven", 9, 19)],
            'fixed[0].job: no job is named "cad"',
        ),
        ([row("cod 4 1", "bench", 0, 9)], '"cod" has no lot 4; its lots are 1 to 3'),
        ([row("cod 1 0", "bench", 0, 9)], '"cod" has no step 0'),
        ([row("cod 1 1", "stove", 0, 9)], 'no machine is named "stove"'),
        ([row("cod 1 1", "bench", 0, 9, "bob")], 'no team is named "bob"'),
        ([row("cod 1 1", "bench", 0)], "fixed[0].end: work that starts before now, 00:50 (50), is history"),
        ([row("cod 1 1", "bench", 9, 8)], "before it starts"),
        ([row("cod 1 1", "bench", 10**10)], "beyond the limit"),
        ([row("cod 1 1", "bench", 0, 9), row("cod 1 1", "table", 60)], "fixed twice, also at fixed[0]"),
        ([row("cod 1 2", "oven", 0, 9)], 'fixed[0]: "cod" lot 1 step 2 has started, but step 1 has not'),
        ([row("cod 1 2", "oven", 0, 9), row("cod 1 1", "bench", 50)], "step 1 has not"),
        ([row("cod 1 1", "oven", 60)], 'pinned to "oven", which cannot do it; use "bench", "table"'),
        ([row("cod 1 1", "bench", 60, team="porters")], 'who cannot do it on "bench"; use "cook"'),
        ([row("cod 1 3", "cell", 60, team="cook")], "remove the team"),
        ([row("cod 1 1", "bench", 60, 71)], "would end at 01:10 (70)"),
    ],
)
def test_a_faulty_fixed_row_is_named(rows, words):
    instance = kitchen(*rows, now=50)
    instance.origin = datetime(2027, 1, 4)
    assert words in only_fault(instance)


@pytest.mark.parametrize(
    ("others", "which", "machine", "earliest", "words"),
    [
        ([row("cod 1 1", "bench", 0)], "cod 2 1", "bench", 10, '"bench" is busy until 10'),
        ([row("cod 1 1", "bench", 0)], "pie 1 1", "bench", 15, 'the setup of "bench" between them'),
        ([row("cod 1 1", "table", 0, team="porters")], "cod 1 2", "oven", 10, "not ready before 10"),
        ([row("cod 1 2", "oven", 0)], "pie 1 1", "bench", 2, '2 people of "cook", who are only 1'),
        ([row("cod 1 3", "cell", 0), row("pie 1 3", "cell", 5)], "tart 1 3", "cell", 30, "30 portions"),
    ],
)
def test_pins_clash_until_there_is_room(others, which, machine, earliest, words):
    validate(kitchen(*others, row(which, machine, earliest)))
    message = only_fault(kitchen(*others, row(which, machine, earliest - 1)))
    assert words in message
    assert all(f"fixed[{index}]" in message for index in range(len(others) + 1))


def test_pins_may_share_a_run_that_holds_them():
    run = [row("cod 1 2", "oven", 40), row("cod 2 2", "oven", 40)]
    validate(kitchen(*run))
    assert 'need 30 portions in "oven"' in only_fault(kitchen(*run, row("cod 3 2", "oven", 40)))
    assert "cannot share a run" in only_fault(kitchen(run[0], row("pie 1 2", "oven", 40)))


def test_a_pin_clashes_with_that_of_a_job_that_it_comes_after():
    instance = kitchen(row("cod 3 3", "cell", 100), row("pie 1 1", "bench", 129))
    instance.jobs[1].operations[0].after = ["cod"]
    assert 'it comes after "cod", which is not complete before 130' in only_fault(instance)


def test_pins_do_not_clash_where_a_detour_could_replace_their_setup():
    instance = kitchen(row("cod 1 1", "bench", 0), row("pie 1 1", "bench", 30))
    instance.setups["wash"].pairs = [("cod", "pie", 60)]
    validate(instance)
    del instance.jobs[2]
    assert "lasts until 70" in only_fault(instance)


def test_a_pinned_end_counts_the_pauses():
    machine, jobs = Machine("m", windows=[(0, 4), (10, 11)], pauses=True), [Job("a", [Operation({"m": 6})])]
    validate(Instance([machine], jobs, fixed=[row("a 1 1", "m", 1, 13)]))
    assert "would end at 13" in only_fault(Instance([machine], jobs, fixed=[row("a 1 1", "m", 1, 7)]))


def test_history_is_not_judged_and_a_pin_that_it_holds_up_is_only_late():
    history = [row("cod 1 1", "cell", -30, 5), row("pie 1 1", "bench", 0, 90), row("pie 2 1", "bench", 1, 2)]
    validate(kitchen(*history, row("tart 1 1", "bench", 50), now=50))


def test_teams_and_links_count_towards_the_limits():
    teams = [Team(f"t{index}") for index in range(21)]
    soup = Job("soup", [Operation({"m": 1})], quantity=10**6, lot_size=1)
    staffed = Instance([Machine("m", teams=[team.id for team in teams])], [soup], teams=teams)
    assert "21,000,000 eligible pairs" in only_fault(staffed)
    parts = [Job(f"j{index}", [Operation({"m": 1})]) for index in range(21)]
    soup.operations[0].after = [job.id for job in parts]
    assert "21,000,000 links" in only_fault(Instance([Machine("m")], [soup, *parts]))
