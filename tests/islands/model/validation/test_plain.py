import copy
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from fractions import Fraction

import numpy as np
import pyarrow as pa
import pytest

from islands.formats import json_instance
from islands.model.checker import check
from islands.model.instance import FixedOperation, Instance, Job, Machine, Operation, SetupTable, Team
from islands.model.schedule import Schedule, ScheduledOperation
from islands.model.validation import validate
from tests.islands.formats.samples import refusal

NAN = float("nan")
MONDAY = datetime(2027, 1, 4)


def with_job(origin=MONDAY, time_unit="min", **job):
    jobs = [Job("soup", [Operation({"m": 1})], **job)]
    return Instance([Machine("m")], jobs, origin=origin, time_unit=time_unit)


def test_an_analysts_instance_is_the_plain_one_and_is_not_changed():
    given = Instance(
        {
            1: Machine(np.int64(1), teams="ann", windows=np.array([[0.0, 480.5]]), setups=NAN, prep=NAN),
            2: Machine(2.0, np.str_("batch"), capacity=40.0, mix=np.True_, setups=9, attended=NAN),
        }.values(),
        (
            Job(
                1001,
                [
                    Operation({1: np.float32(0.07), 2: NAN}, name=NAN, max_wait=NAN, after=NAN),
                    Operation({np.int32(2): {"ann": timedelta(minutes=90)}}, min_wait=Fraction(5, 2)),
                ],
                quantity=np.int64(100),
                lot_size=pa.scalar(25),
                family=7,
                weight=NAN,
                due=np.datetime64("NaT"),
            ),
            Job("sauce", [Operation({1: 1}, after=np.array([1001]))], due=np.float64("nan")),
        ),
        teams=[Team("ann", size=np.uint8(2), windows=NAN)],
        setups={9: SetupTable(same=NAN, default=np.timedelta64(120, "s"), pairs=[(7, 8, np.int16(4))])},
        fixed=[FixedOperation(1001, 1.0, np.int64(1), 1, 5.0, end=NAN, team=NAN)],
        objective={"flow_time": np.int64(1), "setup_time": 20.0},
    )
    meant = Instance(
        [
            Machine("1", teams=["ann"], windows=[(0, 480.5)]),
            Machine("2", "batch", capacity=40, mix=True, setups="9"),
        ],
        [
            Job(
                "1001",
                [Operation({"1": 0.07}), Operation({"2": {"ann": 90}}, min_wait=2.5)],
                quantity=100,
                lot_size=25,
                family="7",
            ),
            Job("sauce", [Operation({"1": 1}, after=["1001"])]),
        ],
        teams=[Team("ann", size=2)],
        setups={"9": SetupTable(default=2, pairs=[("7", "8", 4)])},
        fixed=[FixedOperation("1001", 1, 1, "1", 5)],
        objective={"flow_time": 1, "setup_time": 20},
    )
    before = repr(given)
    assert json_instance.encode(validate(given)) == json_instance.encode(meant)
    assert repr(given) == before


@pytest.mark.parametrize(
    ("due", "minutes"),
    [
        (datetime(2027, 1, 5, 6, 30), 1830),
        (np.datetime64("2027-01-04T16:00:00.000000000"), 960),
        (date(2027, 1, 5), 2880),
        (np.datetime64("2027-01-05"), 1440),
        (time(16, 15), 975),
        (timedelta(hours=2), 120),
        (datetime(2027, 1, 3, 23), -60),
    ],
)
def test_an_instant_counts_from_the_origin_and_a_due_date_is_the_end_of_its_day(due, minutes):
    assert validate(with_job(due=due)).jobs[0].due == minutes
    assert validate(with_job(due=due, time_unit="s")).jobs[0].due == 60 * minutes


def test_without_an_origin_zero_is_the_midnight_before_the_first_release_or_window():
    given = with_job(origin=None, release=datetime(2027, 1, 5, 8), due=datetime(2026, 12, 31))
    given.machines[0].windows = [(datetime(2027, 1, 4, 6), datetime(2027, 1, 9))]
    given.machines[0].down = [(date(2027, 1, 6), date(2027, 1, 6))]
    plain = validate(given)
    assert (plain.origin, plain.jobs[0].release) == (MONDAY, 1440 + 480)
    assert (plain.machines[0].windows, plain.machines[0].down) == ([(360, 7200)], [(2880, 4320)])


def test_a_third_of_a_minute_does_not_round_three_portions_up_to_two_minutes():
    given = Instance([Machine(1)], [Job(7, [Operation({1: timedelta(seconds=20)})], quantity=3)])
    assert check(given, Schedule([ScheduledOperation("7", 1, 1, "1", 0, 1)])).feasible


def test_a_wrong_origin_is_one_message():
    [job] = with_job().jobs
    jobs = [replace(job, id=day, release=MONDAY + timedelta(days=day)) for day in range(60)]
    [message] = refusal(validate, Instance([Machine("m")], jobs, origin=date(2028, 1, 4))).splitlines()
    assert "jobs[0].release: 2027-01-04 00:00 is before the origin, 2028-01-04 00:00" in message


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (with_job(due=MONDAY.replace(tzinfo=UTC)), "has a time zone"),
        (with_job(origin=None, due=MONDAY), "set the origin"),
        (with_job(quantity=timedelta(minutes=5)), "expected a whole number"),
        (with_job(quantity=float("inf")), "expected a whole number"),
        (with_job(quantity=np.array([1, 2])), "expected a whole number"),
        (with_job(due=MONDAY, time_unit="days"), "time_unit"),
        (Instance([Machine(1)], [Job(NAN, [Operation({1: 1})])]), "jobs[0].id: expected text"),
        (Instance([Machine(1)], [Job(1, [Operation({1: 1, "1": 2})])]), "named twice"),
        (Instance([Machine(1)], [Job(5, [Operation({1: MONDAY})])]), '(job "5", step 1): expected a number'),
    ],
)
def test_what_makes_no_sense_is_still_refused(given, words):
    assert words in refusal(validate, copy.copy(given))


def test_an_objective_may_be_a_sum_in_words():
    given = replace(with_job(), objective="flow_time + 20*setup_time")
    assert validate(given).objective == {"flow_time": 1, "setup_time": 20}
