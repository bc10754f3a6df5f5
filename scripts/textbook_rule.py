#!/usr/bin/env python3
"""The yardstick for factories: one pass of apparent tardiness cost with setups, the best of eight settings.

A machine that falls free takes the waiting operation with the highest
log(weight / time) - max(0, slack) / (k1 x mean time) - setup / (k2 x mean setup).
Slack is in working time, and allows for so many times the work of the later steps.
"""

import itertools
from pathlib import Path

import click
import numpy as np
from bench.process import compile_first

from decode.chromosome import Chromosome, Score, plain_chromosome
from decode.nodes import new_nodes
from decode.problem import Problem
from islands import check, read
from islands.engines.starts.dispatcher import orders_of
from islands.engines.timetable import to_schedule
from islands.engines.workload import new_clock, typical_setup
from islands.model.arrays import build_problem
from operators.simulation.events import simulate
from operators.simulation.floor import new_floor

K1, K2, ALLOWANCES = (1, 3), (0.3, 1), (1.5, 2.5)
UNBOUNDED = 1e9


def one_pass(problem: Problem, k1: float, k2: float, allowance: float) -> tuple[Score, Chromosome]:
    clock, genes = new_clock(problem), plain_chromosome(problem)
    floor = new_floor(problem, np.zeros(len(problem.machines), int), clock, orders_of(problem, clock))
    rule, centre = floor.rule[0], floor.centres[0]
    # Slack counts in full, and no machine waits for a lot while another is there.
    rule["weight"], rule["stretch"], rule["relaxed"], rule["idle"] = 1, allowance, UNBOUNDED, UNBOUNDED
    centre["duration"], centre["slack"] = 1, 1 / (k1 * problem.summary["mean_duration"][0])
    centre["setup"] = 1 / (k2 * max(typical_setup(problem), 1))
    return Score(*simulate(problem, floor, new_nodes(problem), genes)[0]), genes


@click.command(help=__doc__)
@click.argument("instances", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
def main(instances: tuple[Path, ...]) -> None:
    compile_first()
    for path in instances:
        instance = read(path)
        problem = build_problem(instance)
        passes = (one_pass(problem, *setting) for setting in itertools.product(K1, K2, ALLOWANCES))
        _, genes = min(passes, key=lambda each: each[0])
        verdict = check(instance, to_schedule(instance, problem, genes))
        click.echo(f"{path.name}: {verdict.value}{'' if verdict.feasible else ', which breaks a rule'}")


if __name__ == "__main__":
    main()
