from dataclasses import replace
from datetime import datetime, time

import pytest

from islands.model.errors import InputError, InputWarning
from islands.replanning.times import FOR_GOOD, read_now
from tests.small_day import prepared, small_day


@pytest.mark.parametrize(
    "given",
    [
        550,
        549.2,
        "550",
        "9:10",
        "09h10",
        "9:10 am",
        "2027-01-04T09:10",
        time(9, 10),
        datetime(2027, 1, 4, 9, 10),
    ],
)
def test_now_is_written_as_in_tables(given):
    assert read_now(given, small_day(), (480, 630)) == 550


def test_a_night_shift_goes_on_past_midnight():
    assert read_now("2:00", small_day(), (1320, 1800)) == 1560


def test_a_clock_time_in_a_plan_of_several_days_is_on_the_day_that_it_has_reached():
    with pytest.warns(InputWarning, match="taken as 2027-01-05 10:00"):
        assert read_now("10:00", replace(small_day(), now=1900), (480, 9000)) == 2040


@pytest.mark.parametrize("given", ["soon", "", -5, float("nan"), 10**12, "8:00", None])
def test_a_now_that_is_no_time_or_goes_back_is_refused(given):
    with pytest.raises(InputError, match="--now: "):
        read_now(given, replace(small_day(), now=500), (480, 630))


@pytest.mark.parametrize(
    ("text", "span"),
    [
        ("oven=10:00..12:30", (600, 750)),
        ("Oven =600..750", (600, 750)),
        ("oven=..12:30", (540, 750)),
        ("oven=now..", (540, FOR_GOOD)),
        ("oven=22:00..6:00", (1320, 1800)),
        ("oven=2027-01-05", (1440, 2880)),
        ("oven=2027-01-04 10:00..2027-01-05", (600, 2880)),
    ],
)
def test_the_ways_to_say_that_a_machine_is_down(text, span):
    assert prepared(now="9:00", down=[text])[0].machines[1].down == [span]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ovem=10:00..11:00", 'did you mean "oven"'),
        ("oven", "write ID=FROM..TO"),
        ("oven=10:00-11:00", "write ID=FROM..TO"),
        ("oven=11:00..10:00", "does not end after it begins"),
        ("oven=10:00..noon", "is not a time"),
    ],
)
def test_a_bad_outage_is_refused_with_its_mend(text, message):
    with pytest.raises(InputError, match=message):
        prepared(now="9:00", down=[text])


def test_an_outage_under_way_can_be_given_its_end():
    first, _ = prepared(now="9:00", down="oven=9:00..")
    assert prepared(first, now="9:20", down="oven=9:00..9:45")[0].machines[1].down == [(540, 585)]
