import openpyxl
import pytest

from islands.formats.tables.plan.actual_reader import read_file
from islands.model.errors import InputError, InputWarning
from tests.small_day import small_day, small_plan

pytestmark = pytest.mark.usefixtures("in_tmp_path")


def read(text=None, name="done.csv", day=None):
    if text is not None:
        with open(name, "w", encoding="utf-8") as file:
            file.write(text)
    rows = read_file(name, day or small_day(), small_plan(), 540)
    return [(row.job, row.lot, row.step, row.machine, row.start, row.end) for row in rows]


@pytest.mark.parametrize(
    "text",
    [
        "job,lot,step,machine,team,start,end\ncod,1,2,oven,,515,590\ntart,1,1,,,,\n",
        "Today\n\nJob;Step;Machine;Actual start;Actual end\nCOD;bake;Oven;8:35;2027-01-04 09:50\ntart;1\n",
        '[{"job": "cod", "lot": 1, "step": 2, "machine": "oven", "start": 515, "end": "9:50"},'
        ' {"job": "tart", "step": 1, "start": null}]',
    ],
)
def test_the_same_rows_in_other_words(text):
    assert read(text) == [("cod", 1, 2, "oven", 515, 590), ("tart", 1, 1, None, None, None)]


def test_a_log_with_seconds_holds_the_machine_for_whole_minutes():
    assert read("job,step,start,end\ncod,1,8:00:40,8:31:10\n") == [("cod", 1, 1, None, 480, 512)]


def test_a_workbook_is_read_from_its_sheet_of_that_name():
    book = openpyxl.Workbook()
    book.active.append(["notes"])
    for row in (["job", "step", "start"], ["cod", 1, 485]):
        (book["Actual"] if "Actual" in book else book.create_sheet("Actual")).append(row)
    book.save("done.xlsx")
    assert read(name="done.xlsx") == [("cod", 1, 1, None, 485, None)]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("cot,1,1,480,510", r'row 2.*no job is named "cot"; did you mean "cod"'),
        ("cod,2,1,480,510", r"row 2.*has no lot 2"),
        ("cod,1,3,480,510", r"row 2.*has no step 3"),
        ("cod,1,1,510,480", r"row 2.*ends before it starts"),
        ("cod,1,1,0.35,510", r"row 2.*has lost its format"),
        ("cod,1,1,early,510", r"row 2.*is not a time"),
        ("cod,1,1,480,510\ncod,1,1,481,511", r"row 3.*row 2.*is the same operation"),
    ],
)
def test_a_bad_row_is_named(rows, message):
    with pytest.raises(InputError, match=f"done.csv: .*{message}"):
        read(f"job,lot,step,start,end\n{rows}\n")


def test_a_job_of_several_lots_needs_its_lot():
    day = small_day()
    day.jobs[0].lot_size = 5
    with pytest.raises(InputError, match="has 2 lots; say which one"):
        read("job,step,start\ncod,1,480\n", day=day)


def test_a_table_without_a_start_column_is_refused_and_not_taken_as_nothing_begun():
    with pytest.raises(InputError, match="lacks start"):
        read("job,lot,step,kickoff\ncod,1,1,480\n")


def test_what_is_not_used_is_named():
    with pytest.warns(InputWarning, match='"temperature" is not read'):
        read("job,step,start,temperature\ncod,1,480,4\n")
    with pytest.warns(InputWarning, match="has not begun and its end is not used"):
        read("job,step,start,end\ncod,1,,510\n")
