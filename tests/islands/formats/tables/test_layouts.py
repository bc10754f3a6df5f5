import pytest
from openpyxl.styles import Font

from islands import formats
from islands.model.instance import FixedOperation, SetupTable, Team
from tests.islands.formats.samples import DATA, refusal
from tests.islands.formats.tables.typed import (
    JOINERY,
    hours,
    quietly,
    reading,
    times,
    warned,
    workbook,
    write,
)

TIMES = {"door": [{"saw": 2}, {"kiln": 45}], "shelf": [{"saw": 1}], "stool": [{"saw": 3}]}


@pytest.mark.parametrize(
    "operations",
    [
        "job;step;machine;time\ndoor;10;saw;2\n;20;kiln;45\nshelf;10;saw;1\nstool;10;saw;3",
        "job;step;machine;time\ndoor;;;\n;1;saw;2\n;2;kiln;45\nshelf;;;\n;1;saw;1\nstool;;;\n;1;saw;3",
        "job;Operation;machine;time\ndoor;Cut 2;saw;2\n"
        "door;Dry 1;kiln;45\nshelf;Cut 2;saw;1\nstool;Cut 2;saw;3",
        "job;Operation;machine;time\ndoor;Op 2;kiln;45\ndoor;Op 1;saw;2\nshelf;Op 1;saw;1\nstool;Op 1;saw;3",
        "job;step;machine;time\ndoor;1;saw;2\ndoor;2;kiln;45\n"
        "Total door;;;47\nshelf;1;saw;1\nstool;1;saw;3\n;;Summe;51",
        "job;step;machine;time\ndoor;1;saw;2\ndoor;2;kiln;45\nshelf;1;saw;1\nstool;1;saw;3\n;;;51",
        "job;step;machine;time\ndoor;1;saw;30 pcs/h\n"
        'door;2;kiln;0,75 Std\nshelf;1;saw;60"\nstool;1;saw;5 h per 100',
        "job;step;machine;Seconds\ndoor;1;saw;120\ndoor;2;kiln;0:45\nshelf;1;saw;60\nstool;1;saw;3 min/piece",
        "job;step;machine;Stück/Std;time\ndoor;1;saw;30;\ndoor;2;kiln;;45\nshelf;1;saw;60;\nstool;1;saw;20;",
        "job;step;machine;time;Unit;Base quantity\ndoor;1;saw;200;MIN;100\n"
        "door;2;kiln;0,75;H;1\nshelf;1;saw;60;S;1\nstool;1;saw;1;H;20",
        "job;step;machine;time\n;;;(s)\ndoor;1;saw;120\ndoor;2;kiln;2700\nshelf;1;saw;60\nstool;1;saw;180",
        "job;step;machine;time;Predecessor\ndoor;1;saw;2;\ndoor;2;kiln;45;1\nshelf;1;saw;1;\nstool;1;saw;3;",
        "Routings\n\nproduct;machine;time\ndoor;saw;2\ndoor;kiln;45\nshelf;saw;1\nstool;saw;3\nbench;saw;9",
    ],
    ids=[
        "once",
        "headings",
        "names",
        "numbered",
        "totals",
        "sum",
        "rates",
        "seconds",
        "rate column",
        "ERP",
        "unit row",
        "links",
        "book",
    ],
)
def test_operations_as_people_lay_them_out(tmp_path, operations):
    assert times(quietly(tmp_path, operations=operations)) == TIMES


def test_a_rate_is_refused_on_a_batch_machine(tmp_path):
    assert "a batch machine" in refusal(
        reading, write(tmp_path, operations=JOINERY["operations"].replace("45", "40/h"))
    )


def test_totals_and_orders_of_nothing_are_left_out(tmp_path):
    jobs = "job;quantity;after\ndoor;20 pcs;\nshelf;0;\nstool;30;door\nGesamt;50;"
    instance = quietly(tmp_path, jobs=jobs)
    assert [(job.id, job.quantity, job.operations[0].after) for job in instance.jobs] == [
        ("door", 20, []),
        ("stool", 30, ["door"]),
    ]


@pytest.mark.parametrize("heading", ["Rezept", "job"])
def test_a_recipe_book(tmp_path, heading):
    jobs = "Order;Article;Qty;Depends on\n71;Door;5;\n72;door;6;\n73;shelf;7;door\n73;stool;8;"
    instance = quietly(tmp_path, jobs=jobs, operations=JOINERY["operations"].replace("job", heading))
    assert times(instance) == {
        "71": TIMES["door"],
        "72": TIMES["door"],
        "73 shelf": TIMES["shelf"],
        "73 stool": TIMES["stool"],
    }
    assert [job.family for job in instance.jobs] == ["door", "door", "shelf", "stool"]
    assert instance.jobs[2].operations[0].after == ["71", "72"]


