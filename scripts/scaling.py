#!/usr/bin/env python3
"""Measure what more islands are worth, by counted work, so that a few cores can stand in for many."""

from functools import partial
from pathlib import Path
from statistics import mean

import click
from bench.counted import Trial, obtain, perform, size_of
from bench.process import compile_first
from bench.summary import gap

SETS = {
    "long": (
        "factory/shop-13.json",
        "factory/shop-26.json",
        "factory/staffed-13.json",
        "kitchen/weeks-10.json",
    ),
    "wide": ("kitchen/plant.json", "knopp/industry15.cjs.input", "jobshop/ta71.jsp"),
}


def means(trials: list[Trial]) -> dict[str, dict[str, float]]:
    """By instance and shape."""
    table: dict[str, dict[str, float]] = {}
    for trial in trials:
        alike = [
            each.value for each in trials if (each.instance, each.shape) == (trial.instance, trial.shape)
        ]
        table.setdefault(trial.name, {})[trial.shape] = mean(alike)
    return table


def print_table(table: dict[str, dict[str, float]], shapes: tuple[str, ...]) -> None:
    print("| instance |", " | ".join(shapes), "|\n|---|" + "---|" * len(shapes))
    for name, row in table.items():
        print(f"| {name} |", " | ".join(f"{row[shape]:.0f}" for shape in shapes), "|")
    for shape in shapes[1:]:
        gaps = [gap(row[shapes[0]], row[shape]) for row in table.values()]
        print(f"{shapes[0]} against {shape}: {mean(gaps):+.2f}% in the mean, {max(gaps):+.2f}% at worst")


def plot(table: dict[str, dict[str, float]], path: Path) -> None:
    """Value against islands: for each instance, at the epochs of its run with the most islands."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for name, row in table.items():
        epochs = max(map(size_of, row))[1]
        points = sorted((size_of(shape)[0], row[shape]) for shape in row if shape.endswith(f"x{epochs}"))
        counts = [count for count, _ in points]
        axes.plot(
            counts,
            [gap(value, points[0][1]) for _, value in points],
            marker="o",
            label=f"{name}, {epochs} epochs",
        )
    axes.set_xscale("log", base=2)
    axes.set_xticks(counts, map(str, counts))
    axes.set(xlabel="islands, each with the same counted work", ylabel="value against the fewest islands (%)")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)


@click.command(context_settings={"show_default": True})
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("shapes", nargs=-1, required=True)
@click.option(
    "--instance", "instances", multiple=True, default=tuple(SETS), help="A path from FOLDER, or a set."
)
@click.option("--seeds", type=click.IntRange(1), default=2, help="Run seeds 0, 1, ...: so many.")
@click.option("--processes", type=click.IntRange(1), default=2, help="Runs side by side.")
@click.option("--results", type=Path, default="scaling.jsonl", help="Runs that are in it are not repeated.")
@click.option("--plot", "picture", type=Path, help="Plot the results with as many islands here.")
def main(
    folder: Path,
    shapes: tuple[str, ...],
    instances: tuple[str, ...],
    seeds: int,
    processes: int,
    results: Path,
    picture: Path | None,
) -> None:
    """Compare SHAPES such as 8x6 (islands x epochs), 1x48 or 8x6-off (no migration) with the first."""
    compile_first()
    instances = tuple(path for name in instances for path in SETS.get(name, (name,)))
    wanted = [Trial(name, shape, seed) for shape in shapes for seed in range(seeds) for name in instances]
    known = obtain(wanted, partial(perform, folder), results, processes)
    if late := [trial for trial in wanted if known[trial].feasible is False]:
        raise click.ClickException(f"{late[0]}: the schedule is late")
    print_table(means([known[trial] for trial in wanted]), shapes)
    if picture:
        widest = {
            trial.instance for trial in known if size_of(trial.shape)[0] == max(map(size_of, shapes))[0]
        }
        plot(means([trial for trial in known.values() if trial.instance in widest]), picture)


if __name__ == "__main__":
    main()
