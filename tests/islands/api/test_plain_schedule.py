import numpy as np
import pytest
from matplotlib.figure import Figure

import islands
from islands import Instance, Job, Machine, Operation, Schedule, ScheduledOperation

SHOP = Instance([Machine(7)], [Job(np.int64(101), [Operation({7: np.float32(0.5)})], quantity=10.0)])


def as_an_analyst_writes_it():
    row = ScheduledOperation(101, np.int64(1), 1.0, 7.0, np.int32(0), np.float64(5), np.nan, np.nan)
    return Schedule([row], value=np.int64(5), feasible=np.True_)


@pytest.mark.parametrize("ending", [".json", ".csv", ".xlsx", ".parquet"])
def test_it_is_written_and_read_back_with_the_instance_as_it_was_built(tmp_path, ending):
    islands.write_schedule(SHOP, as_an_analyst_writes_it(), path := tmp_path / f"plan{ending}")
    assert islands.read_schedule(path, SHOP).operations == [ScheduledOperation("101", 1, 1, "7", 0, 5)]


def test_it_is_drawn_replanned_and_left_as_it_was():
    plan = as_an_analyst_writes_it()
    ax = islands.plot(SHOP, plan, Figure().subplots())
    assert [text.get_text() for text in ax.texts] == ["101"]
    assert islands.replan(SHOP, plan, now=2, islands=1, epochs=1).instance.fixed[0].end == 5
    assert plan.operations[0].job == 101
