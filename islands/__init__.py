"""A production scheduler for flexible job shops with setups, lots and batch machines.

The names in `__all__` are the whole public interface.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from islands.version import __version__

if TYPE_CHECKING:
    from islands.api.outputs import write_schedule
    from islands.api.plotting import plot
    from islands.api.questions import compare, promise
    from islands.api.reading import read, read_schedule, read_tables
    from islands.api.replanning import replan
    from islands.api.solver import resume, solve
    from islands.formats import write_instance
    from islands.model.checker import Verdict, Violation, check
    from islands.model.errors import InputError, InputWarning, IslandsError
    from islands.model.instance import (
        FixedOperation,
        Instance,
        Job,
        Machine,
        Operation,
        SetupTable,
        Team,
        Tool,
    )
    from islands.model.result import Statistics
    from islands.model.schedule import Schedule, ScheduledOperation
    from islands.run.result import Result

__all__ = [
    "FixedOperation",
    "InputError",
    "InputWarning",
    "Instance",
    "IslandsError",
    "Job",
    "Machine",
    "Operation",
    "Result",
    "Schedule",
    "ScheduledOperation",
    "SetupTable",
    "Statistics",
    "Team",
    "Tool",
    "Verdict",
    "Violation",
    "__version__",
    "check",
    "compare",
    "plot",
    "promise",
    "read",
    "read_schedule",
    "read_tables",
    "replan",
    "resume",
    "solve",
    "write_instance",
    "write_schedule",
]

# Imported on first use, so that `islands --version` does not wait for numba or matplotlib.
_HOMES = {
    "islands.model.instance": (
        "FixedOperation",
        "Instance",
        "Job",
        "Machine",
        "Operation",
        "SetupTable",
        "Team",
        "Tool",
    ),
    "islands.model.checker": ("Verdict", "Violation", "check"),
    "islands.model.errors": ("InputError", "InputWarning", "IslandsError"),
    "islands.formats": ("write_instance",),
    "islands.api.reading": ("read", "read_schedule", "read_tables"),
    "islands.api.outputs": ("write_schedule",),
    "islands.api.plotting": ("plot",),
    "islands.model.result": ("Statistics",),
    "islands.run.result": ("Result",),
    "islands.model.schedule": ("Schedule", "ScheduledOperation"),
    "islands.api.replanning": ("replan",),
    "islands.api.questions": ("compare", "promise"),
    "islands.api.solver": ("resume", "solve"),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(home), name)
    raise AttributeError(f"module 'islands' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
