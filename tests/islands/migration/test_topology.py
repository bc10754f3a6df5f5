import pytest

from islands.migration.topology import sources


def test_known_neighbours():
    assert sources("ring", 0, 5, 0, 0) == [4]
    assert sources("torus", 0, 12, 0, 0) == [1, 3, 4, 8]
    assert sources("torus", 0, 7, 0, 0) == [1, 6]
    assert sources("full", 1, 4, 0, 0) == [0, 2, 3]
    assert sources("none", 1, 4, 0, 0) == []


@pytest.mark.parametrize("topology", ["ring", "torus", "full", "random"])
@pytest.mark.parametrize("count", [1, 2, 3, 4, 9, 14])
def test_an_elite_reaches_every_island_and_none_feeds_itself(topology, count):
    reached = {0}
    for trade in range(4 * count):
        feeds = {island: sources(topology, island, count, 5, trade) for island in range(count)}
        assert all(island not in feed and set(feed) <= set(feeds) for island, feed in feeds.items())
        reached |= {island for island, feed in feeds.items() if reached.intersection(feed)}
    assert reached == set(range(count))


def test_random_sources_follow_the_seed():
    def draws(seed):
        return [sources("random", 0, 50, seed, trade) for trade in range(10)]

    assert draws(1) == draws(1) != draws(2)
