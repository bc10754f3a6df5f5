from itertools import pairwise

from islands.migration.thinning import MOST_EVENTS, thin
from islands.model.result import Event


def event(seconds, kind, value):
    return Event(seconds=seconds, island=0, kind=kind, value=value, feasible=True, recipe="r", operator="o")


def test_a_long_history_stays_bounded_and_covers_the_whole_run():
    history = []
    for second in range(60_000):
        history.append(event(second, "migration", 5))
        if second % 1000 == 0:
            history.append(event(second, "improvement", 100_000 - second))
        if len(history) > MOST_EVENTS:
            history = thin(history)
            assert len(history) < MOST_EVENTS / 2
    assert [e.seconds for e in history if e.kind == "improvement"] == list(range(0, 60_000, 1000))
    times = [e.seconds for e in history if e.kind == "migration"]
    assert max(later - earlier for earlier, later in pairwise(times)) < 600


def test_the_first_and_the_best_improvement_stay():
    kept = thin([event(second, "improvement", 10_000 - second) for second in range(5000)])
    assert (kept[0].value, kept[-1].value) == (10_000, 5001)
