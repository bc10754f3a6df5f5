"""Measures replanning through the command line. It exits with 1 if a target is missed.

python scripts/benchmark_replan.py INSTANCES JUDGE --out results
python scripts/benchmark_replan.py INSTANCES JUDGE --out results --epochs 4 --islands 1 --only events

INSTANCES holds records.csv, and day-82.json, real-82.json and weeks-10.json in its folder kitchen.
JUDGE is a Python script that takes an instance and a schedule, and exits with 0 if every rule is kept.
The morning's plans are kept in the --out folder, and a second run uses them again.
"""

import argparse
import csv
import json
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

from bench.events import Document, Event, draw, key_of
from bench.process import compile_first

KITCHENS = ("day-82", "real-82")
MOST_CHANGED, MOST_LOSS, LEAST_PACE = 0.10, 0.015, 0.5
MORNING = 3  # times as long as a replan
Findings = Iterator[tuple[bool, str]]


def load(path: Path) -> Document:
    return json.loads(path.read_text("utf-8"))


class Bench:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options, self.out = options, options.out

    def run(self, name: str, *arguments: object, effort: int = 1) -> Document:
        """`islands ARGUMENTS`. The plan that it writes gains `passed`, the judge's word."""
        options, plan = self.options, self.out / f"{name}.json"
        budget = (
            ["--epochs", options.epochs * effort]
            if options.epochs
            else ["--time-limit", options.seconds * effort]
        )
        command = [
            *arguments,
            "-o",
            plan,
            *budget,
            *(["--islands", options.islands] if options.islands else []),
        ]
        instance = arguments[1]
        if arguments[0] == "replan":
            command += ["--save-instance", instance := self.out / f"{name}.instance.json"]
        done = subprocess.run(
            [sys.executable, "-m", "islands", *map(str, command)], capture_output=True, text=True
        )
        (self.out / f"{name}.log").write_text(done.stderr + done.stdout, "utf-8")
        if done.returncode not in (0, 3):
            sys.exit(f"{name} failed with status {done.returncode}: {done.stderr}")
        judged = subprocess.run([sys.executable, options.judge, str(instance), plan], capture_output=True)
        return load(plan) | {"passed": not judged.returncode}

    def kitchen(self, name: str) -> tuple[Path, Path]:
        """The instance, and the morning's plan."""
        instance, plan = self.options.instances / "kitchen" / f"{name}.json", self.out / f"{name}.json"
        if not plan.exists():
            self.run(name, "solve", instance, effort=MORNING)
        return instance, plan

    def replan(self, name: str, event: Event, plan: Path, *more: object) -> Document:
        given, actual = self.out / f"{name}.given.json", self.out / f"{name}.actual.json"
        given.write_text(json.dumps(event.instance), "utf-8")
        news = ["--now", event.now, *(["--down", event.down] if event.down else []), *more]
        if event.actual:
            actual.write_text(json.dumps(event.actual), "utf-8")
            news += ["--actual", actual]
        if self.options.change_cost is not None:
            news += ["--change-cost", self.options.change_cost]
        return self.run(name, "replan", given, plan, *news)

    def cases(self) -> Findings:
        with (self.options.instances / "records.csv").open(encoding="utf-8") as file:
            rows = [row for row in csv.reader(file) if row[0] == "replan-cases"]
        for _, path, _, optimum, *_ in rows:
            plan = self.run(Path(path).stem, "solve", self.options.instances / path)
            yield (
                plan["passed"] and plan["value"] == int(optimum),
                f"{Path(path).stem}: {plan['value']}, optimum {optimum}",
            )

    def events(self) -> Findings:
        changed, losses, sound, kept = [], [], True, [0, 0]
        for number in range(self.options.events):
            kitchen = KITCHENS[number % len(KITCHENS)]
            instance, morning = self.kitchen(kitchen)
            old, name = load(morning), f"{kitchen}-{number}"
            event = draw(number, load(instance), old)
            new = self.replan(name, event, morning)
            free = self.run(f"{name}.free", "solve", self.out / f"{name}.instance.json")
            fault = _history_fault(event, old, new) or _claim_fault(new) or _claim_fault(free)
            sound, kept = sound and not fault, [kept[0] + new["feasible"], kept[1] + free["feasible"]]
            changed.append(_share_changed(event, old, new))
            losses += [new["value"] / free["value"] - 1] * (new["feasible"] and free["feasible"])
            values = " against ".join(
                f"{plan['value']}{' (late)' * (not plan['feasible'])}" for plan in (new, free)
            )
            print(
                f"  {name}, {event.kind} at {event.now}: {changed[-1]:.1%} changed, {values} {fault}",
                flush=True,
            )
        yield sound, "history is kept, nothing starts before now, and the judge passes every claim"
        yield kept[0] >= kept[1], f"{kept[0]} replans keep every rule, and {kept[1]} free plans do"
        yield fmean(changed) <= MOST_CHANGED, f"{fmean(changed):.1%} of unaffected operations change machine"
        loss = fmean(losses or [0])
        yield loss <= MOST_LOSS, f"the value is {loss:+.2%} from planning freely, where both keep every rule"

    def calm(self) -> Findings:
        for kitchen in KITCHENS:
            instance, morning = self.kitchen(kitchen)
            old = load(morning)
            quiet = Event("none", draw(0, load(instance), old, share=0.2).now, load(instance))
            for name, more in (("quiet", []), ("costly", ["--change-cost", 10**9])):
                new = self.run(f"{kitchen}-{name}", "replan", instance, morning, "--now", quiet.now, *more)
                changed = _share_changed(quiet, old, new)
                good = new["passed"] and new["value"] <= old["value"] and not (more and changed)
                yield (
                    good,
                    f"{kitchen}, no event, {name}: {old['value']} to {new['value']}, {changed:.1%} changed",
                )

    def chain(self) -> Findings:
        for kitchen in KITCHENS:
            instance, plan = self.kitchen(kitchen)
            old, faults = load(plan), []
            for turn, ending in enumerate((".xlsx", ".json", ".csv", ".parquet", ".xlsx")):
                name, event = (
                    f"{kitchen}-turn-{turn}",
                    draw(turn, load(instance), old, share=0.15 * (turn + 1)),
                )
                new = self.replan(name, event, plan, "--freeze", 10, "-o", self.out / f"{name}{ending}")
                faults += filter(None, [_history_fault(event, old, new), _claim_fault(new)])
                instance, plan, old = self.out / f"{name}.instance.json", self.out / f"{name}{ending}", new
            outcome = "; ".join(faults or old.get("violations", ["every rule is kept"])[:3])
            yield old["passed"] and not faults, f"{kitchen}, after five replans in a row: {outcome}"

    def weeks(self) -> Findings:
        instance, plan = self.kitchen("weeks-10")
        now = max(job["release"] for job in load(instance)["jobs"]) // 1440 * 1440
        began = time.monotonic()
        last = self.run("last-day", "replan", instance, plan, "--now", now)
        seconds = time.monotonic() - began
        pace, usual = _pace(last), _pace(self.run("one-day", "solve", self.kitchen("day-82")[0]))
        figures = f"{pace:,.0f} moves a second against {usual:,.0f}, and {seconds:.1f} s with the judge"
        yield pace >= LEAST_PACE * usual and not _claim_fault(last), f"the last day of weeks-10: {figures}"


