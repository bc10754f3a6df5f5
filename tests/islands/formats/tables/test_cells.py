from datetime import date, datetime, timedelta

import pytest

from islands.formats.tables.cells.clock import TableClock
from islands.formats.tables.cells.notation import Notation
from islands.formats.tables.workbooks.sheet import CellError
from islands.model.rounding import round_up

CLOCK = TableClock("min", datetime(2027, 4, 3))


def notation(*other_cells):
    seen = Notation()
    seen.observe(other_cells)
    return seen


@pytest.mark.parametrize(
    ("text", "others", "number"),
    [
        *[(text, [], 0.125) for text in ("0,125", "0.125", " .125 ", "1,25E-01")],
        *[(text, [], 1200.5) for text in ("1,200.5", "1.200,5", "1 200,5", "1'200.5", "1200,500")],
        ("1\u202f200", [], 1200),
        ("１２", [], 12),
        ("1,200,000", [], 1_200_000),
        ("1,200", ["0,07"], 1.2),
        ("1.200", ["12.5"], 1.2),
    ],
)
def test_numbers(text, others, number):
    assert notation(*others).number(text) == number


@pytest.mark.parametrize(
    ("text", "others"),
    [
        ("1,200", []),
        ("1.200", []),
        ("1,200", ["0.07"]),
        ("1,200", ["2,500"]),
        ("1,200", ["0,5", "1,000,000"]),
    ],
)
def test_a_number_that_its_file_does_not_settle_is_refused(text, others):
    with pytest.raises(CellError, match="could be a decimal or 1200"):
        notation(*others).number(text)


@pytest.mark.parametrize("cell", ["12 5", "1,2,3", "nan", "1_000", "5%", "²", True, timedelta(hours=1)])
def test_what_is_no_number(cell):
    with pytest.raises(CellError, match="not a number"):
        Notation().number(cell)


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [
        *[(cell, 390) for cell in ("6:30", "06h30", "6 h 30", "6:30 AM", "6:30:00", "6.30 a.m.", "390", 390)],
        *[
            (cell, 390)
            for cell in ("2027-04-03T06:30", "2027/4/3 6h30", "3 April 2027 6:30", "Apr 3, 2027, 6:30 AM")
        ],
        *[
            (cell, 390)
            for cell in (timedelta(minutes=390), datetime(2027, 4, 3, 6, 30), "Sat 3-Apr-27 06:30")
        ],
        *[
            ("12:00 AM", 0),
            ("12:15 PM", 735),
            ("6 pm", 1080),
            ("24:00", 1440),
            ("30:00", 1800),
            ("0:00:30", 0.5),
        ],
        *[
            ("04/04/2027 1:00", 1500),
            ("13/04/2027", 14400),
            ("4/13/27 0:00", 14400),
            (date(2027, 4, 4), 1440),
        ],
    ],
)
def test_instants(cell, minutes):
    assert CLOCK.instant(cell, Notation()) == minutes


def test_another_date_settles_the_order_of_day_and_month():
    assert CLOCK.instant("05/04/2027 0:00", notation("14/04/2027 9:00")) == 2 * 1440
    assert CLOCK.instant("05/04/2027 0:00", notation("04/14/2027")) == 31 * 1440
    assert CLOCK.instant("05.04.2027 0:00", notation()) == 2 * 1440
    assert CLOCK.instant("05.04.2027 0:00", notation("04.14.2027")) == 31 * 1440
    for others in ([], ["2027-04-14"], ["14/04/2027", "04/14/2027"]):
        with pytest.raises(CellError, match="could have the day or the month first"):
            CLOCK.instant("05/04/2027 0:00", notation(*others))


@pytest.mark.parametrize(
    "cell", ["6:75", "13:00 PM", "2027-02-30 6:00", "2027-04-03T06:30Z", "noon", "8.30 h"]
)
def test_what_is_no_due_time(cell):
    with pytest.raises(CellError):
        CLOCK.instant(cell, Notation(), is_end=True)


def test_clock_times_follow_the_origin_and_the_unit():
    assert TableClock("h", datetime(2027, 4, 3, 6)).instant("7:30", Notation()) == 1.5
    assert TableClock("s").instant("7:30", Notation()) == 27000
    with pytest.raises(CellError, match="no origin"):
        TableClock().instant("2027-04-03 7:30", Notation())


@pytest.mark.parametrize("cell", ["1:30", "1h30", "90", "90 min", "1,5 h", "1h 30min", timedelta(minutes=90)])
def test_durations(cell):
    assert CLOCK.duration(cell, Notation()) == 90


def test_a_duration_that_no_decimal_holds_still_rounds_right():
    forty_seconds = CLOCK.duration("0:00:40", Notation())
    assert [round_up(forty_seconds, portions) for portions in (3, 4, 3_000_000)] == [2, 3, 2_000_000]
