"""Finds the faults of an instance, whether it was read from a file or built in code."""

from functools import partial
from itertools import chain

from islands.model.instance import Instance
from islands.model.rounding import round_up
from islands.model.validation.collector import collector_paused
from islands.model.validation.faults import Faults
from islands.model.validation.fit import check_fit
from islands.model.validation.places import describe
from islands.model.validation.sizes import check_horizon, check_sizes
from islands.model.validation.types import check_types
from islands.model.validation.values import check_values


def validate(instance: Instance, source: str | None = None) -> None:
    """Raise an InputError that lists the faults of `instance`, each line starting with `source`."""
    raise_faults(instance, Faults(source, partial(describe, instance)))


@collector_paused()
def raise_faults(instance: Instance, faults: Faults) -> None:
    """Raise the instance's faults together with those that its reader has found.

    Each stage relies on the ones before it having found nothing.
    """
    from_reader = len(faults)
    check_types(instance, Instance, faults)
    if len(faults) == from_reader:
        check_values(instance, faults)
    faults.raise_any()
    check_sizes(instance, faults)
    faults.raise_any()
    longest_time = _longest_time(instance)
    check_fit(instance, longest_time, faults)
    faults.raise_any()
    check_horizon(instance, longest_time, faults)
    faults.raise_any()


def _longest_time(instance: Instance) -> int:
    """A bound on every step's time, which spares most instances the exact checks."""
    times = (step.times.values() for job in instance.jobs for step in job.operations)
    return round_up(max(set(chain.from_iterable(times))))
