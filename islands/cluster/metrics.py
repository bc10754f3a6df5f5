"""A run's figures among Ray's own metrics, which Prometheus can collect from the cluster."""

from ray.util.metrics import Gauge

_MEANINGS = {
    "best_value": "The value of the best schedule.",
    "nodes": "The nodes that can host islands.",
    "islands": "The islands of the run.",
    "faults": "The faults that this command has survived.",
}


class Gauges:
    def __init__(self, instance: str) -> None:
        self._tags = {"instance_name": instance}
        self._gauges = {
            name: Gauge(f"islands_{name}", text, tuple(self._tags)) for name, text in _MEANINGS.items()
        }

    def set(self, **figures: int) -> None:
        for name, figure in figures.items():
            self._gauges[name].set(float(figure), self._tags)
