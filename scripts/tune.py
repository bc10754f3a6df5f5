"""Tunes a recipe by Taguchi's L25 design: five levels of up to six parameters in 25 trials.

    python scripts/tune.py ga1 day-20.json day-40.json -o tuned.toml
    python scripts/tune.py ils day-40.json --factor hot=0.5,1,2,4,8 --factor cold=0.02,0.04,0.06,0.1,0.2

Each run is a Ray task with a fixed amount of work, so the outcome does not depend on the machine.
"""

import io
import json
import math
import os
from pathlib import Path

import click
import msgspec
import numpy as np

from decode.chromosome import Score
from decode.problem import Problem
from islands import IslandsError, read
from islands.cluster.connection import Connection, check_address
from islands.engines.compilation import compile_kernels
from islands.engines.recipes.catalogue import check_recipes
from islands.engines.recipes.recipe import Recipe
from islands.formats.atomic import write_whole
from islands.formats.config import FORMAT, load_config
from islands.model.arrays import build_problem

LEVELS = 5
# Any two columns hold every pair of levels exactly once.
L25 = np.array(
    [[a, *((b + k * a) % LEVELS for k in range(LEVELS))] for a in range(LEVELS) for b in range(LEVELS)]
)

Factors = dict[str, list]


def default_factors(recipe: Recipe) -> Factors:
    """The paper's six GA or four ILS parameters, or the annealing's, each round the recipe's value."""
    if recipe.local_search != "none":
        names = ["hot", "reheat", "cold", "effort"]
    elif recipe.engine == "ga":
        names = ["population", "generations", "elites", "improved"]
    else:
        names = ["distance", "sequence_iterations", "assignment_iterations", "perturbations"]
    scales = (0.25, 0.5, 1, 1.5, 2)
    factors = {n: [type(getattr(recipe, n))(round(getattr(recipe, n) * s, 6)) for s in scales] for n in names}
    if "population" in factors:
        factors |= {"crossover_rate": [0.6, 0.7, 0.8, 0.9, 1.0], "mutation_rate": [0.05, 0.1, 0.2, 0.3, 0.4]}
    return factors


def parse_factors(texts: tuple[str, ...]) -> Factors:
    factors = {}
    for text in texts:
        name, _, levels = text.partition("=")
        try:
            factors[name] = json.loads(f"[{levels}]")
        except ValueError:
            factors[name] = []
        if len(factors[name]) != LEVELS or len(factors) > L25.shape[1]:
            raise click.BadParameter(f"{text}: give up to six factors, each as NAME=A,B,C,D,E")
    return factors


def with_levels(recipe: Recipe, factors: Factors, levels: np.ndarray) -> Recipe:
    fields = msgspec.to_builtins(recipe) | {
        name: factors[name][i] for name, i in zip(factors, levels, strict=False)
    }
    name = f"{fields.pop('name')}-tuned"
    return check_recipes(None, {name: fields}, "--factor")[0]


def run(problem: Problem, recipe: Recipe, seed: int, epochs: float) -> Score:
    from islands.engines.island import EPOCH_WORK, Island
    from islands.engines.search_state import SearchState

    compile_kernels()
    # The recipe's own start: the product's first schedule would hide how a weak setting does.
    island = Island(problem, recipe, seed, 0, SearchState(problem, recipe, seed, 0).construct())
    work = math.ceil(epochs * EPOCH_WORK)
    island.advance(work, work)
    return island.best.score


def run_all(
    problems: list[Problem], trials: list[Recipe], seeds: int, epochs: float, address: str | None
) -> np.ndarray:
    """Scores, by trial, instance and seed."""
    connection = Connection(address, workers=len(os.sched_getaffinity(0)))
    try:
        connection.open()
        import ray

        task, stored = ray.remote(num_cpus=1)(run), [ray.put(problem) for problem in problems]
        calls = [
            task.remote(p, trial, seed, epochs) for trial in trials for p in stored for seed in range(seeds)
        ]
        return np.array(ray.get(calls), float).reshape(len(trials), len(problems), seeds, len(Score._fields))
    finally:
        connection.close()


