"""A factory that is planned again each morning from its exports, and orders that change under a plan."""

import csv
import random
from datetime import datetime, timedelta
from pathlib import Path

import pytest

import islands
from islands import FixedOperation, Instance, Job, Machine, Operation, Schedule, ScheduledOperation, Team
from tests.running import call

pytestmark = pytest.mark.usefixtures("in_tmp_path")
QUICK = ("--islands", 1, "--time-limit", 0.4)
BRIEF = {"islands": 1, "time_limit": 0.3}
MONDAY = datetime(2027, 3, 1)


def export(**tables):
    Path("export").mkdir(exist_ok=True)
    for name, rows in tables.items():
        with open(f"{name}.csv" if name == "actual" else f"export/{name}.csv", "w", newline="") as file:
            csv.writer(file).writerows([row.split(";") if isinstance(row, str) else row for row in rows])


def dated(plan, instance="export.replanned.json"):
    instance = islands.read(instance)
    return {
        (at.job, at.step): (
            at.machine,
            *(instance.origin + timedelta(minutes=time) for time in (at.start, at.end)),
        )
        for at in islands.read_schedule(plan, instance).operations
    }


def test_ten_mornings_from_exports_and_actuals_alone():
    rng = random.Random(1)
    centres = ["SAW", "MILL", "TURN", "PACK"]
    routes = {f"P{at}": [(name, rng.randint(3, 9)) for name in rng.sample(centres, 3)] for at in range(5)}
    export(
        machines=[
            "Work Centre;No. of Machines;hours;pauses;Changeover",
            *(f"{name};2;6-14;yes;20" for name in centres),
        ],
        routings=["Part No;Op No;Work Centre;Run (min/pc)"]
        + [
            f"{part};{10 * at};{name};{time}"
            for part, route in routes.items()
            for at, (name, time) in enumerate(route, 1)
        ],
        settings=["key;value", "objective;tardiness + flow_time"],
    )
    orders, sizes, shipped = {}, [], 0
    for day in range(11):
        now = MONDAY + timedelta(days=day, hours=6)
        while len(orders) < 8:
            orders[f"W{100 + shipped + len(orders)}"] = [
                rng.choice([*routes]),
                40,
                (now + timedelta(days=3)).date(),
                0,
            ]
        export(
            orders=[
                "Order No;Part No;Qty;Due Date;Last Op Completed",
                *([name, *row] for name, row in orders.items()),
            ]
        )
        plan = f"plan-{day}{('.json', '.xlsx', '.csv', '.parquet')[day % 4]}"
        if day:
            old = next(Path().glob(f"plan-{day - 1}.*"))
            call(
                "replan",
                "export",
                old,
                "--now",
                now,
                "--actual",
                "actual.csv",
                "--only-actual",
                "-o",
                plan,
                *QUICK,
            )
            sizes.append(Path("export.replanned.json").stat().st_size)
        else:
            call("solve", "export", "--origin", now.date(), "-o", plan, *QUICK)
            call("convert", "export", "export.replanned.json", "--origin", now.date())
        assert "keeps every rule" in call("check", "export.replanned.json", plan).stdout
        rows, closing, booked = dated(plan), now + timedelta(hours=8), []
        assert len(rows) <= 3 * len(orders) + 8
        assert [key for key, (_, _, end) in rows.items() if key[0] in orders and end < now] == []
        # The shop follows the plan, but the last operation of its day is not begun.
        begun = sorted(
            (start, key) for key, (_, start, _) in rows.items() if key[0] in orders and start < closing
        )
        for _, (name, step) in begun[:-1]:
            machine, start, end = rows[name, step]
            booked.append([name, 10 * step, machine, start, end if end <= closing else ""])
            orders[name][3] = 10 * step if end <= closing else orders[name][3]
        export(
            actual=[
                "Order No;Op No;Machine;Actual Start;Actual End",
                *(row for row in booked if orders[row[0]][3] < 30),
            ]
        )
        shipped += sum(row[3] == 30 for row in orders.values())
        orders = {name: row for name, row in orders.items() if row[3] < 30}
    assert shipped > 15
    assert max(sizes[5:]) < 1.25 * max(sizes[:5])


