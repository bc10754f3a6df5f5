"""Every use of Ray's private interface, each for something that its public one cannot do.

Check this file first when widening the range of Ray versions in pyproject.toml. Ray is imported late,
since it reads some settings from the environment on import.
"""

import contextlib
from collections.abc import Iterator
from typing import Any


def start_lean_node(options: dict[str, Any]) -> Any:
    """`ray.init` also starts a dashboard server, an autoscaler and a log monitor: seconds of CPU."""
    from ray._private.node import Node
    from ray._private.parameter import RayParams

    class LeanNode(Node):
        def start_api_server(self, *_arguments: object, **_options: object) -> None:
            """Start none. It is also the process that would report usage."""

    return LeanNode(RayParams(**options), head=True, shutdown_at_exit=False, spawn_reaper=True)


def free_cpus() -> dict[str, int]:
    """By node, those that no program has reserved. The public call gives only their sum."""
    from ray._private.state import available_resources_per_node

    return {node: int(found.get("CPU", 0)) for node, found in available_resources_per_node().items()}


@contextlib.contextmanager
def quiet_driver() -> Iterator[None]:
    """Ray would print its own account of a lost node into the summary, on standard output."""
    from ray._private import worker

    with _setting(worker, "_worker_logs_enabled", False):
        yield


@contextlib.contextmanager
def loopback_driver() -> Iterator[None]:
    """Have Ray forget the token and the settings that it read before the environment was changed."""
    from ray._private import ray_constants

    with contextlib.ExitStack() as undo:
        for name in ("ENABLE_RAY_CLUSTER", "RAY_ENABLE_UV_RUN_RUNTIME_ENV"):
            undo.enter_context(_setting(ray_constants, name, False))
        reread_authentication()
        yield


def reread_authentication() -> None:
    from ray._raylet import AuthenticationTokenLoader, Config  # type: ignore[attr-defined]

    AuthenticationTokenLoader.instance().reset_cache()
    Config.initialize("")


@contextlib.contextmanager
def _setting(module: object, name: str, value: object) -> Iterator[None]:
    before = getattr(module, name, None)
    setattr(module, name, value)
    try:
        yield
    finally:
        setattr(module, name, before)