def signal_to_noise(scores: np.ndarray) -> np.ndarray:
    """Smaller-the-better, in dB, of values relative to each instance's best. A broken rule counts double."""
    costs = 1 + scores[..., 2] + scores[..., :2].sum(axis=-1)
    costs *= 1 + scores[..., :2].any(axis=-1)
    relative = costs / costs.min(axis=(0, 2), keepdims=True)
    return -10 * np.log10((relative**2).mean(axis=(1, 2)))


def main_effects(ratios: np.ndarray, factors: int) -> np.ndarray:
    """The mean ratio, by factor and level."""
    return np.array([[ratios[L25[:, f] == level].mean() for level in range(LEVELS)] for f in range(factors)])


def plot(factors: Factors, effects: np.ndarray) -> bytes:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(2.6 * len(factors) + 1, 3.2), layout="constrained")
    panels = figure.subplots(1, len(factors), sharey=True, squeeze=False)[0]
    for panel, (name, levels), effect in zip(panels, factors.items(), effects, strict=True):
        panel.plot(range(LEVELS), effect, marker="o")
        panel.set_xticks(range(LEVELS), [str(level) for level in levels])
        panel.set_xlabel(name)
    panels[0].set_ylabel("mean S/N (dB); higher is better")
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=120)
    return picture.getvalue()


def as_toml(recipe: Recipe) -> str:
    def literal(value: object) -> str:
        if isinstance(value, dict):
            return "{" + ", ".join(f"{json.dumps(key)} = {entry}" for key, entry in value.items()) + "}"
        return json.dumps(value, ensure_ascii=False)

    fields = msgspec.to_builtins(recipe)
    lines = [f"format = {FORMAT}", "", f"[recipes.{json.dumps(fields.pop('name'))}]"]
    return "\n".join([*lines, *(f"{key} = {literal(value)}" for key, value in fields.items()), ""])


@click.command(help=__doc__.replace("\n\n    ", "\n\n\b\n    "), context_settings={"show_default": True})
@click.argument("name", metavar="RECIPE")
@click.argument("instances", nargs=-1, required=True)
@click.option(
    "--factor", "texts", multiple=True, metavar="NAME=A,B,C,D,E", help="A parameter and its levels."
)
@click.option("--config", help="A TOML file that defines RECIPE.")
@click.option("--seeds", type=click.IntRange(1), default=3, help="Runs of each trial on each instance.")
@click.option("--epochs", type=click.FloatRange(0, min_open=True), default=5, help="The work of a run.")
@click.option("--address", help="A Ray cluster to run on.")
@click.option("-o", "--output", type=Path, default="tuned.toml", help="The plot goes beside it, as PNG.")
def main(
    name: str,
    instances: tuple[str, ...],
    texts: tuple[str, ...],
    config: str | None,
    seeds: int,
    epochs: float,
    address: str | None,
    output: Path,
) -> None:
    try:
        if not os.access(output.absolute().parent, os.W_OK) or output.is_dir():
            raise click.BadParameter(f"cannot write {output}; choose a file in a folder that exists")
        (recipe,) = check_recipes([name], load_config(config).recipes, str(config))
        factors = parse_factors(texts) or default_factors(recipe)
        trials = [with_levels(recipe, factors, row) for row in L25]
        problems = [build_problem(read(path)) for path in instances]
        if address:
            check_address(address)
        compile_kernels()
        ratios = signal_to_noise(run_all(problems, trials, seeds, epochs, address))
    except IslandsError as error:
        raise click.UsageError(str(error)) from None
    for trial, ratio in zip(trials, ratios, strict=True):
        print(f"S/N {ratio:7.3f} dB ", *(f"{factor}={getattr(trial, factor)}" for factor in factors))
    effects = main_effects(ratios, len(factors))
    print("\nMean S/N by level")
    for (factor, levels), effect in zip(factors.items(), effects, strict=True):
        print(f"{factor:<24}", *(f"{level}: {mean:.3f} " for level, mean in zip(levels, effect, strict=True)))
    write_whole(output, as_toml(with_levels(recipe, factors, effects.argmax(axis=1))).encode())
    write_whole(output.with_suffix(".png"), plot(factors, effects))
    print(f"\nWrote the best levels to {output}, for --config, and the plot to {output.with_suffix('.png')}")


if __name__ == "__main__":
    main()