@pytest.mark.parametrize("ending", [".xlsx", ".json", ".csv"])
@pytest.mark.parametrize("status", ["Open", "Complete"])
def test_a_wait_keeps_its_dates_under_a_moving_origin(ending, status):
    steps = ["job;step;machine;time;min_wait;status", "A;1;glue;90;;{}", "A;2;sand;30;3 days;Open"]
    export(
        machines=["machine;hours", "glue;7-15", "sand;7-15"], operations=[row.format("Open") for row in steps]
    )
    call("solve", "export", "--origin", MONDAY.date(), "-o", f"plan{ending}", *QUICK)
    export(operations=[row.format(status) for row in steps])
    for day in (1, 2, 3):
        now = MONDAY + timedelta(days=day, hours=7)
        call(
            "replan",
            "export",
            f"plan{ending}",
            "--origin",
            now.date(),
            "--now",
            now,
            "-o",
            f"plan{ending}",
            *QUICK,
        )
        assert dated(f"plan{ending}")["A", 2][1] == datetime(2027, 3, 4, 8, 30)


@pytest.mark.parametrize(
    ("end", "start"), [("", datetime(2027, 3, 1, 8)), ("2027-03-01 12:00", datetime(2027, 3, 2, 7))]
)
def test_the_rest_of_a_step_is_made_from_now(end, start):
    export(
        machines=["machine;hours;pauses", "cut;7-15;yes", "bore;7-15;yes"],
        operations=["job;quantity;step;machine;time", "A;60;10;cut;1", "A;60;20;bore;8"],
        settings=["key;value", "origin;2027-03-01"],
        actual=["Order;Op;Actual Start;Actual End;Qty Good;Scrap", f"A;20;2027-03-01 08:00;{end};15;1"],
    )
    call("solve", "export", "-o", "plan.csv", *QUICK)
    said = call(
        "replan",
        "export",
        "plan.csv",
        "--now",
        "2027-03-02 07:00",
        "--actual",
        "actual.csv",
        "-o",
        "new.xlsx",
        *QUICK,
    )
    assert dated("new.xlsx")["A", 2] == ("bore", start, datetime(2027, 3, 2, 13))
    assert '"Scrap" is not read' in said.stdout


def plan_of(*rows):
    return Schedule([ScheduledOperation(*row) for row in rows])


@pytest.mark.parametrize("quantity", [5, 14])
def test_frozen_work_gives_way_to_another_quantity(quantity):
    jobs = [Job("A", [Operation({"m": 1})], quantity=quantity, lot_size=7), Job("B", [Operation({"m": 4})])]
    old = plan_of(("A", 1, 1, "m", 9, 16, 7), ("A", 2, 1, "m", 16, 19, 3), ("B", 1, 1, "m", 19, 23, 1))
    pins = [FixedOperation(at.job, at.lot, 1, "m", at.start) for at in old.operations]
    result = islands.replan(Instance([Machine("m")], jobs, now=2, fixed=pins), old, now=3, **BRIEF)
    kept = [(pin.job, pin.lot) for pin in result.instance.fixed]
    assert result.feasible and kept == [("A", 1), ("B", 1) if quantity == 5 else ("A", 2)]


def test_work_behind_a_withdrawn_order_is_not_frozen_into_its_setup():
    table = islands.SetupTable(pairs=[("red", "white", 30)])
    instance = Instance(
        [Machine("m", setups="s")], [Job("B", [Operation({"m": 5})], family="white")], setups={"s": table}
    )
    old = plan_of(("A", 1, 1, "m", 0, 10, 1), ("B", 1, 1, "m", 10, 15, 1))
    result = islands.replan(instance, old, now=8, freeze=20, **BRIEF)
    assert result.feasible and result.schedule.operations[0].start == 40


