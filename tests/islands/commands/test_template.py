from datetime import date, datetime
from pathlib import Path

import openpyxl
import pytest

import islands
from islands.formats.tables.instance import template
from tests.running import call, checked_value


def test_it_is_read_without_a_warning_and_solved():
    call("template", "k.xlsx")
    call("solve", "k.xlsx", "--strict", "--islands", 1, "--time-limit", 0.2, "-o", "plan.json")
    assert checked_value("k.xlsx", "plan.json") > 0


@pytest.mark.parametrize("today", [date(2027, 2, 22), date(2027, 2, 28)])
def test_its_kitchen_works_next_monday(today):
    Path("k.xlsx").write_bytes(template.encode(today))
    instance = islands.read("k.xlsx", strict=True)
    assert instance.origin == datetime(2027, 3, 1)
    assert [(job.release, job.due) for job in instance.jobs] == [(360, 720), (360, 720), (360, 840)]
    assert [team.size for team in instance.teams] == [2]


def test_it_may_be_filled_in_and_its_optional_sheets_emptied():
    call("template", "k.xlsx")
    book = openpyxl.load_workbook("k.xlsx")
    book["jobs"].append(
        ["order-4", "baked cod", 30, 30, *(cell.value for cell in book["jobs"][2][4:7]), "order-1"]
    )
    book["down"].delete_rows(2)
    book.save("k.xlsx")
    job = islands.read("k.xlsx", strict=True).jobs[-1]
    assert (job.quantity, len(job.operations), list(job.operations[0].after)) == (30, 3, ["order-1"])


def test_every_column_has_a_hint_and_names_can_be_picked():
    call("template", "k.xlsx")
    book, lists = openpyxl.load_workbook("k.xlsx"), {}
    for sheet in book.worksheets[1:]:
        guides = {next(iter(guide.sqref)).min_col: guide for guide in sheet.data_validations.dataValidation}
        for heading in sheet[1]:
            assert 0 < len(guides[heading.column].prompt) <= 255  # Excel calls a longer one damage
            lists[sheet.title, heading.value] = guides[heading.column].formula1
    assert lists["machines", "kind"] == '"unit,batch,shared"'
    assert lists["operations", "machine"].startswith("'machines'!$A$2:")


@pytest.mark.parametrize(
    ("name", "words"), [("mine.xlsx", "exists"), ("k.csv", ".xlsx"), ("no/k.xlsx", "no")]
)
def test_a_bad_name_is_refused(name, words):
    Path("mine.xlsx").write_text("mine")
    assert words in call("template", name, status=2).stderr
    assert Path("mine.xlsx").read_text() == "mine"
