#!/usr/bin/env python3
"""Feed each reader damaged files. The only outcomes allowed are a result and an InputError.

.venv/bin/python scripts/fuzz_readers.py --seconds 600
.venv/bin/python scripts/fuzz_readers.py workbook --first-seed 1234 --seconds 0    # one case again
"""

import argparse
import itertools
import sys
import tempfile
import time
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.islands.formats.damage import READERS, try_case

FAILURES_SHOWN = 3


def fuzz(reader: str, seconds: float, first_seed: int) -> tuple[Counter[str], float]:
    """The count of each outcome, and the processor seconds of the slowest case."""
    outcomes: Counter[str] = Counter()
    deadline, slowest = time.monotonic() + seconds, 0.0
    with tempfile.TemporaryDirectory() as scratch:
        for seed in itertools.count(first_seed):
            started = time.process_time()
            try:
                outcomes["read" if try_case(reader, seed, Path(scratch)) else "refused"] += 1
            except Exception:
                outcomes["failed"] += 1
                if outcomes["failed"] <= FAILURES_SHOWN:
                    print(f"{reader}, seed {seed}:\n{traceback.format_exc(-4)[-1500:]}", file=sys.stderr)
            slowest = max(slowest, time.process_time() - started)
            if time.monotonic() >= deadline:
                break
    return outcomes, slowest


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("readers", nargs="*", help=f"any of {', '.join(READERS)}; by default all, at once")
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args()
    readers = options.readers or READERS
    if unknown := set(readers) - set(READERS):
        parser.error(f"unknown readers: {', '.join(sorted(unknown))}")
    with ProcessPoolExecutor(len(readers)) as pool:
        results = list(
            pool.map(partial(fuzz, seconds=options.seconds, first_seed=options.first_seed), readers)
        )
    print(f"{'reader':<18}{'cases':>9}{'read':>9}{'refused':>9}{'failed':>9}{'slowest':>9}")
    for reader, (outcomes, slowest) in zip(readers, results, strict=True):
        counts = [outcomes.total(), outcomes["read"], outcomes["refused"], outcomes["failed"]]
        print(f"{reader:<18}{''.join(f'{count:>9}' for count in counts)}{slowest:>8.2f}s")
    return int(any(outcomes["failed"] for outcomes, _ in results))


if __name__ == "__main__":
    sys.exit(main())
