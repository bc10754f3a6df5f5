"""Prints how many moves a second each recipe tries, on one core.

python scripts/move_rate.py day-82.json week.json
"""

import argparse
import time

from bench.process import compile_first

from islands import read
from islands.engines.island import EPOCH_WORK, Island
from islands.engines.recipes.builtin import BUILT_IN
from islands.engines.starts.first import first_elite
from islands.model.arrays import build_problem


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("instances", nargs="+")
    parser.add_argument("--recipes", default="ils,ga,ils1,ga1")
    parser.add_argument("--objective")
    parser.add_argument("--epochs", type=int, default=4)
    options = parser.parse_args()
    compile_first()
    print("A move is a changed schedule that was decoded, in part or whole. Estimates are not counted.")
    print(f"{'instance':<16}{'recipe':<10}{'moves/s':>12}{'s/epoch':>9}")
    for path in options.instances:
        instance = read(path)
        problem = build_problem(instance, options.objective)
        start, work = first_elite(problem), options.epochs * EPOCH_WORK
        for name in options.recipes.split(","):
            Island(problem, BUILT_IN[name], 0, 0, start).advance(
                EPOCH_WORK // 8, EPOCH_WORK
            )  # loads the kernels
            island = Island(problem, BUILT_IN[name], 0, 0, start)
            began = time.perf_counter()
            island.advance(work, work)
            seconds = time.perf_counter() - began
            rate, epoch = island.moves / seconds, seconds / options.epochs
            print(f"{instance.name:<16}{name:<10}{rate:>12,.0f}{epoch:>9.2f}")


if __name__ == "__main__":
    main()
