import csv
import shutil
import warnings

import pytest

from islands import formats
from islands.model.errors import InputWarning
from tests.islands.formats.samples import DATA, refusal, small_kitchen


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(DATA / "tables" / "clean", tmp_path / "day")


def edit(folder, table, old, new):
    path = folder / f"{table}.csv"
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), "utf-8")


def windows(folder):
    return {machine.id: machine.windows for machine in formats.read(folder).machines}


@pytest.mark.parametrize("name", ["clean", "as-saved"])
def test_the_sample_tables_are_the_sample_instance(name):
    with warnings.catch_warnings(action="error"):
        assert formats.read(DATA / "tables" / name) == small_kitchen()


@pytest.mark.parametrize(("delimiter", "encoding"), [("\t", "utf-16"), (";", "utf-8-sig"), (",", "cp1252")])
def test_tables_as_people_save_them(folder, delimiter, encoding):
    edit(folder, "operations", '"oven 1, oven 2"', '" OVEN 1;Oven  2 "')
    edit(folder, "operations", "cod,1,trim,légumerie,0.07", 'COD ,1,trim,LÉGUMERIE,"0,07"')
    edit(folder, "machines", "wash", "Wash")
    edit(folder, "setups", "fish,dairy", "Fish,dairy")
    for path in list(folder.iterdir()):
        header, *rows = csv.reader(path.read_text("utf-8").splitlines())
        path.unlink()
        with open(folder / f"{path.stem.upper()} .CSV", "w", encoding=encoding, newline="") as file:
            writer = csv.writer(file, delimiter=delimiter)
            writer.writerows([[f"sep={delimiter}"], ["Monday, week 2; draft"], []])
            writer.writerow(["", "Notes", *(f" {name.title().replace('_', ' ')} " for name in header[::-1])])
            writer.writerows(line for row in rows for line in (["", 'a "b",\nc', *row[::-1]], []))
    assert formats.read(folder) == small_kitchen()


def test_faults_are_reported_together_each_with_its_cell(folder):
    edit(folder, "machines", "batch,200", "batch,")
    edit(folder, "machines", "cell,shared", "cell,fridge")
    edit(folder, "jobs", "cod,fish,100", 'cod,fish,"1,200"')
    edit(folder, "jobs", "14:00", "03/04/2027 14:00")
    edit(folder, "operations", "pack,sealer,0.08", "pack,saeler,0.08")
    edit(folder, "operations", "cell,45", "cell,-45")
    edit(folder, "operations", "gratin,2,cook,oven 1,40", "gratin,2,cook,oven 1,")
    edit(folder, "setups", "dairy,20", "dairy,-1")
    lines = sorted(line.removeprefix(f"{folder}: ") for line in refusal(formats.read, folder).splitlines())
    expected = [
        'jobs.csv, row 3, column quantity, cell C3 (job "cod"): "1,200" could be a decimal or 1200',
        'jobs.csv, row 4, column due, cell F4 (job "gratin"): "03/04/2027" could have the day',
        'machines.csv, row 5, column capacity, cell C5 (machine "oven 2"): a batch machine needs a capacity',
        'machines.csv, row 6, column kind, cell B6 (machine "cell"): "fridge" is not known here',
        'operations.csv, row 10, column time, cell E10 (job "cod"): -45 is negative',
        'operations.csv, row 12, column time, cell E12 (job "gratin"): the cell is empty',
        'operations.csv, row 9, column machine, cell D9 (job "cod"): no machine is named "saeler"',
        'setups.csv, row 7, column time, cell D7 (table "ovens"): -1 is negative',
    ]
    assert [line[: len(start)] for line, start in zip(lines, expected, strict=True)] == expected


