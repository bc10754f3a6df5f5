from collections import Counter
from dataclasses import replace

import pytest

from islands.diagnosis import impossibilities
from islands.exact.stages import Proof, prove
from islands.generators.adapted import adapted
from islands.generators.cookbook import DAY
from islands.generators.dispatch import dispatch
from islands.generators.kitchen import kitchen
from islands.generators.uniform import uniform
from islands.model import rounding
from islands.model.errors import InputError, InputWarning
from islands.model.instance import Instance, Job, Machine, Operation, SetupTable
from islands.model.validation import validate

PLAIN = Instance(
    [
        Machine("M1", setups="wash"),
        Machine("M2"),
        Machine("M3"),
        Machine("M4", "batch", capacity=2, mix=True),
    ],
    [
        Job("J1", [Operation({"M1": 7, "M2": 0}), Operation({"M3": 11})], weight=3),
        Job("J2", [Operation({"M3": 4}), Operation({"M1": 1, "M4": 9})], release=5),
    ],
    setups={"wash": SetupTable(default=2)},
)
FAMILIES = {
    "kitchen": lambda **options: kitchen(2, machines=5, **options),
    "uniform": lambda **options: uniform(2, 3, steps=2, lots=2, **options),
    "adapted": lambda **options: adapted(PLAIN, lots=2, **options),
}


@pytest.mark.parametrize("make", FAMILIES.values(), ids=FAMILIES)
class TestEveryFamily:
    def test_the_seed_settles_the_instance(self, make):
        assert make(seed=1) == make(seed=1)
        assert make(seed=1).jobs != make(seed=2).jobs

    @pytest.mark.parametrize("seed", range(4))
    def test_is_valid_and_has_a_schedule_that_keeps_every_rule(self, make, seed):
        instance = make(seed=seed)
        validate(instance)
        assert prove(instance, "flow_time", Proof()).schedule.feasible

    def test_tightness_changes_only_the_due_times(self, make):
        loose, tight = make(), make(tightness=0.95)
        assert impossibilities(tight, "flow_time")
        for before, after in zip(loose.jobs, tight.jobs, strict=True):
            assert after.due - after.release == pytest.approx(0.05 * (before.due - before.release), abs=0.51)
            assert replace(after, due=before.due) == before


@pytest.mark.filterwarnings("ignore::islands.model.errors.InputWarning")
@pytest.mark.parametrize("machines", [1, 2, 3, 8, 12, 29, 30, 100])
def test_a_kitchen_has_the_machines_dishes_and_days_asked_for(machines):
    instance = kitchen(30, days=3, machines=machines, seed=machines)
    validate(instance)
    assert len(instance.machines) == machines
    assert Counter(job.release // DAY for job in instance.jobs) == {0: 30, 1: 30, 2: 30}
    assert not impossibilities(instance, "flow_time")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("dishes", [82, 110, 400])
def test_a_kitchen_of_the_usual_size_cooks_each_dish_on_its_day(dishes):
    for seed in range(5):
        assert all(job.due // DAY == job.release // DAY for job in kitchen(dishes, days=2, seed=seed).jobs)


def test_an_overloaded_kitchen_opens_on_more_days_and_says_so():
    with pytest.warns(InputWarning, match="add machines"):
        instance = kitchen(82, machines=9)
    last_day = max(job.due for job in instance.jobs) // DAY
    assert last_day > 0
    assert all(machine.windows[-1][1] // DAY == last_day for machine in instance.machines)


@pytest.mark.parametrize("seed", range(8))
def test_adapting_keeps_routes_setups_and_a_full_lots_times(seed):
    instance = adapted(PLAIN, seed=seed)
    validate(instance)
    machines = {machine.id: machine for machine in instance.machines}
    assert instance.setups == PLAIN.setups
    for old, new in zip(PLAIN.jobs, instance.jobs, strict=True):
        assert (new.release, new.weight) == (old.release, old.weight)
        for before, after in zip(old.operations, new.operations, strict=True):
            full = {
                name: rounding.duration(machines[name], after, time, new.lot_size)
                for name, time in after.times.items()
            }
            assert full == before.times


def test_what_has_quantities_already_is_not_adapted():
    with pytest.raises(InputError, match=r"monday\.json: job '.*' has a quantity"):
        adapted(kitchen(2), source="monday.json")


@pytest.mark.parametrize(("rule", "named"), [({"max_wait": 0}, "waits"), ({"after": ["J1"]}, "'after'")])
def test_a_rule_that_the_due_times_would_not_allow_for_is_refused_by_name(rule, named):
    waiting = Job("J3", [Operation({"M3": 1}), Operation({"M3": 1}, **rule)])
    with pytest.raises(InputError, match=f"with {named} cannot be adapted"):
        adapted(replace(PLAIN, jobs=[*PLAIN.jobs, waiting]))


def test_dispatch_waits_for_setups_room_in_the_cell_and_the_next_day():
    machines = [
        Machine("bench", windows=[(10, 30)], setups="wash"),
        Machine("cell", "shared", capacity=3),
    ]
    steps = [Operation({"bench": 4}), Operation({"cell": 20})]
    jobs = [Job(name, steps, quantity=2) for name in "abc"]
    outcome = dispatch(Instance(machines, jobs, setups={"wash": SetupTable(default=3)}), period=100)
    # The bench works 10-18, 21-29 and 110-118; the cell holds one lot at a time.
    assert outcome == ([38, 58, 138], [118, 138])
