"""`islands status`."""

import json
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

import click

from islands.commands.batch_status import batch_facts, batch_lines
from islands.commands.display import Lines
from islands.commands.reading import warning_lines
from islands.commands.summary import ENDINGS
from islands.model.duration import describe
from islands.model.objective import objective_text
from islands.run.wording import bound_line, counted

JSON_FORMAT = 1
MOST_ROWS, MOST_POINTS = 20, 5


@click.command("status")
@click.argument("run_dir", metavar="RUN_DIR")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object, for programs.")
def command(run_dir: str, as_json: bool) -> None:
    """Show how a live or finished run or batch stands, from any machine that can read its directory.

    \b
    Examples:
      islands status runs/week
      islands status s3://bucket/week --json
    """
    facts = _facts(run_dir)
    if as_json:
        click.echo(json.dumps(facts, indent=1))
    elif "shards" in facts:
        click.echo("\n".join(batch_lines(facts)))
    else:
        click.echo("\n".join([*_lines(facts), *warning_lines(facts["warnings"])]))


def _facts(run_dir: str) -> dict[str, Any]:
    import msgspec

    from islands.storage.manifest import UNFINISHED
    from islands.storage.run_directory import MANIFEST, RunDirectory
    from islands.storage.store import as_bad_input

    directory = RunDirectory(run_dir)
    with as_bad_input(directory.store):
        if MANIFEST not in directory.store.names() and (batch := batch_facts(directory.store)):
            return {"format": JSON_FORMAT, **batch}
        manifest = directory.require_manifest(Lines().warn)
        live = directory.lease.is_held()
        status, events = directory.read_status(), directory.read_events()
    ending = status.ending if status and not live else None
    return {
        "format": JSON_FORMAT,
        "instance": manifest.instance,
        "objective": manifest.objective,
        "state": "running" if live else "stopped" if ending in UNFINISHED else "finished",
        "ending": ending,
        **{name: getattr(status, name, None) for name in ("value", "feasible", "lower_bound")},
        "seconds": round(status.seconds, 3) if status else 0.0,
        "time_limit": manifest.time_limit,
        "epochs": status.epochs if status else 0,
        "epoch_limit": manifest.epochs,
        "seed": manifest.seed,
        "updated": status and datetime.fromtimestamp(status.updated, UTC).isoformat(timespec="seconds"),
        "islands": msgspec.to_builtins(status.islands if status else []),
        "warnings": manifest.warnings,
        "nodes": status.nodes if status else 0,
        "faults": [
            {"time": each.time.isoformat(timespec="seconds"), "text": each.text}
            for each in events
            if each.kind == "fault"
        ],
        "best": [
            {"seconds": each.seconds, "value": each.value, "feasible": each.feasible}
            for each in events
            if each.value is not None
        ],
    }


def _lines(facts: dict[str, Any]) -> Iterator[str]:
    why = f" ({ENDINGS[facts['ending']]})" if facts["ending"] else ""
    advice = "; `islands resume` continues it" if facts["state"] == "stopped" else ""
    yield f"{facts['instance']}: {facts['state']}{why}{advice}"
    if facts["value"] is None:
        yield "No checkpoint yet"
        return
    rules = "every rule is kept" if facts["feasible"] else "NOT feasible"
    yield f"Best {objective_text(facts['objective'])} {facts['value']}, {rules}"
    yield bound_line(facts["value"], facts["feasible"], facts["lower_bound"])
    time_limit = f" of {describe(facts['time_limit'])}" if facts["time_limit"] else ""
    epochs = (
        f", {facts['epochs']} of {counted(facts['epoch_limit'], 'epoch')}" if facts["epoch_limit"] else ""
    )
    yield f"Spent {describe(facts['seconds'])}{time_limit}{epochs}; last checkpoint at {facts['updated']}"
    best, faults = facts["best"], facts["faults"]
    if points := best[: -1 : 1 + len(best) // MOST_POINTS] + best[-1:]:
        yield "Best over time: " + ", ".join(
            f"{each['value']} at {describe(each['seconds'])}" for each in points
        )
    yield f"{counted(facts['nodes'], 'node')}; {counted(len(faults), 'fault')} survived"
    yield from (f"  {each['time']}: {each['text']}" for each in faults[-MOST_POINTS:])
    for island in facts["islands"][:MOST_ROWS]:
        yield f"  island {island['island']}: {island['recipe']}, {counted(island['moves'], 'move')}"
    if len(facts["islands"]) > MOST_ROWS:
        yield f"  and {len(facts['islands']) - MOST_ROWS} more"
