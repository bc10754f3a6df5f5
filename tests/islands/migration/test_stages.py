import pytest

from islands.engines.recipes.builtin import BUILT_IN
from islands.formats.config import Config
from islands.migration.messages import SearchSettings
from islands.migration.stages import Crowd, Stage, Timetable

SETTINGS = SearchSettings(0, [BUILT_IN["ga"], BUILT_IN["ils"]], Config())
TWO_DAYS = 2 * 86400


def stages(operations, limit):
    timetable, found = Timetable(SETTINGS, operations), []
    stage = timetable.after(None, 0.0, limit)
    while stage:
        found.append(stage)
        stage = None if stage.final else timetable.after(stage, stage.end, limit - stage.end)
    return found


@pytest.mark.parametrize("operations", [400, 2658, 26580])
def test_early_in_a_long_run_a_stage_of_a_quarter_of_the_time_so_far_has_ended(operations):
    timetable = stages(operations, TWO_DAYS)
    for now in 5, 60, 600, 3600, TWO_DAYS / 8:
        assert max(stage.seconds for stage in timetable if stage.end <= now) >= now / 4


def test_a_short_run_spends_nearly_all_on_its_last_stage():
    *short, last = stages(2658, 30)
    assert short and last.final and last.end == 30 and last.seconds >= 30 * 15 / 16


def test_the_engines_have_most_of_a_run_that_is_long_for_its_instance():
    assert stages(85, 30) == []
    assert not stages(400, TWO_DAYS)[-1].final and stages(400, TWO_DAYS)[-1].end <= TWO_DAYS / 4


@pytest.mark.parametrize("left", [2.0, 500.0])
def test_a_changed_limit_keeps_the_progress(left):
    fitted = Stage(3, 0.0, 10.0, 50.0, final=True).fitted(40.0, left)
    assert (fitted.progress(40.0), fitted.end) == pytest.approx((0.75, 40.0 + left))


def test_rounds_lengthen_so_that_many_islands_do_not_flood_the_coordinator():
    timetable, last = Timetable(SETTINGS, 2658), stages(2658, 30)[-1]
    assert timetable.round_seconds(last, 2658, Crowd(2)) < 0.2
    assert 1024 / timetable.round_seconds(last, 2658, Crowd(1024)) <= 400
