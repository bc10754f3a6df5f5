"""Days in a row, with nothing under way at night."""

from dataclasses import replace

from islands.formats import read
from tests.running import SMALL_DAY


def repeated(days, source=SMALL_DAY):
    day = read(source)
    offsets = range(0, 1440 * days, 1440)
    machines = [
        replace(m, windows=[(a + at, b + at) for at in offsets for a, b in m.windows]) for m in day.machines
    ]
    jobs = [
        replace(j, id=f"{j.id}@{at}", release=j.release + at, due=j.due + at)
        for at in offsets
        for j in day.jobs
    ]
    return replace(day, machines=machines, jobs=jobs)
