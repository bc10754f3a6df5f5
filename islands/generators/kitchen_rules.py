"""What a synthetic kitchen may have besides machines and dishes: people, and a cold chain."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

from islands.generators import cookbook
from islands.generators.cookbook import Station
from islands.model.instance import Job, Machine, Team


def hire(park: Mapping[Station, Sequence[Machine]], dishes: int) -> list[Team]:
    """Teams in proportion to the dishes of a day. Each machine gets those that have its skill."""
    for station, machines in park.items():
        for machine in machines:
            machine.teams = [shift.team for shift in cookbook.ROTA if station.name in shift.stations]
            machine.attended = cookbook.LOADING.get(station.name)
    return [
        Team(shift.team, size=math.ceil(shift.size * dishes / cookbook.USUAL_DISHES), windows=shift.hours)
        for shift in cookbook.ROTA
        if any(station.name in shift.stations for station in park)
    ]


def limit_waits(job: Job) -> None:
    """Raw meat and fish may not lie about, nor cooked food until it is in the chiller."""
    is_warm = False
    for before, step in pairwise(job.operations):
        is_warm = is_warm and before.name != "chill"
        if before.name in cookbook.WAITS_AFTER:
            step.min_wait, step.max_wait = cookbook.WAITS_AFTER[before.name]
            is_warm = before.name != "trim"
        elif is_warm:
            step.max_wait = cookbook.WAIT_WHILE_WARM
