#!/usr/bin/env python3
"""Time reading, validating and writing a large instance: the example kitchen's jobs, many times over."""

import argparse
import dataclasses
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from islands import formats
from islands.api.outputs import write_output
from islands.model import rounding
from islands.model.instance import Instance
from islands.model.schedule import Schedule, ScheduledOperation
from islands.model.validation import validate


def large_instance(operations: int) -> Instance:
    """Each job is one lot, so that the file has an entry for every operation."""
    day = formats.read(Path(__file__).parents[1] / "examples" / "kitchen-day.json")
    copies = -(-operations // sum(len(job.operations) for job in day.jobs))
    jobs = [
        dataclasses.replace(job, id=f"{job.id} {copy}", quantity=rounding.lot_portions(job)[0], lot_size=None)
        for copy in range(copies)
        for job in day.jobs
    ]
    return dataclasses.replace(day, jobs=jobs)


def some_schedule(instance: Instance) -> Schedule:
    """It has the size of a real one, and keeps no rule."""
    return Schedule(
        [
            ScheduledOperation(
                job.id, 1, step, next(iter(operation.times)), start, start + step, job.quantity
            )
            for start, job in enumerate(instance.jobs)
            for step, operation in enumerate(job.operations, 1)
        ]
    )


def timed(label: str, function: Callable[..., object], *arguments: object) -> None:
    started = time.process_time()
    function(*arguments)
    print(f"{label:<24}{time.process_time() - started:6.1f} s of processor time", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--operations", type=int, default=1_000_000)
    parser.add_argument("--formats", default="json,csv", help="any of json, csv and xlsx")
    options = parser.parse_args()
    instance = large_instance(options.operations)
    schedule = some_schedule(instance)
    print(f"{len(schedule.operations):,} operations")
    timed("validate", validate, instance)
    with tempfile.TemporaryDirectory() as folder:
        for ending in options.formats.split(","):
            path, plan = (
                Path(folder, "day" if ending == "csv" else f"day.{ending}"),
                Path(folder, f"plan.{ending}"),
            )
            timed(f"write instance, {ending}", formats.write_instance, instance, path)
            timed(f"read instance, {ending}", formats.read, path)
            timed(f"write schedule, {ending}", write_output, plan, instance, schedule)
            timed(f"read schedule, {ending}", formats.read_schedule, plan, instance)


if __name__ == "__main__":
    main()
