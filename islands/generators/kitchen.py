"""Central kitchens like the hospital's, of any size."""

import math
import random
import warnings
from bisect import bisect_left
from datetime import datetime
from functools import cache
from itertools import cycle, islice
from statistics import mean

from islands.generators import cookbook
from islands.generators.booking import book
from islands.generators.cookbook import DAY, DishKind, Station, Step
from islands.generators.dispatch import dispatch, tightened
from islands.generators.kitchen_rules import hire, limit_waits
from islands.generators.size import check_expected, check_operations
from islands.model import limits
from islands.model.errors import InputWarning
from islands.model.instance import Instance, Job, Machine, Operation, SetupTable, Team
from islands.model.schedule import Schedule

MOST_CHOICES = 5
FIRST_MONDAY = datetime(2027, 1, 4)


def usual_machines(dishes: int) -> int:
    """The machines of a kitchen that cooks so many dishes a day."""
    return max(cookbook.USUAL_MACHINES, math.ceil(dishes * cookbook.USUAL_MACHINES / cookbook.USUAL_DISHES))


def kitchen(
    dishes: int,
    *,
    days: int = 1,
    machines: int | None = None,
    mix: bool = False,
    teams: bool = False,
    cold_chain: bool = False,
    components: bool = False,
    tightness: float = 0.0,
    seed: int = 0,
) -> Instance:
    """`dishes` a day, and any components besides. At `tightness` 0 some schedule keeps every rule."""
    check_operations(dishes * days * _operations_a_dish(), "--dishes or --days")
    rng = random.Random(seed)
    park = _equip(machines or usual_machines(dishes), mix)
    setups = {station.name: _setup_table(rng, station) for station in park if station.kind != "shared"}
    cook = _DishMaker(rng, park)
    jobs = [cook.dish(number + 1, day=number // dishes) for number in range(dishes * days)]
    if cold_chain:
        for job in jobs:
            limit_waits(job)
    made_first = cook.components(jobs, dishes) if components else []
    instance = Instance(
        [machine for group in park.values() for machine in group],
        made_first + jobs,
        teams=hire(park, dishes) if teams else [],
        setups=setups,
        name=f"kitchen-{dishes}x{days}-seed{seed}",
        origin=FIRST_MONDAY,
    )
    if teams or cold_chain or components:
        completions = _completions(instance, book(instance, period=DAY))
    else:
        completions = dispatch(instance, period=DAY).completions
    for job, completion in zip(jobs, completions[len(made_first) :], strict=True):
        job.due = tightened(int(job.release), _delivery(rng, completion), tightness)
    _open_daily(instance, days, needed=max(completions) // DAY + 1)
    return instance


def _completions(instance: Instance, schedule: Schedule) -> list[int]:
    completions = dict.fromkeys((job.id for job in instance.jobs), 0)
    for operation in schedule.operations:
        completions[operation.job] = max(completions[operation.job], operation.end)
    return list(completions.values())


def _lots(quantity: int) -> int:
    return math.ceil(quantity / cookbook.LARGEST_LOT)


def _operations_a_dish() -> float:
    return mean(len(course.steps) for course in cookbook.COURSES) * mean(map(_lots, cookbook.QUANTITIES))


def _equip(count: int, mix: bool) -> dict[Station, list[Machine]]:
    """Deal machines round the stations, in the proportions of the usual kitchen."""
    rounds = range(max(station.number for station in cookbook.STATIONS))
    deal = [station for turn in rounds for station in cookbook.STATIONS if turn < station.number]
    park: dict[Station, list[Machine]] = {}
    for station in islice(cycle(deal), count):
        group = park.setdefault(station, [])
        sizes = station.capacities
        machine = Machine(
            f"{station.name}-{len(group) + 1}",
            station.kind,
            capacity=sizes[len(group) % len(sizes)] if sizes else None,
            mix=mix and station.kind == "batch",
            windows=station.hours,
            prep=station.prep,
            cleanup=station.cleanup,
            setups=None if station.kind == "shared" else station.name,
        )
        group.append(machine)
    return park


def _setup_table(rng: random.Random, station: Station) -> SetupTable:
    """Cleaning after an allergen takes about three usual changeovers."""
    pairs = [
        (before, after, rng.randint(2 * station.setup, 4 * station.setup))
        for before in cookbook.ALLERGENS
        for after in cookbook.FAMILIES
        if before != after
    ]
    return SetupTable(same=1, default=station.setup, pairs=pairs)


class _DishMaker:
    """Draws dishes that the kitchen's machines can make."""

    def __init__(self, rng: random.Random, park: dict[Station, list[Machine]]) -> None:
        self._rng = rng
        # A station that the kitchen lacks hands its steps to another of its kind, if there is one.
        of_kind = {station.kind: group for station, group in reversed(park.items())}
        self._machines = {
            station.name: park.get(station) or of_kind.get(station.kind) for station in cookbook.STATIONS
        }

    def dish(self, number: int, day: int) -> Job:
        pick = self._rng.choice
        course: DishKind = pick(cookbook.COURSES)
        quantity = pick(cookbook.QUANTITIES)
        lot_size = math.ceil(quantity / _lots(quantity))
        return Job(
            f"{course.name}-{number}",
            self._steps(course),
            family=pick(course.families),
            quantity=quantity,
            lot_size=lot_size,
            release=day * DAY + pick(cookbook.RELEASES),
        )

    def components(self, dishes: list[Job], dishes_a_day: int) -> list[Job]:
        """Stocks, sauces and dressings, each for a share of one day's dishes, half of which wait for one."""
        made: dict[tuple[int, int, str], Job] = {}
        for number, dish in enumerate(dishes):
            day, place = divmod(number, dishes_a_day)
            course = dish.id.partition("-")[0]
            for kind, used_in in cookbook.COMPONENTS:
                step = next((step for step in dish.operations if step.name == used_in.get(course)), None)
                if step is not None and self._rng.random() < 0.5:
                    key = day, place // cookbook.DISHES_A_SET_OF_COMPONENTS, kind.name
                    if key not in made:
                        made[key] = self._component(kind, len(made) + 1, day)
                    step.after = [made[key].id]
        return list(made.values())

    def _component(self, kind: DishKind, number: int, day: int) -> Job:
        """It weighs nothing and is never due: only the dishes are delivered."""
        return Job(
            f"{kind.name}-{number}",
            self._steps(kind),
            family=kind.families[0],
            quantity=self._rng.choice(cookbook.COMPONENT_QUANTITIES),
            release=day * DAY + min(cookbook.RELEASES),
            weight=0,
        )

    def _steps(self, kind: DishKind) -> list[Operation]:
        return [self._step(step, group) for step in kind.steps if (group := self._machines[step.station])]

    def _step(self, step: Step, group: list[Machine]) -> Operation:
        """Neighbouring machines, at least two, since no two small ones stand side by side."""
        rng, size = self._rng, len(group)
        times = _at_each_speed(rng.choice(step.times))
        first = rng.randrange(size)
        choices = min(size, rng.randint(2, MOST_CHOICES))
        places = sorted(place % size for place in range(first, first + choices))
        return Operation({group[place].id: times[place % len(times)] for place in places}, name=step.name)


@cache
def _at_each_speed(time: float) -> list[float]:
    return [round(time * speed, 3) if time < 1 else round(time * speed) for speed in cookbook.SPEEDS]


def _delivery(rng: random.Random, completion: int) -> int:
    """A delivery round of the day on which the dish can be complete, not before it can."""
    day, time = divmod(completion, DAY)
    first = bisect_left(cookbook.DELIVERIES, time)
    return day * DAY + max(cookbook.DELIVERIES[first], rng.choice(cookbook.DELIVERIES))


def _open_daily(instance: Instance, days: int, needed: int) -> None:
    resources: list[Machine | Team] = [*instance.machines, *instance.teams]
    daily = sum(len(resource.windows or ()) for resource in resources)
    check_expected(daily * max(days, needed), "windows", limits.MAX_WINDOWS, "--days or --machines")
    if needed > days:
        message = f"the work does not fit the days asked for, so the kitchen opens on {needed}: add machines"
        warnings.warn(message, InputWarning, stacklevel=3)
    for resource in resources:
        resource.windows = [
            (day * DAY + opens, day * DAY + closes)
            for day in range(max(days, needed))
            for opens, closes in resource.windows or ()
        ]
