#!/usr/bin/env python3
"""Measure what each mechanism of the search is worth, by counted work: switch each off in turn."""

from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import mean

import click
from bench.counted import Trial, obtain, perform
from bench.mechanisms import MECHANISMS
from bench.process import compile_first
from bench.summary import gap


def perform_without(folder: Path, trial: Trial) -> Trial:
    with MECHANISMS[trial.without].off() if trial.without else nullcontext():
        return perform(folder, trial)


def row(name: str, pairs: list[tuple[Trial, Trial]]) -> str:
    """Each pair is a run without the mechanism, and the same run with it."""
    names = list(dict.fromkeys(off.name for off, _ in pairs))
    losses = [mean(gap(off.value, on.value) for off, on in pairs if off.name == each) for each in names]
    broken = [sum(not pair[side].feasible for pair in pairs) for side in (0, 1)]
    rules = "; {} runs break a rule, against {}".format(*broken) if any(broken) else ""
    each = ", ".join(f"{instance} {loss:+.1f}%" for instance, loss in zip(names, losses, strict=True))
    return f"| {name} | {pairs[0][0].shape} | {mean(losses):+.1f}% | {each}{rules} |"


@click.command(context_settings={"show_default": True})
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("names", nargs=-1, type=click.Choice(list(MECHANISMS)), metavar="[MECHANISM]...")
@click.option("--seeds", type=click.IntRange(1), default=2, help="Run seeds 0, 1, ...: so many.")
@click.option("--processes", type=click.IntRange(1), default=2, help="Runs side by side.")
@click.option("--results", type=Path, default="ablation.jsonl", help="Runs that are in it are not repeated.")
def main(folder: Path, names: tuple[str, ...], seeds: int, processes: int, results: Path) -> None:
    """Print how much worse the instances in FOLDER end without each mechanism, or without those named."""
    compile_first()
    names = names or tuple(MECHANISMS)
    trials = [
        Trial(instance, MECHANISMS[name].shape, seed, name)
        for name in names
        for instance in MECHANISMS[name].instances
        for seed in range(seeds)
    ]
    pairs = [(trial, replace(trial, without="")) for trial in trials]
    wanted = [trial for pair in pairs for trial in pair]
    known = obtain(wanted, partial(perform_without, folder), results, processes)
    print("| without | islands x epochs | mean loss | by instance |\n|---|---|---|---|")
    for name in names:
        print(row(name, [(known[off], known[on]) for off, on in pairs if off.without == name]))


if __name__ == "__main__":
    main()
