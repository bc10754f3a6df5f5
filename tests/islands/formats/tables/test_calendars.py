from datetime import datetime

import pytest

from islands.model.shop.spans import FOR_EVER
from tests.islands.formats.samples import refusal
from tests.islands.formats.tables.typed import DAY, JOINERY, hours, quietly, reading, warned, write

WEEK = "key;value\norigin;2027-03-01\ndays;7"


def saw(tmp_path, header, cells, **tables):
    machines = f"machine;{header}\nsaw;{cells}\nkiln;{cells}"
    return hours(
        quietly(tmp_path, settings=WEEK, machines=machines, jobs="job\ndoor\nshelf\nstool", **tables), "saw"
    )


def on(days, *spans):
    return [(day * DAY + int(a * 60), day * DAY + int(b * 60)) for day in days for a, b in spans]


@pytest.mark.parametrize(
    ("text", "days"),
    [
        *[
            (text, range(5))
            for text in (
                "Mo-Fr",
                "lundi au vendredi",
                "lunes a viernes",
                "weekdays",
                "Monday – Friday",
                "Mo. bis Fr.",
                "L-V",
            )
        ],
        *[(text, [1, 3, 5]) for text in ("Tue, Thu, Sat", "Di/Do/Sa", "mar., jeu. et sam.", "Tu Th Sa")],
        *[
            ("Sat-Tue", [0, 1, 5, 6]),
            ("Lu-Do", range(7)),
            ("Mon-Wed, Fri", [0, 1, 2, 4]),
            ("2027-03-02 - 2027-03-04", [1, 2, 3]),
        ],
    ],
)
def test_weekdays(tmp_path, text, days):
    assert saw(tmp_path, "opens;closes;days", f"7:00;15:00;{text}") == on(days, (7, 15))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *[
            (text, on(range(7), (7, 15.5)))
            for text in (
                "7:00–15:30",
                "7h-15h30",
                "7am to 3:30pm",
                "0700-1530",
                "7.00 - 15.30 Uhr",
                "de 7h à 15h30",
            )
        ],
        *[
            (text, on(range(7), (7, 11), (12, 16)))
            for text in ("7-11 / 12-16", "7:00-11:00 und 12:00-16:00", "7-11 & 12-16")
        ],
        ('"Mon-Thu 7-11, 12-16; Fri 7-12"', on(range(4), (7, 11), (12, 16)) + on([4], (7, 12))),
        ("7-15 (Mon-Fri)", on(range(5), (7, 15))),
        ('"7-15; Sun closed"', on(range(6), (7, 15))),
        ("22-6", on(range(7), (22, 30))),
        ("24/7", [(0, 7 * DAY)]),
    ],
)
def test_hours_in_one_cell(tmp_path, text, expected):
    assert saw(tmp_path, "Working hours", text) == expected


@pytest.mark.parametrize("text", ["9-5", "1-5pm", "8", "7-15 except in May", "Sa-Do 7-15", "7-25"])
def test_unclear_hours_are_refused(tmp_path, text):
    tables = {"machines": None, "resources": f"machine;hours\nsaw;{text}\nkiln;7-15"}
    assert "row 2, column hours" in refusal(reading, write(tmp_path, **tables))


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Shift 1;Shift 2", "6-10;11-15", on(range(7), (6, 10), (11, 15))),
        ("Start;End;Start;End", "6:00;10:00;11:00;15:00", on(range(7), (6, 10), (11, 15))),
        ("opens;closes;Lunch", "6:00;15:00;10:00-11:00", on(range(7), (6, 10), (11, 15))),
        ("Mon;Tue;Wed", "6-14;closed;8-12", on([0], (6, 14)) + on([2], (8, 12))),
        ("opens;closes;Mo;Di;Mi", "6:00;14:00;x;;x", on([0, 2], (6, 14))),
        ("days", "Mon-Tue", [(0, 2 * DAY)]),
    ],
)
def test_hours_over_several_columns(tmp_path, header, cells, expected):
    assert saw(tmp_path, header, cells) == expected


@pytest.mark.parametrize(
    ("title", "text", "days"),
    [
        ("Feiertage", "Datum;Anlass\n2027-03-02;Inventur\n2026-12-25;Weihnachten", [0, 2, 3, 4, 5, 6]),
        ("holidays", "2027-03-02\n2027-03-05", [0, 2, 3, 5, 6]),
        ("Fermetures", "Du;Au\n2027-03-02;2027-03-04", [0, 4, 5, 6]),
        ("festivos", "Fecha\n3 de marzo de 2027", [0, 1, 3, 4, 5, 6]),
        (
            "down",
            "machine;from;to\nkiln;2027-03-02;\n*;2027-03-03;\nsaw;2027-03-04 6:00;2027-03-05",
            [0, 1, 5, 6],
        ),
        ("Maintenance", "Name;Date;From;To\nsaw;2027-03-02;5:00;16:00", [0, 2, 3, 4, 5, 6]),
        ("down", "machine;weekdays\nsaw;Sat, Sun", range(5)),
    ],
)
def test_days_off(tmp_path, title, text, days):
    assert saw(tmp_path, "opens;closes", "7:00;15:00", **{title: text}) == on(days, (7, 15))


