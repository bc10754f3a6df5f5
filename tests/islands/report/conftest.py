from datetime import datetime

import pytest

from islands.model.instance import Instance, Job, Machine, Operation, SetupTable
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
