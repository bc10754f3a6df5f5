import json
from pathlib import Path

import openpyxl
import pytest

import islands
from tests.running import SMALL_DAY, call
from tests.small_day import history, pins, small_day, small_plan

QUICK = ("--islands", 1, "--time-limit", 0.3)
SAVED = "morning.replanned.json"


@pytest.fixture(autouse=True)
def _morning(_in_a_folder_of_its_own):
    islands.write_instance(small_day(), "day.json")
    islands.write_schedule(small_day(), small_plan(), "plan.json")


def rows(path="morning.schedule.json", instance=SAVED):
    plan = islands.read_schedule(path, islands.read(instance))
    return {(at.job, at.step): (at.machine, at.start) for at in plan.operations}


@pytest.mark.parametrize("ending", [".json", ".csv", ".xlsx", ".parquet"])
def test_a_breakdown_is_replanned_from_any_format(ending):
    islands.write_schedule(small_day(), small_plan(), f"old{ending}")
    said = call(
        "replan", "day.json", f"old{ending}", "--now", "9:20", "--down", "oven=9:20..15:00", *QUICK
    ).stdout
    # Both dishes that the oven has let down follow the tart in the spare one.
    assert sorted([rows()["cod", 2], rows()["stew", 2]]) == [("spare", 600), ("spare", 660)]
    assert rows()["tart", 2] == ("spare", 540)
    assert "4 started, 2 to do, 2 moved (2 to another machine)" in said
    assert "Now late or later: 2 jobs" in said and '"cod" lot 1 step 2 was cut short' in said
    assert "keeps every rule" in call("check", SAVED, "morning.schedule.json").stdout


def test_real_times_and_pins_are_read_from_the_workbook():
    islands.write_schedule(small_day(), small_plan(), "plan.xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    header, *lines = book["plan"].iter_rows()
    column = {cell.value: index for index, cell in enumerate(header)}
    line = {(cells[column["job"]].value, cells[column["step"]].value): cells for cells in lines}
    line["cod", 1][column["actual end"]].value = "8:50"
    for name, value in (("start", "11:00"), ("end", "12:00"), ("pinned", "yes")):
        line["stew", 2][column[name]].value = value
    book.save("plan.xlsx")
    call("replan", "day.json", "plan.xlsx", "--now", "8:40", *QUICK)
    saved = islands.read(SAVED)
    assert (history(saved), pins(saved)) == (
        {("cod", 1, 1): ("bench", 480, 530)},
        {("stew", 1, 2): ("oven", 660)},
    )
    assert rows()["cod", 2][1] == 530 and rows()["stew", 2] == ("oven", 660)


def test_a_day_that_can_no_longer_be_done_is_written_with_its_cause():
    downs = ("--down", "bench=8:40..12:30", "--down", "spare=15:00..16:00")
    said = call("replan", "day.json", "plan.json", "--now", "8:40", *downs, *QUICK, status=3).stdout
    assert "because:\n  bench is down from 08:40 to 12:30\n" in said and "spare is down" not in said
    assert "LATE for 13:00" in said
    assert json.loads(Path("morning.schedule.json").read_text("utf-8"))["feasible"] is False


def test_a_day_is_replanned_again_and_again_from_the_last_files():
    instance, plan, past = "day.json", "plan.json", {}
    for turn, down in enumerate(
        ["bob=8:10..", "oven=8:40..9:00", "spare=9:10..9:30", "oven=12:00..", "ann=15:00.."]
    ):
        now, new = 490 + 30 * turn, f"plan-{turn}{('.xlsx', '.csv')[turn % 2]}"
        call("replan", instance, plan, "--now", now, "--down", down, "--freeze", 15, "-o", new, *QUICK)
        instance, plan, started = SAVED, new, history(islands.read(SAVED))
        assert all(started[key] == row for key, row in past.items() if row[2] <= now)
        past = started
    call("check", instance, plan)
    assert islands.read(instance).teams[1].down[0][0] == 490


def test_going_back_to_the_mornings_instance_warns_of_an_outage_that_is_forgotten():
    call(
        "replan",
        "day.json",
        "plan.json",
        "--now",
        "8:10",
        "--down",
        "oven=8:10..14:00",
        "-o",
        "2.json",
        *QUICK,
    )
    again = ("replan", "day.json", "2.json", "--now", "8:20", "--strict", *QUICK)
    assert "oven is down from 08:10 to 14:00 there" in call(*again, status=2).stderr
    call(*again, "--down", "oven=8:20..14:00")


def test_a_day_that_is_over_stays_as_it_was():
    call("replan", "day.json", "plan.json", "--now", "18:00", *QUICK)
    assert rows() == rows("plan.json")


def test_with_no_event_the_plan_gets_no_worse_and_a_high_cost_keeps_every_machine():
    call("solve", SMALL_DAY, "-o", "old.json", "--islands", 1, "--time-limit", 0.1)
    old = islands.read_schedule("old.json", islands.read(SMALL_DAY))
    for cost in (0, 10**15):
        call("replan", SMALL_DAY, "old.json", "--now", 400, "--change-cost", cost, "-o", "new.json", *QUICK)
        new = islands.read_schedule("new.json", islands.read(SMALL_DAY))
        assert new.value <= old.value
    assert {(at.job, at.lot, at.step, at.machine) for at in new.operations} == {
        (at.job, at.lot, at.step, at.machine) for at in old.operations
    }


def test_a_resumed_replan_still_knows_the_old_plan():
    news = (
        "replan",
        "day.json",
        "plan.json",
        "--now",
        "9:20",
        "--down",
        "oven=9:20..15:00",
        "--run-dir",
        "run",
    )
    call(*news, *QUICK)
    assert "2 to another machine" in call("resume", "run", "--time-limit", 0.2).stdout
    assert "same old plan and change cost" in call(*news, "--change-cost", 99, *QUICK, status=2).stderr
    assert "same old plan" in call("solve", SAVED, "--run-dir", "run", *QUICK, status=2).stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--save-instance", "day.json"], "would overwrite"),
        (["--save-instance", "new.json", "-o", "new.json"], "would overwrite"),
        (["--save-instance", "saved.pdf"], "end the name in .json"),
        (["--save-instance", "nowhere/saved.json"], "no folder"),
        (["--actual", "missing.csv"], "missing.csv"),
        (["--freeze", "a while"], "--freeze"),
    ],
)
def test_bad_usage_is_refused_before_anything_is_written(arguments, message):
    assert message in call("replan", "day.json", "plan.json", "--now", 500, *arguments, status=2).stderr
    assert sorted(path.name for path in Path().iterdir()) == ["day.json", "plan.json"]


def test_an_order_can_be_cancelled_after_it_was_frozen():
    call("replan", "day.json", "plan.json", "--now", "8:50", "--freeze", 20, "-o", "2.xlsx", *QUICK)
    day = islands.read(SAVED)
    assert ("stew", 1, 1) in pins(day)
    day.jobs, day.fixed = day.jobs[:2], [row for row in day.fixed if row.job != "stew"]
    islands.write_instance(day, SAVED)
    said = call("replan", SAVED, "2.xlsx", "--now", "8:55", *QUICK).stdout
    assert 'the pin of "stew" lot 1 step 1 to 09:00 has lapsed' in said
    assert {job for job, _ in rows()} == {"cod", "tart"}