def test_a_product_without_a_recipe_is_refused(tmp_path):
    message = refusal(reading, write(tmp_path, jobs="job;product\n1;door\n2;stoll"))
    assert 'did you mean "stool"' in message and len(message.splitlines()) == 1


def test_one_flat_table(tmp_path):
    path = tmp_path / "export.csv"
    path.write_text(
        "Order\tQty\tDue\tSeq\tResource\tHours\nA\t4\t9:00\t1\tM1 or M2\t0.5\n"
        "\t\t\t2\tm2\t1\nB\t2\t10:00\t1\tM1/M3\t0.25\n"
    )
    read = reading(path)
    assert times(read.instance) == {"A": [{"M1": 30, "M2": 30}, {"M2": 60}], "B": [{"M1": 15, "M3": 15}]}
    assert ([(job.quantity, job.due) for job in read.instance.jobs], read.warnings) == (
        [(4, 540), (2, 600)],
        [],
    )
    path.write_text("job,quantity,machine,time\nA,4,M1,1\nA,5,M2,1")
    assert "another quantity" in refusal(reading, path)


def test_setup_times_of_a_routing_are_for_each_lot(tmp_path):
    operations = (
        "job;step;machine;Stückzeit;Rüstzeit\ndoor;1;saw;2;10\n"
        "door;1;plane;2;30\nshelf;1;saw;1;\nstool;1;saw;3;5"
    )
    step = quietly(tmp_path, machines=None, operations=operations).jobs[0].operations[0]
    assert (step.lot_time, step.times) == (10, {"saw": 2, "plane": 3})


@pytest.mark.parametrize(
    ("title", "text"),
    [
        ("setups", "saw;door;shelf\ndoor;-;9\nshelf;4;-"),
        ("Rüstmatrix", "Saw\n\nvon \\ nach;Door;Shelf\nDoor;;9\nShelf;4;"),
        ("Changeovers saw", ";door;shelf\ndoor;x;9\nshelf;4;x"),
        ("setups", "saw (s);shelf;door\ndoor;540;\nshelf;;240"),
        ("setups", "machine;from;door;shelf\nsaw;door;;9\n;shelf;4;"),
        ("Cambios", "Máquina;Desde;Hasta;Minutos\nSAW;door;shelf;9\n;shelf;door;4"),
    ],
)
def test_changeovers_of_one_machine(tmp_path, title, text):
    instance = quietly(tmp_path, **{title: text})
    assert [machine.setups for machine in instance.machines] == ["saw", None]
    assert instance.setups == {"saw": SetupTable(pairs=[("door", "shelf", 9), ("shelf", "door", 4)])}


def test_two_squares_and_a_plain_changeover_time(tmp_path):
    instance = quietly(
        tmp_path, setups="saw;door;shelf\ndoor;0;9\nshelf;4;0\n\nkiln;door;stool\ndoor;0;7\nstool;2;0"
    )
    assert [instance.setups[machine.setups].pairs[1] for machine in instance.machines] == [
        ("door", "shelf", 9),
        ("door", "stool", 7),
    ]
    assert quietly(tmp_path, Changeovers="Machine;Minutes\nkiln;12").setups == {
        "kiln": SetupTable(default=12)
    }
    instance = quietly(tmp_path, machines="machine;Changeover (h)\nsaw;0,25\nkiln;")
    assert instance.setups[instance.machines[0].setups] == SetupTable(default=15)


def test_changeovers_for_no_machine_in_particular_are_for_all(tmp_path):
    assert "for every machine" in warned(tmp_path, setups="from;to;time\ndoor;shelf;9")


def test_teams_with_a_rota_and_skills(tmp_path):
    teams = "Name;Days;Hours;Skills\nAnn;Mon;7-12;saw, kiln\n;Tue;9-15;\nBob;Mon;7-15;saw"
    instance = quietly(tmp_path, Staff=teams, settings=JOINERY["settings"] + "\ndays;2")
    assert [machine.teams for machine in instance.machines] == [["Ann", "Bob"], ["Ann"]]
    assert hours(instance, "Ann") == [(420, 720), (1980, 2340)]