def test_a_new_order_does_not_push_frozen_work():
    machines = [Machine(name) for name in "ab"]
    jobs = [Job(f"J{at}", [Operation({"a": 10}), Operation({"b": 10})]) for at in range(30)]
    old = plan_of(
        *(
            (f"J{at}", 1, step, name, 10 * (at + step), 10 * (at + step + 1), 1)
            for at in range(30)
            for step, name in ((1, "a"), (2, "b"))
        )
    )
    rush = Job("rush", [Operation({"a": 7}), Operation({"b": 7}, max_wait=0)], weight=50)
    assert islands.replan(
        Instance(machines, [*jobs, rush]), old, now=15, freeze=200, islands=1, time_limit=0.01
    ).feasible


@pytest.mark.parametrize(("cost", "first"), [(1000, "slow"), (1, "quick")])
def test_work_that_no_event_reaches_keeps_its_turn_unless_a_change_pays(cost, first):
    jobs = [Job(name, [Operation({"m": time})], release=10) for name, time in (("slow", 60), ("quick", 5))]
    old = plan_of(("slow", 1, 1, "m", 10, 70, 1), ("quick", 1, 1, "m", 70, 75, 1))
    new = Job("new", [Operation({"other": 5})])
    result = islands.replan(
        Instance([Machine("m"), Machine("other")], [*jobs, new]), old, now=1, change_cost=cost, **BRIEF
    )
    assert [at.job for at in result.schedule.operations if at.start == 10] == [first]


def test_like_lots_keep_their_order_and_unchanged_work_its_person():
    machines = [Machine(name, teams=["crew"]) for name in "abc"]
    jobs = [
        Job(name.upper(), [Operation({name: 10})], quantity=4, lot_size=1, release=5 + at)
        for at, name in enumerate("abc")
    ]
    instance = Instance(machines, jobs, teams=[Team("crew", size=3)])
    first = islands.replan(instance, islands.solve(instance, **BRIEF), now=1, **BRIEF)
    second = islands.replan(first.instance, first, now=2, down={"a": (2, 30)}, change_cost=0, **BRIEF)
    pairs = list(zip(first.schedule.operations, second.schedule.operations, strict=True))
    assert {new.start - old.start for old, new in pairs if old.job == "A"} == {25}
    assert all(
        (new.start, new.persons) == (old.start, old.persons) and new.persons
        for old, new in pairs
        if old.job != "A"
    )


def test_a_row_that_is_moved_by_hand_changes_only_its_own_day():
    jobs = [
        Job(f"{name} {day}", [Operation({"m": time})], release=1000 * day)
        for day in (1, 2)
        for name, time in (("slow", 60), ("quick", 5))
    ]
    old = plan_of(
        *(
            (f"{name} {day}", 1, 1, "m", 1000 * day + start, 1000 * day + end, 1)
            for day in (1, 2)
            for name, start, end in (("slow", 0, 60), ("quick", 60, 65))
        )
    )
    pin = FixedOperation("slow 1", 1, 1, "m", 1010)
    result = islands.replan(
        Instance([Machine("m")], jobs, fixed=[pin]), old, now=0, change_cost=10**6, **BRIEF
    )
    assert [at.start for at in result.schedule.operations] == [1010, 1000, 2000, 2060]


def test_a_job_that_was_late_before_now_is_no_fault():
    jobs = [Job("A", [Operation({"m": 10})], due=5), Job("B", [Operation({"m": 10})], due=40)]
    old = plan_of(("A", 1, 1, "m", 0, 10, 1), ("B", 1, 1, "m", 20, 30, 1))
    assert islands.replan(Instance([Machine("m")], jobs), old, now=15, **BRIEF).feasible
