"""Whole runs under epochs, with the islands in this process."""

import dataclasses
import shutil
import sys
import warnings

import pytest

import islands
from islands.engines.annealing.walker import Walker
from islands.generators.factory import factory
from islands.generators.job_shop import job_shop
from islands.run import in_process
from tests.islands.migration.long_horizon import repeated
from tests.running import DAY
from tests.searching import DATA

INSTANCES = {
    "day": islands.read(DAY),
    "week": repeated(3, DAY),
    "factory": factory(150, weeks=8, tightness=0.3),
    "job shop": dataclasses.replace(job_shop(10, 10, seed=0), objective="flow_time"),
}


@pytest.fixture(autouse=True)
def _no_ray(monkeypatch):
    monkeypatch.setattr("islands.run.session._needs_ray", lambda *_: False)


@pytest.fixture
def short_epochs(monkeypatch):
    for name, module in list(sys.modules.items()):
        if name.startswith("islands.") and "EPOCH_WORK" in vars(module):
            monkeypatch.setattr(module, "EPOCH_WORK", module.EPOCH_WORK // 3)


def test_islands_that_share_a_week_beat_those_that_search_apart():
    together, apart = (
        islands.solve(INSTANCES["week"], epochs=1, islands=3, config={"migration": {"topology": topology}})
        for topology in ("ring", "none")
    )
    assert together.feasible and together.value < apart.value
    assert any(event.operator == "splice" for event in together.statistics.history)


def test_islands_that_share_a_factory_beat_one_island():
    many, one = (islands.solve(INSTANCES["factory"], epochs=1, islands=count) for count in (4, 1))
    assert many.value < one.value and any(event.operator == "splice" for event in many.statistics.history)


@pytest.mark.usefixtures("short_epochs")
@pytest.mark.parametrize("name", ["week", "factory", "job shop"])
def test_a_run_repeats_exactly_from_the_saved_end_of_an_epoch(name, tmp_path, monkeypatch):
    """A run stops in mid-epoch, and all that its successor knows has been through the files."""
    options = {"epochs": 2, "islands": 2, "seed": 3}
    straight = islands.solve(INSTANCES[name], **options)
    meet = in_process.LocalIslands.meet

    def stopping(self, reports, first, last):
        if self._run.epochs == 1 and not first:
            self._run.stop.request()
        return meet(self, reports, first, last)

    with monkeypatch.context() as patched, pytest.warns(RuntimeWarning, match="interrupted"):
        patched.setattr(in_process.LocalIslands, "meet", stopping)
        assert islands.solve(INSTANCES[name], run_dir=tmp_path, **options).value >= straight.value
    resumed = islands.resume(tmp_path)
    assert resumed.schedule == straight.schedule
    assert [each.moves for each in resumed.statistics.islands] == [
        each.moves for each in straight.statistics.islands
    ]


def test_a_long_run_that_is_stopped_early_has_a_good_schedule(monkeypatch):
    end_epoch = in_process.Run.end_epoch
    monkeypatch.setattr(
        in_process.Run, "end_epoch", lambda run, *rest: (end_epoch(run, *rest), run.stop.request())
    )
    with pytest.warns(RuntimeWarning, match="interrupted"):
        stopped = islands.solve(INSTANCES["day"], epochs=10**6, islands=1)
    monkeypatch.undo()
    assert (
        stopped.feasible and stopped.value < 1.03 * islands.solve(INSTANCES["day"], epochs=1, islands=1).value
    )


@pytest.mark.parametrize("name", ["0.1.0-annealing", "0.1.0-slices", "0.1.0-format-3-ranges"])
def test_an_annealing_of_an_earlier_release_goes_on_from_half_way(name, tmp_path, monkeypatch):
    stored = DATA / "runs" / name
    before = islands.read_schedule(stored / "best.json", islands.read(stored / "instance.json"))
    assignments, follow = [], Walker.follow
    monkeypatch.setattr(
        Walker, "follow", lambda self, given, heat: (assignments.append(given), follow(self, given, heat))
    )
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        result = islands.resume(shutil.copytree(stored, tmp_path / "run"))
    assert assignments[0].progress == pytest.approx(0.5, abs=0.05) and assignments[-1].progress > 0.95
    assert result.feasible and result.value <= before.value