def test_fixed_work_waits_and_a_sum(tmp_path):
    operations = (
        "job;step;machine;time;Bediener;max_wait\ndoor;10;saw;2;Ann, Bob;\n"
        "door;20;kiln;45;;0:10\nshelf;10;saw;1;Bob;\nstool;10;saw;3;Bob;"
    )
    settings = "origin;2027-03-01\nnow;7:30\nobjective;tardiness + 2*setup time"
    instance = quietly(
        tmp_path,
        operations=operations,
        settings=settings,
        fixed="job;step;team;start;end\ndoor;10;ann;7:00;7:42",
    )
    assert instance.teams == [Team("Ann"), Team("Bob")]
    assert instance.fixed == [FixedOperation("door", 1, 1, "saw", 420, end=462, team="Ann")]
    assert (instance.now, instance.objective) == (450, {"tardiness": 1, "setup_time": 2})
    assert instance.jobs[0].operations[1].max_wait == 10


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (
            {"teams": "team\nAnn", "machines": "machine;teams\nsaw;Anne\nkiln;Ann"},
            'cell B2 (machine "saw"): no team is named "Anne"',
        ),
        ({"jobs": "job;after\ndoor;stool\nshelf;\nstool;door"}, "in a cycle"),
        ({"down": "machine;from;to\nsaw;2027-03-01 9:00;2027-03-01 8:00"}, "down.csv, row 2, column to"),
        ({"fixed": "job;step;start\ndoor;3;9:00"}, "fixed.csv, row 2, column step"),
        ({"machines": "machine;teams;people\nsaw;Ann;2\nkiln;;"}, "needs 2 people"),
    ],
)
def test_bad_rules_name_their_place(tmp_path, tables, words):
    assert words in refusal(reading, write(tmp_path, **tables))


def test_headers_of_two_rows(tmp_path):
    jobs = ";Release;;Due;\nJob;Date;Time;Date;Time" + "".join(
        f"\n{job};2027-03-01;8:00;2027-03-02;9:00" for job in TIMES
    )
    instance = quietly(
        tmp_path, jobs=jobs, machines="Machine;Horaires;\n;de;à\nsaw;8:00;12:00\nkiln;8:00;12:00"
    )
    assert (instance.jobs[0].release, instance.jobs[0].due, hours(instance, "saw")[0]) == (
        480,
        1980,
        (480, 720),
    )


def marked_workbook(path):
    book = workbook()
    book["jobs"]["A3"].font = Font(strike=True)
    book["jobs"].row_dimensions[4].hidden = True
    book["operations"].merge_cells("A2:A3")
    for cell, hour in (("D2", 7), ("E2", 15), ("E3", 24)):
        book["machines"][cell], book["machines"][cell].number_format = (
            hour / 24,
            "[h]:mm" if hour == 24 else "h:mm",
        )
    book.save(path)
    return path


def assert_marks_are_named(path):
    read = reading(path)
    assert times(read.instance) == TIMES
    assert (hours(read.instance, "saw"), hours(read.instance, "kiln")) == ([(420, 900)], [(420, 1440)])
    struck, hidden = read.warnings
    assert (
        '(job "shelf"): the row is struck through' in struck and '(job "stool"): the row is hidden' in hidden
    )


def test_struck_and_hidden_rows_are_named(tmp_path):
    assert_marks_are_named(marked_workbook(tmp_path / "shop.xlsx"))


@pytest.mark.parametrize("ending", ["ods", "xls"])
def test_other_kinds_of_workbook(ending):
    assert_marks_are_named(DATA / "tables" / f"joinery.{ending}")


@pytest.mark.parametrize("ending", ["ods", "xls"])
def test_an_error_in_other_kinds_of_workbook_is_no_empty_cell(ending):
    assert "cell B2" in refusal(reading, DATA / "tables" / f"joinery-with-error.{ending}")


def test_a_unit_that_only_the_format_shows(tmp_path):
    book = workbook()
    book["operations"]["D3"], book["operations"]["D3"].number_format = 0.75, '0.00 "h"'
    book.save(tmp_path / "shop.xlsx")
    assert times(reading(tmp_path / "shop.xlsx").instance) == TIMES


@pytest.mark.parametrize(
    ("heading", "release", "not_before"),
    [("not_before", 0, 480), ("Material date", 0, 480), ("Not before", 480, 0)],
)
def test_not_before_binds_a_step_unless_it_heads_the_jobs_of_a_single_table(
    tmp_path, heading, release, not_before
):
    (tmp_path / "shop.csv").write_text(f"job,machine,time,{heading}\ndoor,saw,5,\ndoor,kiln,9,8:00\n")
    (job,) = formats.read(tmp_path / "shop.csv").jobs
    assert (job.release, job.operations[1].not_before) == (release, not_before)
