"""What a user asks of a search, checked before any work is spent."""

import numbers
import os
from collections.abc import Sequence
from dataclasses import dataclass

from islands.formats.config import ConfigSource, load_config, source_name
from islands.model.duration import to_seconds
from islands.model.errors import InputError
from islands.model.instance import Instance, Objective
from islands.model.objective import parse_objective
from islands.model.schedule import HasSchedule, Schedule
from islands.model.validation import chosen_objective
from islands.replanning.baseline import Baseline
from islands.storage.manifest import Manifest
from islands.storage.store import Location

DEFAULT_SECONDS = 30.0
PATIENCES = 10  # annealing needs an end to cool towards, so patience alone implies a limit
LARGEST = {"seed": 2**63 - 1, "epochs": 10**9, "islands": 10_000}


@dataclass(kw_only=True)
class Options:
    """The arguments of `solve`, which documents them."""

    time_limit: float | str | None = None
    epochs: int | None = None
    patience: float | str | None = None
    seed: int = 0
    objective: Objective | None = None
    islands: int | None = None
    recipes: str | Sequence[str] | None = None
    config: ConfigSource = None
    start_from: Schedule | HasSchedule | str | os.PathLike[str] | None = None
    address: str | None = None
    run_dir: Location | None = None
    warnings: Sequence[str] = ()  # of reading the input
    baseline: Baseline | None = None  # makes the run a replan

    def __post_init__(self) -> None:
        self.seed = _whole("seed", self.seed, least=0)
        self.epochs = None if self.epochs is None else _whole("epochs", self.epochs, least=1)
        self.islands = None if self.islands is None else _whole("islands", self.islands, least=1)
        self.seconds = None if self.time_limit is None else to_seconds(self.time_limit)
        self._patience = None if self.patience is None else to_seconds(self.patience)
        self.objective = None if self.objective is None else parse_objective(self.objective)

    def manifest(self, instance: Instance | None = None) -> Manifest:
        """Reads and checks the configuration and the recipes, for which it needs no instance."""
        from islands.engines.recipes.catalogue import check_recipes

        config, names = load_config(self.config), self._recipe_names()
        check_recipes(names, config.recipes, source_name(self.config))
        return Manifest(
            instance=instance.name if instance else "",
            objective=chosen_objective(instance, self.objective)
            if instance
            else self.objective or "flow_time",
            seed=self.seed,
            time_limit=self.seconds
            or (None if self.epochs else max(DEFAULT_SECONDS, PATIENCES * (self._patience or 0))),
            patience=self._patience,
            epochs=self.epochs,
            islands=self.islands,
            recipes=names,
            config=config,
            # They name files, whose names need not be valid text.
            warnings=tuple(text.encode(errors="backslashreplace").decode() for text in self.warnings),
        )

    def _recipe_names(self) -> list[str] | None:
        if self.recipes is None:
            return None
        written = self.recipes.split(",") if isinstance(self.recipes, str) else self.recipes
        names = [str(name).strip() for name in written if str(name).strip()]
        if not names:
            raise InputError("the list of recipes is empty: name some, as `islands recipes` lists them")
        return names


def _whole(name: str, value: object, least: int) -> int:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        whole = int(value)
        if least <= whole <= LARGEST[name]:
            return whole
    raise InputError(f"{name} is {value!r}: give a whole number from {least} to {LARGEST[name]}")
