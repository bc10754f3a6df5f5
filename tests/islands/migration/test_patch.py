import pickle
import random

import numpy as np

from islands.formats import read
from islands.migration.patch import Patch, checksum
from islands.migration.wire import WireError
from islands.model.arrays import build_problem
from tests.running import DAY
from tests.searching import random_chromosome, varied

PROBLEM = build_problem(read(DAY))
SIZE = len(PROBLEM.operations)
OLD, NEW = (random_chromosome(PROBLEM, seed) for seed in (0, 1))


def travelled(old, new):
    return pickle.loads(pickle.dumps(Patch.between(old, new)))


def test_a_patch_turns_one_walk_into_another():
    for sender, receiver in (OLD, OLD), (None, None), (None, OLD):
        assert np.array_equal(travelled(sender, NEW).applied(receiver, SIZE, checksum(NEW)), NEW)


def test_its_size_follows_what_changed():
    nudged = varied(PROBLEM, OLD, "ROAM")
    assert not np.array_equal(nudged, OLD)
    assert np.array_equal(travelled(OLD, nudged).applied(OLD, SIZE, checksum(nudged)), nudged)
    assert len(Patch.between(OLD, nudged).data) < len(Patch.between(None, nudged).data) / 10


def test_a_patch_from_another_walk_is_not_applied():
    nudged = varied(PROBLEM, OLD, "ROAM")
    assert travelled(OLD, nudged).applied(NEW, SIZE, checksum(nudged)) is None


def test_garbled_bytes_yield_the_sent_walk_or_nothing():
    data, rng, refused = Patch.between(OLD, NEW).data, random.Random(1), 0
    for _ in range(300):
        garbled = bytearray(data[: rng.choice([len(data), rng.randrange(1, len(data))])])
        garbled[rng.randrange(len(garbled))] ^= 1 << rng.randrange(8)
        try:
            genes = Patch(bytes(garbled)).applied(OLD, SIZE, checksum(NEW))
        except WireError:
            genes = None
        assert genes is None or np.array_equal(genes, NEW)
        refused += genes is None
    assert refused > 250
