import pytest

from islands.model.errors import InputError
from islands.model.instance import FixedOperation
from tests.small_day import pins, prepared, small_day, small_plan

pytestmark = pytest.mark.filterwarnings("ignore:.*taken as a pin")


def pin(job, step, start, **more):
    return {"job": job, "step": step, "start": start, **more}


def test_freeze_pins_what_starts_soon():
    instance, _ = prepared(now="8:20", freeze="40min")
    assert pins(instance) == {("cod", 1, 2): ("oven", 510), ("tart", 1, 1): ("bench", 510)}


def test_freeze_leaves_out_what_cannot_stay_and_what_waits_for_it():
    instance, _ = prepared(now="8:20", freeze="1:00", down="ann=8:35..8:50")
    assert set(pins(instance)) == {("cod", 1, 2), ("stew", 1, 1)}


def test_a_later_breakdown_frees_what_was_frozen():
    frozen, _ = prepared(now="8:10", freeze=30)
    instance, baseline = prepared(frozen, now="8:20", down="oven=8:20..9:00")
    assert set(pins(instance)) == {("tart", 1, 1)}
    assert baseline.notes == ['"cod" lot 1 step 2 cannot stay where it was pinned, so it is free again']


def test_the_instances_own_pin_stays_even_if_it_will_be_late():
    day = small_day()
    day.fixed = [FixedOperation("stew", 1, 2, "oven", 570)]
    assert pins(prepared(day, now="8:20", down="oven=9:00..10:00")[0]) == {("stew", 1, 2): ("oven", 570)}


def test_a_pin_whose_time_has_passed_lapses():
    day = small_day()
    day.fixed = [FixedOperation("stew", 1, 2, "oven", 570)]
    instance, baseline = prepared(day, small_plan(), now="9:40", down="oven=9:30..10:00")
    assert not pins(instance) and any("has lapsed" in note for note in baseline.notes)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([pin("tart", 2, 700, machine="oven"), pin("stew", 2, 720)], r"row 2.*clashes with .*row 1"),
        ([pin("tart", 2, 560, machine="oven")], r'row 1.*"cod" lot 1 step 2 has started and holds "oven"'),
        ([pin("stew", 2, 950)], r'row 1.*"oven" is closed'),
        ([pin("tart", 2, 530)], r"row 1.*its step 1 ends at 09:00"),
        ([pin("stew", 2, 700, machine="bench")], r"row 1.*cannot do it"),
    ],
)
def test_pins_that_clash_are_refused_by_their_rows(rows, message):
    with pytest.raises(InputError, match=message):
        prepared(now="8:40", actual=rows)
