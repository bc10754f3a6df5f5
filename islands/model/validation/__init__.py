"""Finds the faults of an instance, whether it was read from a file or built in code."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from functools import partial

from islands.model.errors import InputError
from islands.model.instance import Instance, Objective
from islands.model.objective import parse_objective, weights
from islands.model.shop.eligibility import Eligibility
from islands.model.validation.clashes import Clashes
from islands.model.validation.collector import collector_paused
from islands.model.validation.components import check_cycles
from islands.model.validation.faults import Faults
from islands.model.validation.fit import check_fit
from islands.model.validation.fixed import check_fixed, sound_history
from islands.model.validation.horizon import check_horizon, longest_step_time
from islands.model.validation.pins import possible_pins
from islands.model.validation.places import describe
from islands.model.validation.plain import plain_instance
from islands.model.validation.sizes import check_sizes
from islands.model.validation.steps import check_steps
from islands.model.validation.types import check_types
from islands.model.validation.values import check_values

_FIXED_WORK_WAITS = ContextVar("fixed_work_waits", default=False)


@contextmanager
def before_a_replan() -> Iterator[None]:
    """Orders may have changed under an earlier replan's fixed work. The replan fits and validates it."""
    token = _FIXED_WORK_WAITS.set(True)
    try:
        yield
    finally:
        _FIXED_WORK_WAITS.reset(token)


@collector_paused()
def validate(instance: Instance, source: str | None = None) -> Instance:
    """The instance in plain values, or an InputError that lists its faults, each line starting with `source`.

    It is the same object unless it holds such values as numpy's numbers or dates, and it is never changed.
    """
    faults = Faults(source, partial(describe, instance))
    try:
        _check_each_value(instance, Faults(None))
    except InputError:  # Most instances are plain, and are spared the copy.
        if isinstance(instance, Instance):
            instance = plain_instance(instance, faults)
            faults.raise_any()
            faults.locate = partial(describe, instance)
        _check_each_value(instance, faults)
    _check_the_whole(instance, faults)
    return instance


@collector_paused()
def raise_faults(instance: Instance, faults: Faults) -> None:
    """Raise the instance's faults together with those that its reader has found."""
    _check_each_value(instance, faults)
    _check_the_whole(instance, faults)


def _check_each_value(instance: Instance, faults: Faults) -> None:
    from_reader = len(faults)
    check_types(instance, Instance, faults)
    if len(faults) == from_reader:
        check_values(instance, faults)
        check_steps(instance, faults)
        check_cycles(instance, faults)
    faults.raise_any()


def _check_the_whole(instance: Instance, faults: Faults) -> None:
    """Each stage relies on the ones before it having found nothing."""
    if _FIXED_WORK_WAITS.get() and instance.now:
        instance = replace(instance, fixed=sound_history(instance))
    check_fixed(instance, faults)
    check_sizes(instance, faults)
    faults.raise_any()
    longest_time = longest_step_time(instance)
    eligibility = Eligibility(instance)
    check_fit(instance, eligibility, longest_time, faults)
    faults.raise_any()
    check_horizon(instance, longest_time, faults)
    if instance.fixed:
        Clashes(instance, faults).check(possible_pins(instance, eligibility, faults))
    faults.raise_any()


def chosen_objective(instance: Instance, given: Objective | None) -> Objective:
    """`given`, or else the valid instance's own. Larger weights than its own could overflow a value."""
    if given is None:
        return parse_objective(instance.objective)
    if sum(weights(given).values()) > sum(weights(instance.objective).values()) or "earliness" in weights(
        given
    ):
        faults = Faults(None, partial(describe, instance))
        check_horizon(replace(instance, objective=given), longest_step_time(instance), faults)
        faults.raise_any()
    return given