def _history_fault(event: Event, old: Document, new: Document) -> str:
    """Rows are compared without their job's name, which a cancellation changes. Its finished ones may go."""

    def started(rows: list[Document]) -> Counter[tuple[object, ...]]:
        past = (row for row in rows if row["start"] < event.now)
        return Counter((row["start"], row["end"], row["machine"], row.get("team")) for row in past)

    stated = {key_of(row): row for row in event.actual}
    cut_short = event.hit if event.down else set()
    redone = cut_short & {key_of(row) for row in new["operations"] if row["start"] >= event.now}
    expected = [stated.get(key_of(row), row) for row in old["operations"] if key_of(row) not in redone]
    ordered = {job["id"] for job in event.instance["jobs"] if job.get("weight", 1)}
    needed = [row for row in expected if row["job"] in ordered or row["end"] > event.now]
    return (
        "" if started(needed) <= started(new["operations"]) <= started(expected) else "THE PAST HAS CHANGED"
    )


def _claim_fault(plan: Document) -> str:
    return "THE JUDGE REFUSES IT" if plan["feasible"] and not plan["passed"] else ""


def _share_changed(event: Event, old: Document, new: Document) -> float:
    machines = {key_of(row): row["machine"] for row in new["operations"]}
    rows = [row for row in old["operations"] if row["start"] >= event.now and key_of(row) not in event.hit]
    return fmean(machines[key_of(row)] != row["machine"] for row in rows)


def _pace(plan: Document) -> float:
    islands = plan["statistics"]["islands"]
    return sum(island["moves"] for island in islands) / sum(island["search_seconds"] for island in islands)


def main() -> None:
    parts = ["cases", "events", "calm", "chain", "weeks"]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("instances", type=Path)
    parser.add_argument("judge", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--events", type=int, default=20, help="in all; the kitchens take turns")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--epochs", type=int, help="counted work in place of --seconds")
    parser.add_argument("--islands", type=int)
    parser.add_argument("--change-cost", type=int, help="for the events, in place of the default")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    compile_first()
    bench, missed = Bench(options), False
    for part in options.only:
        for met, finding in getattr(bench, part)():
            print(f"{'met   ' if met else 'MISSED'} {finding}", flush=True)
            missed = missed or not met
    sys.exit(missed)


if __name__ == "__main__":
    main()