def test_windows_by_weekday_and_date_for_machines_and_teams(tmp_path):
    windows = "machine;days;opens;closes\nsaw;Mon-Tue;7:00;15:00\n;2027-03-06;8:00;12:00\nAnn;Mon;9:00;12:00"
    instance = quietly(
        tmp_path,
        settings=WEEK,
        machines="machine;teams\nsaw;Ann\nkiln;",
        jobs="job\ndoor\nshelf\nstool",
        windows=windows,
    )
    assert hours(instance, "saw") == on([0, 1], (7, 15)) + on([5], (8, 12))
    assert (hours(instance, "Ann"), hours(instance, "kiln")) == (on([0], (9, 12)), [(0, FOR_EVER)])


def test_overtime_that_replaces_the_daily_hours_is_named(tmp_path):
    assert 'replace the daily hours of "saw"' in warned(
        tmp_path, windows="machine;days;opens;closes\nsaw;Sat;8:00;12:00"
    )


@pytest.mark.parametrize(
    ("header", "cells", "release", "due"),
    [
        ("Due date;Due time", "2027-03-03;11:00", 0, 2 * DAY + 660),
        ("Liefertermin;Uhrzeit", "3. März 2027;11 Uhr", 0, 2 * DAY + 660),
        ("Day;release;due", "2027-03-02;8:00;11:00", DAY + 480, DAY + 660),
        ("Start date;Start time;Due date", "2027-03-02;8:00;2027-03-02", DAY + 480, 2 * DAY),
        ("due", "2027-02-27 12:00", 0, -DAY - 720),
        ("Due (h)", "30", 0, 1800),
        ("due (dd/mm/yyyy)", "02/03/2027", 0, 2 * DAY),
    ],
)
def test_dates(tmp_path, header, cells, release, due):
    job = quietly(tmp_path, jobs=f"job;{header}\ndoor;{cells}\nshelf;{cells}\nstool;{cells}").jobs[0]
    assert (job.release, job.due) == (release, due)


def test_the_origin_is_the_midnight_before_the_first_release(tmp_path):
    jobs = "job;release\ndoor;2027-05-12 9:00\nshelf;2027-05-11 8:00\nstool;2027-05-11 9:00"
    instance = quietly(tmp_path, settings=None, jobs=jobs)
    assert (instance.origin, instance.jobs[0].release) == (datetime(2027, 5, 11), DAY + 540)


@pytest.mark.parametrize(
    ("settings", "column"), [("key;value\norigin;2028-03-01", "release;due"), (None, "# made;due")]
)
def test_a_wrong_or_missing_origin_gives_one_message(tmp_path, settings, column):
    jobs = "".join(f"\nj{n};door;2027-03-01 7:{n:02};2027-03-02 9:{n:02}" for n in range(50))
    message = refusal(reading, write(tmp_path, settings=settings, jobs=f"job;product;{column}{jobs}"))
    assert len(message.splitlines()) == 1 and "origin" in message


@pytest.mark.parametrize("days", ["", "Wed", "Mon-Fri"])
def test_hours_go_on_for_as_long_as_the_work_needs(tmp_path, days):
    machines = f"machine;opens;closes;days\nsaw;7:00;15:00;{days}\nkiln;;;"
    jobs = "job;quantity;lot_size\ndoor;1;1\nshelf;1;1\nstool;3000;100"
    # Thirty lots of five hours, of which a day holds one.
    assert 30 <= len(hours(quietly(tmp_path, machines=machines, jobs=jobs), "saw")) <= 60


def test_hours_go_on_past_a_long_stop_and_for_work_that_pauses(tmp_path):
    instance = quietly(tmp_path, down="machine;from;to\nkiln;2027-03-01;2027-04-15")
    assert hours(instance, "kiln")[0][0] == 46 * DAY + 420
    machines = "machine;opens;closes;pauses\nsaw;7:00;15:00;yes\nkiln;7:00;15:00;yes"
    instance = quietly(tmp_path, machines=machines, jobs=JOINERY["jobs"].replace("stool;30", "stool;4800"))
    assert len(hours(instance, "saw")) > 30


def test_a_large_shop_gets_hours_for_all_its_load(tmp_path):
    jobs = "job;product;quantity" + "".join(f"\nj{number};door;20" for number in range(5100))
    # The kiln takes 45 minutes for each, so ten fit into a day.
    assert 510 <= len(hours(quietly(tmp_path, jobs=jobs), "kiln")) <= 1100


def test_a_first_row_of_weekday_and_clock_times_is_no_second_line_of_the_header(tmp_path):
    instance = quietly(tmp_path, overtime="days;opens;closes\nMon;15:00;18:00")
    assert hours(instance, "saw")[0] == (420, 1080)
