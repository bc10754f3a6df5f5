import csv
import dataclasses
import subprocess
from datetime import datetime, time, timedelta

import openpyxl
import pytest

from islands import formats
from islands.api.outputs import write_output
from islands.formats.tables.plan import actual_reader
from islands.model.errors import InputWarning
from islands.model.instance import Instance, Job, Machine, Operation
from islands.model.schedule import Schedule, ScheduledOperation
from tests.islands.formats.samples import (
    AWKWARD_TEXTS,
    needs_libreoffice,
    refusal,
    saved_by_libreoffice,
    small_kitchen,
    small_plan,
)


def edited(folder, schedule=None, **cells):
    """The schedule after a planner has typed into cells of its workbook."""
    path = folder / "plan.xlsx"
    write_output(path, small_kitchen(), schedule or small_plan())
    book = openpyxl.load_workbook(path)
    for address, value in cells.items():
        book["plan"][address] = value
    book.save(path)
    return formats.read_schedule(path, small_kitchen())


def test_the_workbook_has_real_time_cells(tmp_path):
    plan = small_plan()
    plan.operations[1].end = 670
    write_output(tmp_path / "plan.xlsx", small_kitchen(), plan)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")

    def at(hour, minute):
        return datetime(2027, 1, 14, hour, minute)

    assert book.sheetnames == ["plan", "late jobs", "jobs", "machines", "work by machine", "summary"]
    assert list(book["plan"].values)[1][:8] == ("cod", 1, 1, "légumerie", at(6, 10), at(6, 17), 100, "trim")
    late = timedelta(minutes=10)
    assert list(book["jobs"].values)[2] == ("cod", 100, 1, at(6, 0), at(11, 0), at(6, 10), at(11, 10), late)
    assert list(book["machines"].values)[5][:6] == (
        "cell",
        "shared",
        2,
        at(11, 40),
        at(13, 40),
        timedelta(hours=2),
    )


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
@pytest.mark.parametrize("unit", ["s", "min", "h"])
@pytest.mark.parametrize("origin", [None, datetime(2027, 3, 4), datetime(2027, 3, 4, 5, 30)])
def test_ids_and_times_round_trip(tmp_path, ending, unit, origin):
    machines, jobs = (
        [Machine(text) for text in AWKWARD_TEXTS],
        [Job(text, [Operation({})]) for text in AWKWARD_TEXTS],
    )
    instance = Instance(machines, jobs, time_unit=unit, origin=origin)
    operations = [
        ScheduledOperation(text, 1, 1, text, 2**power - 1, 2**power, 1)
        for power, text in enumerate(AWKWARD_TEXTS)
    ]
    write_output(tmp_path / f"plan.{ending}", instance, Schedule(operations))
    assert formats.read_schedule(tmp_path / f"plan.{ending}", instance) == Schedule(operations)


def test_text_stays_text(tmp_path):
    instance = Instance([Machine("@m")], [Job("=SUM(A1)", [Operation({"@m": 1}, name="-2+3")])])
    schedule = Schedule(
        [ScheduledOperation("=SUM(A1)", 1, 1, "@m", 0, 1, 1)], violations=["=SUM(A1) is late"]
    )
    write_output(tmp_path / "plan.csv", instance, schedule)
    write_output(tmp_path / "plan.xlsx", instance, schedule)
    rows = list(csv.reader((tmp_path / "plan.csv").read_text().splitlines()))
    assert rows[1] == ["'=SUM(A1)", "1", "1", "'@m", "0", "1", "1", "'-2+3"]
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert [book["plan"][address].value for address in ("A2", "D2", "H2")] == ["=SUM(A1)", "@m", "-2+3"]
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)


def test_a_workbook_keeps_its_objective_but_not_claims_that_an_edit_makes_stale(tmp_path):
    assert edited(tmp_path) == Schedule(small_plan().operations, objective="tardiness")


