from pathlib import Path

from islands.exact.stages import VALUE, Proof
from islands.exact.worker import prove_apart
from islands.formats import read
from islands.model.checker import check
from tests.greedy import greedy_schedule

KITCHEN = Path(__file__).parents[2] / "data" / "kitchen"


def test_improves_a_poor_start_to_the_optimum():
    instance = read(KITCHEN / "day-04.json")
    start = Proof()
    start.offer(instance, greedy_schedule(instance, seed=1))
    *_, last = prove_apart(instance, "flow_time", start, lambda: False)
    assert start.score[VALUE] > last.score[VALUE] == 720
    assert last.optimal


def test_can_be_stopped_in_the_middle_with_a_schedule_and_a_bound():
    instance = read(KITCHEN / "day-20.json")
    start = Proof()
    start.offer(instance, greedy_schedule(instance))
    seen = [start]
    for proof in prove_apart(instance, "flow_time", start, lambda: seen[-1].bounds[VALUE] > 0):
        seen.append(proof)
    assert 0 < seen[-1].bounds[VALUE] <= 2624 <= check(instance, seen[-1].schedule).value
    assert not seen[-1].optimal
