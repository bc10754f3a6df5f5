"""Promised dates, against the exact model and the checker."""

import json
import random
from dataclasses import replace

import pytest

import islands
from islands import InputError, Instance, Job, Machine, Operation, Schedule
from islands import ScheduledOperation as Entry
from islands.exact.stages import Proof, prove
from islands.model.changes import completions
from tests.islands.formats.tables.typed import write
from tests.random_instances import RULES, random_instance_with_rules, random_scarce_shop
from tests.running import call

pytestmark = pytest.mark.usefixtures("in_tmp_path")
OTHERS = [rule for rule in RULES if rule not in ("now", "pins", "after")]


def planned(instance, rng):
    """The last job is the order. The others get due times near their completions, so some are late."""
    *jobs, order = instance.jobs
    shop = replace(instance, jobs=[replace(job, due=None) for job in jobs], objective="flow_time")
    plan = islands.solve(shop, islands=1, time_limit=0.1).schedule
    ends = completions(plan)
    shop.jobs = [replace(job, due=ends[job.id] + rng.randint(-3, 6)) for job in jobs]
    shop.objective = plan.objective = "tardiness"
    return (
        shop,
        plan,
        replace(order, due=None, weight=1),
        {job.id: max(job.due, ends[job.id]) for job in shop.jobs},
    )


def proved_date(shop, order, limits):
    jobs = [replace(job, due=limits.get(job.id), weight=0) for job in shop.jobs]
    proof = prove(replace(shop, jobs=[*jobs, order], objective="flow_time"), "flow_time", Proof())
    assert proof.optimal
    return completions(proof.schedule)[order.id]


@pytest.mark.parametrize("seed", range(8))
def test_both_dates_are_the_proved_optima(seed):
    rng = random.Random(seed)
    rules = [rule for rule in OTHERS if rng.random() < 0.4]
    instance = random_instance_with_rules(seed, rules, jobs=4, machines=3, steps=2, lots=1, tight=False)
    shop, plan, order, limits = planned(instance, rng)
    answer = islands.promise(shop, plan, order, time_limit=0.8, islands=1)
    assert answer.is_kept and islands.check(answer.instance, answer).feasible
    assert answer.orders[0].date == proved_date(shop, order, limits)
    assert answer.orders[0].first == proved_date(shop, order, {})
    assert bool(answer.paying) == (answer.orders[0].first < answer.orders[0].date)


@pytest.mark.parametrize("seed", range(8))
def test_under_any_rules_the_schedule_keeps_the_promise(seed):
    rng = random.Random(seed)
    rules = [rule for rule in OTHERS if rng.random() < 0.5]
    shop, plan, order, limits = planned(random_scarce_shop(seed, others=rules, jobs=7, tight=False), rng)
    now = rng.choice([0, 12])
    answer = islands.promise(shop, plan, order, now=now, time_limit=0.1, islands=1)
    ends = completions(answer.schedule)
    assert islands.check(answer.instance, answer).only_late
    assert (
        all(ends[job] <= limit for job, limit in limits.items()) and ends[order.id] == answer.orders[0].date
    )
    assert all(at in answer.schedule.operations for at in plan.operations if at.start < now)


def test_the_command_tells_both_dates_and_who_would_pay():
    jobs = [Job("tight", [Operation({"m": 10})], due=10), Job("loose", [Operation({"m": 10})], due=40)]
    shop = Instance([Machine("m")], jobs, name="shop")
    islands.write_instance(shop, "shop.json")
    plan = Schedule([Entry("tight", 1, 1, "m", 0, 10), Entry("loose", 1, 1, "m", 10, 20)])
    islands.write_schedule(shop, plan, "shop.schedule.json")
    with open("rush.json", "w") as file:
        json.dump({"jobs": [{"id": "rush", "due": 12, "operations": [{"times": {"m": 5}}]}]}, file)
    said = call(
        "promise", "shop.json", "shop.schedule.json", "rush.json", "--time-limit", 0.5, "-o", "new.json"
    ).output
    for line in (
        "'rush' can be promised for 15, 3 min after the 12 that was asked for",
        "'rush' would be complete at 5, 10 min sooner",
        "'tight' is then 5 min late",
        "not a proof",
    ):
        assert line in said
    call("check", "shop.promised.json", "new.json")
    call("promise", "shop.json", "shop.schedule.json", "rush.json", "--time-limit", 0.5)
    assert islands.read_schedule("shop.schedule.json", shop).operations == plan.operations


def test_an_order_takes_its_steps_from_the_recipe_book_and_the_hours_go_on_for_it(tmp_path):
    recipes = "product;step;machine;time\ndoor;10;saw;2\ntable;10;saw;4\ntable;20;kiln;45"
    folder = write(tmp_path, jobs="job;product;quantity;due\nA;door;200;15:00", operations=recipes)
    plan = islands.solve(islands.read(folder), islands=1, time_limit=0.1)
    (tmp_path / "new.csv").write_text("Order;Article;Qty;Due date\nB;table;40;2027-03-02\n")
    answer = islands.promise(folder, plan, "new.csv", time_limit=0.5, islands=1)
    assert answer.is_kept and answer.orders[0].date == 1440 + 7 * 60 + 160 + 45
    assert (answer.orders[0].first, [job.job for job in answer.paying]) == (7 * 60 + 160 + 45, ["A"])


def test_an_order_that_the_hours_have_no_room_for_is_not_promised():
    shop = Instance([Machine("m", windows=[(0, 15)])], [Job("a", [Operation({"m": 10})], due=10)])
    answer = islands.promise(
        shop, Schedule([Entry("a", 1, 1, "m", 0, 10)]), Job("b", [Operation({"m": 10})]), time_limit=0.3
    )
    assert not answer.is_kept and "No date was found" in repr(answer)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("job,product\ndoor,door", "cell A2.*has a job .door. already"),
        ("job,product\nnew,dor", "cell B2.*no steps are known for .dor.*door"),
        ("job,product,quantity\nnew,door,41", "row 2.*41"),
        ("job,product,quantity\nnew,door,0", "no order to promise"),
        ("colour\nred", "no rows to read"),
    ],
)
@pytest.mark.filterwarnings("ignore::islands.InputWarning")
def test_bad_orders_are_refused_at_their_cell(tmp_path, text, complaint):
    (tmp_path / "new.csv").write_text(text)
    with pytest.raises(InputError, match=complaint):
        islands.promise(write(tmp_path), Schedule([Entry("door", 1, 1, "saw", 420, 460)]), "new.csv")


def test_a_due_date_that_has_lost_its_format_is_warned_of(tmp_path):
    (tmp_path / "new.csv").write_text("job,product,quantity,due\nnew,door,20,46448\n")
    plan = Schedule([Entry("door", 1, 1, "saw", 420, 460)])
    with pytest.warns(islands.InputWarning, match="cell D2.*so many min from time zero"):
        islands.promise(write(tmp_path), plan, "new.csv", time_limit=0.1, islands=1)
