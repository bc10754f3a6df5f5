from datetime import datetime

import pytest

from islands.model.instance import FixedOperation, Instance, Job, Machine, Operation, SetupTable, Team
from islands.model.schedule import Schedule
from islands.model.schedule import ScheduledOperation as Entry


@pytest.fixture
def small_plan():
    """Makes an instance and a schedule with a setup, a break, a shared run and a shared cell."""

    def make(cod="cod", bench="bench", fish="fish", due=480):
        machines = [
            Machine(bench, windows=[(360, 400), (410, 600)], setups="wash"),
            Machine("oven", "batch", capacity=100),
            Machine("cell", "shared", capacity=200),
        ]
        steps = [
            Operation({bench: 0.2}, name="trim"),
            Operation({"oven": 30}, name="bake"),
            Operation({"cell": 60}, name="chill"),
        ]
        jobs = [
            Job(cod, steps, family=fish, quantity=80, lot_size=50, release=360, due=due),
            Job("crème pie", steps, family="pastry", quantity=50, release=360),
        ]
        wash = SetupTable(default=12)
        instance = Instance(machines, jobs, setups={"wash": wash}, name=cod, origin=datetime(2027, 1, 4))
        entries = [
            Entry(cod, 1, 1, bench, 360, 370),
            Entry(cod, 2, 1, bench, 370, 376),
            Entry(cod, 1, 2, "oven", 376, 406),
            Entry(cod, 2, 2, "oven", 376, 406),
            Entry(cod, 1, 3, "cell", 406, 466),
            Entry(cod, 2, 3, "cell", 406, 466),
            Entry("crème pie", 1, 1, bench, 410, 420),
            Entry("crème pie", 1, 2, "oven", 420, 450),
            Entry("crème pie", 1, 3, "cell", 450, 510),
        ]
        return instance, Schedule(entries)

    return make


@pytest.fixture(
    params=["</script><script>alert(1)</script>", "<!--<script>", "[red]$x^$", r"_\frac{&amp;}{{ 7*7 }}"]
)
def awkward_name(request):
    return request.param


@pytest.fixture
def replanned():
    """A morning at 8:40, its plan and its old plan. The spare oven has failed, so the tart has moved.

    One cook trims the tart while the other loads the cod. The dough is pinned, and pauses for half an hour.
    """
    machines = [
        Machine("bench", teams=["cooks"]),
        Machine("oven", "batch", capacity=10, teams=["cooks"], attended=5),
        Machine("spare", "batch", capacity=10, teams=["ann"], attended=5, down=[(520, 660)]),
        Machine("cell", "shared", capacity=20),
        Machine("mixer", windows=[(480, 540), (570, 600)], pauses=True),
    ]
    steps = [
        Operation({"bench": 3}, name="trim"),
        Operation({"oven": 60, "spare": 60}, name="bake"),
        Operation({"cell": 60}, name="chill", max_wait=10),
    ]
    jobs = [Job(name, steps, quantity=10, release=480, due=720) for name in ("cod", "tart")]
    jobs.append(Job("dough", [Operation({"mixer": 40}, name="knead")], release=480))
    kept = [
        Entry("cod", 1, 1, "bench", 480, 510, team="cooks"),
        Entry("cod", 1, 2, "oven", 510, 570, team="cooks"),
        Entry("tart", 1, 1, "bench", 510, 540, team="cooks"),
        Entry("dough", 1, 1, "mixer", 525, 595),
        Entry("cod", 1, 3, "cell", 579, 639),
    ]
    fixed = [
        FixedOperation(at.job, 1, at.step, at.machine, at.start, end=at.end, team=at.team) for at in kept[:4]
    ]
    teams = [Team("cooks", size=2, windows=[(480, 600)]), Team("ann")]
    instance = Instance(machines, jobs, teams=teams, now=520, fixed=fixed, origin=datetime(2027, 1, 4))
    new = [Entry("tart", 1, 2, "oven", 570, 630, team="cooks"), Entry("tart", 1, 3, "cell", 630, 690)]
    old = [Entry("tart", 1, 2, "spare", 540, 600, team="ann"), Entry("tart", 1, 3, "cell", 600, 660)]
    return instance, Schedule(kept + new), Schedule(kept + old)
