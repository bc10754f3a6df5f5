"""Tools, machines that hold, setters and shelf lives, as planners type them."""

import pytest

import islands
from islands import InputError, Tool
from tests.islands.formats.tables.test_round_trip import read_back
from tests.islands.formats.tables.typed import DAY, hours, quietly, reading, warned, write
from tests.random_instances import random_scarce_shop
from tests.searching import DATA

STEPS = "job;step;machine;time;{}\ndoor;1;saw;2;{}\ndoor;2;kiln;45;\nshelf;1;saw;1;\nstool;1;saw;3;"
TOOLS = "tool;count\nrack;4\nJig 2;1"
MACHINES = "machine;kind;capacity;{}\nsaw;unit;;{}\nkiln;batch;40;"


def first_step(instance):
    return instance.jobs[0].operations[0]


@pytest.mark.parametrize(
    ("heading", "cell", "needs"),
    [
        ("needs", "rack", {"rack": 1}),
        ("Tool", "2 racks", {"rack": 2}),
        ("Tool", "2\xa0racks", {"rack": 2}),
        ("Werkzeug", "Jig 2, 3 x Rack", {"Jig 2": 1, "rack": 3}),
        ("Outillage", "rack (2) + jig 2", {"rack": 2, "Jig 2": 1}),
        ("Molde", "rack: 4", {"rack": 4}),
        ("Tooling", "rack x2", {"rack": 2}),
        ("Tool;Tool qty", "rack;3", {"rack": 3}),
        ("needs", "none", {}),
    ],
)
def test_a_steps_tools_are_read_however_they_are_written(tmp_path, heading, cell, needs):
    steps = STEPS.format(heading, cell)
    assert first_step(quietly(tmp_path, operations=steps, Werkzeuge=TOOLS)).needs == needs


def test_without_a_table_each_tool_exists_once(tmp_path):
    assert quietly(tmp_path, operations=STEPS.format("Mould", "Mould 7")).tools == [Tool("Mould 7")]


@pytest.mark.parametrize(
    ("tables", "complaint"),
    [
        (
            {"operations": STEPS.format("needs", "rak"), "tools": TOOLS},
            "cell E2.*no tool is named .rak.*rack",
        ),
        ({"operations": STEPS.format("needs", "5 racks"), "tools": TOOLS}, "cell E2.*only 4"),
        (
            {"operations": STEPS.format("needs", "rack or jig 2"), "tools": TOOLS},
            "cell E2.*a choice of tools",
        ),
        ({"operations": STEPS.format("needs", "rack"), "tools": "tool;count\nrack;0"}, "tools.csv.*cell B2"),
        ({"machines": MACHINES.format("setters", "Ann")}, "machines.csv.*cell D2.*has no setups"),
        ({"machines": MACHINES.format("holds", "perhaps")}, "machines.csv.*cell D2.*yes or no"),
    ],
)
def test_a_fault_names_its_cell(tmp_path, tables, complaint):
    with pytest.raises(InputError, match=complaint):
        islands.read(write(tmp_path, **tables), strict=True)


@pytest.mark.parametrize(
    "headings", ["holds;setters", "Blockiert;Einrichter", "Bloquant;Régleur", "Bloquea;Preparador"]
)
def test_holding_and_setters_are_read_in_four_languages(tmp_path, headings):
    machines = MACHINES.format(f"{headings};setups", "yes;Ann;5") + ";;"
    saw, kiln = quietly(tmp_path, machines=machines).machines
    assert (saw.holds, saw.setters, kiln.holds, kiln.setters) == (True, "Ann", False, None)


def test_headings_that_had_another_meaning_keep_it_where_their_cells_say_so(tmp_path):
    instance = quietly(
        tmp_path,
        machines="machine;kind;holds\nsaw;unit;\nkiln;batch;40",
        operations=STEPS.format("needs", "shelf"),
    )
    assert (instance.machines[1].capacity, first_step(instance).after, instance.tools) == (40, ["shelf"], [])
    assert "no step needs a tool" in warned(tmp_path, tools="tool;count\nhammer;a few\nhammer;")


def test_a_shelf_life_keeps_the_last_step_from_starting_too_early(tmp_path):
    jobs = "job;quantity;due;Shelf life (days)\ndoor;20;2027-03-05 12:00;1\nshelf;10;14:00;2\nstool;30;15:00;"
    instance = quietly(tmp_path, jobs=jobs)
    assert [[step.not_before for step in job.operations] for job in instance.jobs] == [
        [0, 3 * DAY + 720],
        [0],
        [0],
    ]
    assert "shelf life (days)" in warned(tmp_path, jobs=jobs.replace(" (days)", ""))
    by_recipe = quietly(tmp_path, operations=STEPS.format("Haltbarkeit", "2 h"))
    assert by_recipe.jobs[0].operations[1].not_before == 600


def test_daily_hours_repeat_for_as_long_as_one_rack_makes_the_work_take(tmp_path):
    steps = "job;step;machine;time;needs\ndoor;1;saw;1;rack\ndoor;2;kiln;400;rack"
    machines = "machine;kind;capacity;opens;closes\nsaw;unit;;7:00;15:00\nkiln;shared;40;7:00;15:00"
    instance = reading(
        write(tmp_path, jobs="job;quantity;lot_size\ndoor;9;1", operations=steps, machines=machines)
    ).instance
    assert len(hours(instance, "kiln")) >= 9 and islands.solve(instance, islands=1, time_limit=0.1).feasible


@pytest.mark.parametrize("seed", range(12))
def test_they_read_back_from_tables(tmp_path, seed):
    instance = read_back(random_scarce_shop(seed), tmp_path / "plain.json")
    back = read_back(instance, tmp_path / ("out.xlsx" if seed % 2 else "out"))
    assert (back.tools, back.jobs, back.fixed) == (instance.tools, instance.jobs, instance.fixed)
    assert [(each.holds, each.setters) for each in back.machines] == [
        (each.holds, each.setters) for each in instance.machines
    ]


@pytest.mark.parametrize("ending", ["csv", "xlsx", "parquet", "json"])
def test_a_plan_keeps_its_setup_starts(tmp_path, ending):
    instance = islands.read(DATA / "scarce" / "one-setter-two-presses.json")
    result = islands.solve(instance, islands=1, time_limit=0.1)
    islands.write_schedule(instance, result, tmp_path / f"plan.{ending}")
    back = islands.read_schedule(tmp_path / f"plan.{ending}", instance)
    assert back.operations == result.schedule.operations
    assert (
        any(at.setup_start is not None for at in back.operations) and islands.check(instance, back).feasible
    )
