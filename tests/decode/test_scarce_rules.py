"""Tools, machines that hold, setters and earliness: the decoder against the checker, and proved optima."""

import pytest

import islands
from decode.decoder import score
from decode.measures import DEADLOCK
from islands import FixedOperation, InputError, Instance, Job, Machine, Operation, Tool
from islands.diagnosis import explain_lateness, lower_bound
from islands.engines.phases.blocking import is_blocking_shop
from islands.engines.starts.warm_start import adopt
from islands.engines.timetable import to_schedule
from islands.model.arrays import build_problem
from tests.random_instances import RULES, random_scarce_shop, tardy_shop
from tests.searching import DATA, random_chromosome, searched

WITHOUT_HISTORY = [rule for rule in RULES if rule != "now"]
OPTIMA = {
    "one-mould-two-presses": 160,
    "rack-stays-with-the-lot": 475,
    "each-lot-its-own-tray": 50,
    "tank-held-until-bottled": 240,
    "two-lots-change-places": 35,
    "kettle-empties-with-its-last-lot": 230,
    "lot-stays-for-its-next-step": 141,
    "cell-is-full-until-collected": 500,
    "one-setter-two-presses": 160,
    "no-free-setup-overnight": 660,
    "the-cook-washes-up": 205,
    "just-in-time": 20,
    "as-late-as-the-dues-allow": 130,
}


def assert_judged_alike(instance, problem, genes):
    schedule = to_schedule(instance, problem, genes)
    verdict = islands.check(instance, schedule)
    assert verdict.only_late, (instance.name, verdict.violations)
    assert (verdict.value, verdict.feasible) == (schedule.value, schedule.feasible), instance.name
    explain_lateness(instance, schedule)
    if verdict.feasible:
        assert lower_bound(instance, instance.objective) <= verdict.value
    return schedule


def test_any_order_is_mended_and_then_keeps_the_rules():
    for seed in range(150):
        instance = random_scarce_shop(seed, others=WITHOUT_HISTORY if seed % 2 else [])
        problem = build_problem(instance)
        assert_judged_alike(instance, problem, random_chromosome(problem, seed))


def test_searched_schedules_keep_the_rules_after_any_history():
    judged = 0
    for seed in range(60):
        problem, island = searched(instance := random_scarce_shop(seed), "ga" if seed % 2 else "ils", steps=1)
        assert score(problem, island.best.chromosome) == island.best.score or island.best.score[0] >= DEADLOCK
        if island.best.score.overrun < DEADLOCK:
            schedule = assert_judged_alike(instance, problem, island.best.chromosome)
            assert adopt(instance, problem, schedule)[0].score.overrun < DEADLOCK
            judged += 1
    assert judged > 48


@pytest.mark.parametrize(("name", "optimum"), OPTIMA.items())
def test_a_small_case_reaches_its_optimum(name, optimum):
    problem, island = searched(instance := islands.read(DATA / "scarce" / f"{name}.json"), steps=2)
    assert assert_judged_alike(instance, problem, island.best.chromosome).value == optimum


@pytest.mark.parametrize("seed", range(6))
def test_lots_are_put_back_without_a_deadlock(seed):
    instance = tardy_shop(seed, jobs=7, machines=5)
    instance.objective, instance.machines = (
        "makespan",
        [Machine(f"m{at}", holds=at != seed) for at in range(5)],
    )
    for number, job in enumerate(instance.jobs):
        times = [sum(step.times.values()) for step in job.operations]
        job.due, route = None, [(number + at * (1 + number % 4)) % 5 for at in range(5)]
        job.operations = [Operation({f"m{at}": time}) for at, time in zip(route, times, strict=True)]
    problem, island = searched(instance, steps=2)
    assert is_blocking_shop(problem) and island.improvements["reinsert_lots"]
    assert_judged_alike(instance, problem, island.best.chromosome)


def _begun(tools, **steps):
    """Each job has made its first step, on a machine of its own name."""
    jobs = [Job(name, [Operation({name: 5}, needs=tools), step]) for name, step in steps.items()]
    fixed = [FixedOperation(name, 1, 1, name, 0, end=5) for name in steps]
    machines = [Machine(name, holds=not tools) for name in steps]
    return Instance(machines, jobs, tools=[Tool("rack")], now=10, fixed=fixed)


def test_lots_that_are_inside_now_change_places():
    result = islands.solve(_begun({}, a=Operation({"b": 3}), b=Operation({"a": 4})), epochs=1, islands=1)
    assert result.feasible and [at.start for at in result.schedule.operations if at.step == 2] == [10, 10]


def test_a_shop_that_cannot_go_on_names_the_machine():
    instance = _begun({}, a=Operation({"b": 3}), b=Operation({"a": 4}, after=["a"]))
    with pytest.raises(InputError, match=r"job '.' lot 1 keeps the machine '.' until its step 2"):
        islands.solve(instance, epochs=1, islands=1)


def test_a_shop_that_cannot_go_on_names_the_tool():
    rack = {"rack": 1}
    with pytest.raises(InputError, match="keeps the tool 'rack'"):
        instance = _begun(rack, a=Operation({"a": 3}, needs=rack), b=Operation({"b": 4}, needs=rack))
        islands.solve(instance, epochs=1, islands=1)


def test_a_job_that_is_due_later_is_made_later_as_a_whole():
    job = Job("bun", [Operation({"oven": 20}), Operation({"packer": 5})], due=300)
    instance = Instance([Machine("oven"), Machine("packer")], [job], objective="earliness")
    rows = islands.solve(instance, time_limit=0.5, islands=1).schedule.operations
    assert [(at.start, at.end) for at in rows] == [(275, 295), (295, 300)]
