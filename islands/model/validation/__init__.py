"""Finds the faults of an instance, whether it was read from a file or built in code."""

from functools import partial

from islands.model.eligibility import Eligibility
from islands.model.instance import Instance
from islands.model.validation.collector import collector_paused
from islands.model.validation.faults import Faults
from islands.model.validation.fit import check_fit
from islands.model.validation.places import describe
from islands.model.validation.sizes import check_horizon, check_sizes, longest_step_time
from islands.model.validation.steps import check_steps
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
        check_steps(instance, faults)
    faults.raise_any()
    check_sizes(instance, faults)
    faults.raise_any()
    longest_time = longest_step_time(instance)
    eligibility = Eligibility(instance)
    check_fit(instance, eligibility, longest_time, faults)
    faults.raise_any()
    check_horizon(instance, longest_time, faults)
    faults.raise_any()