@pytest.mark.parametrize(
    ("start", "end"),
    [(datetime(2027, 1, 14, 7), datetime(2027, 1, 14, 7, 20)), (time(7), time(7, 20)), ("7h00", "7:20 AM")],
)
def test_edited_times_and_machines_are_what_is_read(tmp_path, start, end):
    operation = edited(tmp_path, D3="OVEN 2 ", E3=start, F3=end).operations[1]
    assert operation == ScheduledOperation("cod", 1, 2, "oven 2", 420, 440, 100)


@pytest.mark.parametrize("heading", ["New start", "Ist-Beginn", "Done?"])
def test_a_column_of_ones_own_is_named_once(tmp_path, heading):
    with pytest.warns(InputWarning, match="is not read") as heard:
        edited(tmp_path, M1=heading, M3=time(7), N1="# mine", N2=5, O1="Notes", O2="hot", P1="Empty")
    assert [heading in str(warning.message) for warning in heard] == [True]


def test_a_clock_time_typed_over_a_date_stays_on_the_day_of_its_row(tmp_path):
    plan = small_plan()
    plan.operations[1] = dataclasses.replace(plan.operations[1], start=1440 + 377, end=1440 + 397)
    plan.operations[2] = dataclasses.replace(plan.operations[2], start=1400, end=1490)
    second, third = edited(tmp_path, plan, E3=time(7), F4=time(1)).operations[1:3]
    assert [(second.start, second.end), (third.start, third.end)] == [(1440 + 420, 1440 + 397), (1400, 1500)]
    message = refusal(lambda: edited(tmp_path, plan, E3=time(7), F3=time(7, 20)))
    assert 'row 3, column start, cell E3 (job "cod"): the plan spans' in message


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (None, "the cell is empty"),
        (time(7, 0, 30), "not a whole number of min"),
        (420, "holds none"),
        ("?", "not a time"),
    ],
)
def test_a_bad_edit_is_named(tmp_path, value, words):
    message = refusal(lambda: edited(tmp_path, E3=value))
    assert 'sheet "plan", row 3, column start, cell E3' in message
    assert words in message


def test_a_csv_plan_as_a_spreadsheet_saves_it(tmp_path):
    lines = [
        "Plan",
        "Machine;Job;Lot;Step;End;Start",
        "légumerie;Cod;1;1;6h17;370",
        ";;;;;",
        "cell;gone;1;1;9;8",
    ]
    text = "\r\n".join(lines)
    (tmp_path / "plan.csv").write_bytes(text.encode("utf-16"))
    assert formats.read_schedule(tmp_path / "plan.csv", small_kitchen()).operations == [
        ScheduledOperation("cod", 1, 1, "légumerie", 370, 377),
        ScheduledOperation("gone", 1, 1, "cell", 8, 9),
    ]


@needs_libreoffice
def test_a_plan_reads_the_same_after_libreoffice_saves_it(tmp_path):
    write_output(tmp_path / "plan.xlsx", small_kitchen(), small_plan())
    [path] = saved_by_libreoffice([tmp_path / "plan.xlsx"], tmp_path / "out")
    assert formats.read_schedule(path, small_kitchen()).operations == small_plan().operations


@needs_libreoffice
@pytest.mark.parametrize("kind", ["ods", "xls"])
def test_a_plan_may_be_saved_as_another_kind_of_workbook(tmp_path, kind):
    write_output(tmp_path / "plan.xlsx", small_kitchen(), small_plan())
    write_output(tmp_path / "done.csv", small_kitchen(), Schedule(small_plan().operations[1:2]))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", kind, "plan.xlsx", "done.csv"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    path = tmp_path / f"plan.{kind}"
    assert formats.read_schedule(path, small_kitchen()).operations == small_plan().operations
    actuals = actual_reader.read_file(str(tmp_path / f"done.{kind}"), small_kitchen(), small_plan(), 0)
    assert [(row.machine, row.start, row.end) for row in actuals] == [("oven 1", 377, 397)]
    assert "this is a plan" in refusal(actual_reader.read_file, str(path), small_kitchen(), small_plan(), 0)