@pytest.mark.parametrize(
    ("table", "old", "new", "words"),
    [
        ("operations", "0.08", "0,08", "operations.csv, row 9: the row has more cells than the header"),
        ("operations", '"oven 1, oven 2"', '"oven 1, oven 2', "operations.csv, row 3: not valid CSV"),
        ("operations", "machine,", "where,", "row 1: the header lacks machine"),
        ("operations", "oven 2,25", "oven 1,25", 'another time on "oven 1"'),
        ("operations", "20,\ncod,2,bake,oven 2,25,", "20,a\ncod,2,bake,oven 2,25,b", 'this step has "a"'),
        ("operations", "gratin,3", "grattin,3", 'no job is named "grattin"'),
        ("jobs", "gratin,", "cod,", 'row 4, column job, cell A4 (job "cod"): two jobs have the id'),
        ("jobs", "weight", "Due", "a second due column"),
        ("jobs", "cod,", "extra,,,,,,\ncod,", '(job "extra"): the job has no operations'),
        ("jobs", "500,200", "500,450", 'row 3, column machine, cell D3 (job "purée"): a lot of 450'),
        ("jobs", "500,200", "2000000000,1", 'jobs.csv, row 2 (job "purée"): 8,000,000,010 operations'),
        ("machines", "06:00,14:00", "6,14:00", '"6" is not a clock time'),
        ("machines", "06:00,14:00", "06:00,", "give both opens and closes"),
        ("windows", "06:30,08:00", "500,400", "windows.csv, row 2, column closes"),
        ("setups", "fish,dairy", "*,dairy", "only * to * and * to same"),
        ("settings", "time_unit", "timeunits", 'did you mean "time_unit"?'),
        ("settings", "time_unit,min", "format,2", "upgrade islands"),
        ("settings", "time_unit,min", "days,500000", "more than the limit of 2,000,000"),
        ("settings", "time_unit,min", "days,1e15", "out of range"),
    ],
)
def test_what_would_be_misread_is_refused(folder, table, old, new, words):
    edit(folder, table, old, new)
    assert words in refusal(formats.read, folder)


@pytest.mark.parametrize(
    ("table", "old", "new", "words"),
    [
        ("jobs", "weight", "wieght", 'the column "wieght" is not read; if it is weight'),
        ("jobs", "gratin,vegetable", "gratin,Vegetable", "are two families"),
        ("jobs", "2027-01-14 13:00", "46401.5417", "46401.5417 is read as so many min"),
        ("jobs", "06:45", "0.28125", "0.28125 is read as so many min"),
        ("operations", "0.08,", "1,5", "if the time is 1,5, write 1.5"),
        ("setups", "wash,*,*", "wash.,*,*", "no machine uses this table"),
        ("operations", "gratin,3", "gratin,4", "not numbered 1, 2, 3"),
    ],
)
def test_what_may_be_a_slip_is_warned_of(folder, table, old, new, words):
    edit(folder, table, old, new)
    with pytest.warns(InputWarning, match=words):
        formats.read(folder)


def test_missing_and_doubled_files(folder):
    (folder / "operations.csv").unlink()
    shutil.copy(folder / "machines.csv", folder / "machines.txt")
    message = refusal(formats.read, folder)
    assert "a second file of machines" in message
    assert "there is no file of operations" in message


def test_daily_hours_repeat_through_the_last_due_day_and_may_pass_midnight(folder):
    edit(folder, "jobs", "2027-01-14 13:00", "2027-01-15 13:00")
    edit(folder, "machines", "06:30,18:00", "22:00,06:00")
    assert windows(folder)["cell"][:2] == [(1320, 1800), (2760, 3240)]
    assert windows(folder)["sealer"][:4] == [(390, 480), (510, 960), (1830, 1920), (1950, 2400)]
    edit(folder, "settings", "time_unit,min", "days,3")
    assert windows(folder)["légumerie"] == [(360, 840), (1800, 2280), (3240, 3720)]


def test_dated_windows_happen_once(folder):
    edit(folder, "settings", "time_unit,min", "days,2")
    edit(folder, "windows", "08:30,16:00", "2027-01-16 20:00,02:00\ncell,100,2027-01-15 00:00")
    assert windows(folder)["sealer"] == [(390, 480), (1830, 1920), (4080, 4440)]
    assert windows(folder)["cell"] == [(100, 1440)]


def test_hours_before_the_origin_are_cut_off(folder):
    edit(folder, "settings", "00:00", "06:00")
    edit(folder, "machines", "06:00,14:00", "05:00,14:00")
    assert windows(folder)["légumerie"] == [(0, 480)]
    assert windows(folder)["cell"] == [(30, 720)]


def test_the_least_that_will_do(tmp_path):
    (tmp_path / "machines.csv").write_text("machine\n007\n7b")
    (tmp_path / "jobs.csv").write_text('job\n="01"')
    (tmp_path / "operations.csv").write_text("job,step,machine,time\n1,2,7b,4\n1,1,7,3")
    instance = formats.read(tmp_path)
    assert (instance.name, instance.jobs[0].id) == (tmp_path.name, "01")
    assert [operation.times for operation in instance.jobs[0].operations] == [{"007": 3}, {"7b": 4}]
