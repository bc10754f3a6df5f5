#!/usr/bin/env python3
"""Run `islands solve` over a table of instances and seeds, check every schedule, and print the gaps."""

import shlex
import sys
from pathlib import Path

import click
from bench.cases import SUITE_SECONDS, TABLES, USUAL_SECONDS, select_cases
from bench.peer import peer_label, require_peer, run_peer
from bench.process import compile_first
from bench.records import Record, Results
from bench.solve import run_solve
from bench.summary import describe, print_summary

from islands.commands.common import DURATION
from islands.model.errors import IslandsError


def split_variants(_ctx: click.Context, _option: click.Parameter, texts: tuple[str, ...]) -> dict:
    variants = {}
    for text in texts or ["islands="]:
        name, equals, options = text.partition("=")
        if not equals or not name or name.startswith("-") or name in variants:
            raise click.BadParameter(f"write {text!r} as NAME=OPTIONS, with a name of its own")
        variants[name] = shlex.split(options)
    return variants


@click.command(context_settings={"show_default": True, "max_content_width": 110})
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("solve_options", nargs=-1, type=click.UNPROCESSED)
@click.option(
    "--table",
    "tables",
    multiple=True,
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    default=TABLES,
    show_default="reference.csv and records.csv, beside this script",
    help="Instances, as paths from FOLDER, and their reference values or records.",
)
@click.option(
    "--suite",
    "suites",
    multiple=True,
    help="optimum, flow_time, makespan, tight, or a `set` of the records.  [default: all]",
)
@click.option("--only", multiple=True, metavar="REGEX", help="Run only the instances whose path matches.")
@click.option("--skip", multiple=True, metavar="REGEX", help="Leave out the instances whose path matches.")
@click.option("--seeds", type=click.IntRange(1), default=3, help="Run seeds 0, 1, ...: so many.")
@click.option(
    "--time-limit", type=DURATION, help=f"Of each run.  [default: {SUITE_SECONDS}, else {USUAL_SECONDS}]"
)
@click.option(
    "--variant",
    "variants",
    multiple=True,
    metavar="NAME=OPTIONS",
    callback=split_variants,
    help="Options of solve to compare. Later variants are measured against the first.",
)
@click.option(
    "--judge",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    metavar="SCRIPT.py",
    help="A second checker for our schedules. It is given INSTANCE.json SCHEDULE.json, and must exit with 0.",
)
@click.option("--peer", is_flag=True, help="Run PyJobShop on CP-SAT too, once for each number of workers.")
@click.option("--peer-seconds", type=DURATION, default="60", help="CP-SAT's time, model building aside.")
@click.option(
    "--peer-workers", multiple=True, type=click.IntRange(1), default=(2, 8), help="The best counts."
)
@click.option(
    "--peer-python", default=sys.executable, show_default="this one", help="It must have pyjobshop."
)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="benchmark-results",
    help="The folder for results.jsonl, schedules, logs and plots.",
)
@click.option("--resume", is_flag=True, help="Reuse the runs that are in results.jsonl already.")
def main(
    folder: Path,
    solve_options: tuple[str, ...],
    tables: tuple[Path, ...],
    suites: tuple[str, ...],
    only: tuple[str, ...],
    skip: tuple[str, ...],
    seeds: int,
    time_limit: float | None,
    variants: dict[str, list[str]],
    judge: Path | None,
    peer: bool,
    peer_seconds: float,
    peer_workers: tuple[int, ...],
    peer_python: str,
    out: Path,
    resume: bool,
) -> None:
    """Benchmark `islands solve` on the instances in FOLDER. Options after -- go to every solve.

    The status is 1 if a run of ours fails or gives a schedule that breaks a rule.

    \b
    Examples:
      benchmark.py instances --suite flow_time --skip weeks-10 --peer
      benchmark.py instances --suite large --suite flowshop --seeds 1
      benchmark.py instances --suite real-kitchens --suite workers --judge other_checker.py
      benchmark.py instances --suite makespan --only brandimarte --seeds 1 -- --islands 4
      benchmark.py instances --only weeks-10 --time-limit 5m --variant "one=--islands 1" --variant "two=--islands 2"
    """  # noqa: E501
    cases = select_cases(folder, tables, suites, only, skip, out / "instances")
    if not cases:
        raise click.UsageError("no instance is selected: look at FOLDER, --suite, --only and --skip")
    if peer:
        require_peer(peer_python)
    compile_first()
    results = Results(out, resume)
    try:
        for case in cases:
            limit = ["--time-limit", str(time_limit or case.seconds), *case.options]
            for seed in range(seeds):
                for name, options in variants.items():
                    record = Record.of(case, name, [*limit, *solve_options, *options], seed)
                    click.echo(describe(results.obtain(record, run_solve, case, judge)), err=True)
            for workers in peer_workers if peer else ():
                record = Record.of(case, peer_label(workers), [str(peer_seconds)], seed=0, peer=True)
                record = results.obtain(record, run_peer, case, peer_python, peer_seconds, workers)
                click.echo(describe(record), err=True)
    finally:
        report(results.records, out)
    if any(not record.peer and record.value is None for record in results.records):
        raise SystemExit(1)


def report(records: list[Record], out: Path) -> None:
    from bench.plot import plot_progress

    for suite in dict.fromkeys(record.suite for record in records):
        of_suite = [record for record in records if record.suite == suite]
        print_summary(of_suite)
        plot_progress(of_suite, out / f"{suite}.png")
        click.echo(f"Value against time: {out / f'{suite}.png'}")


if __name__ == "__main__":
    try:
        main()
    except IslandsError as error:
        sys.exit(f"error: {error}")
