"""A comparison of scenarios as data, a workbook or a page."""

import json
from importlib.resources import files

import jinja2

from islands.formats.json_document import FORMAT
from islands.formats.tables.cells.names import for_csv
from islands.formats.tables.layouts import csv_file
from islands.formats.tables.workbooks import xlsx_writer
from islands.formats.tables.workbooks.sheet import Cell, Grid
from islands.formats.tables.workbooks.xlsx_writer import Look
from islands.model.changes import completions
from islands.model.clock import Clock
from islands.model.comparison import Comparison
from islands.model.objective import objective_text

ENDINGS = (".json", ".csv", ".xlsx", ".html")
_KEYS = (
    "name",
    "value",
    "spread",
    "late_jobs",
    "newly_late",
    "no_longer_late",
    "late",
    "feasible",
    "difference",
    "is_real",
)
_MOST_IN_A_CELL = 100


def render_comparison(ending: str, comparison: Comparison, warnings: list[str]) -> bytes:
    if ending == ".json":
        scenarios = [{key: getattr(each, key) for key in _KEYS} for each in comparison.scenarios]
        document = {
            "format": FORMAT,
            "objective": objective_text(comparison.objective),
            "scenarios": scenarios,
        }
        return (json.dumps(document, indent=1, ensure_ascii=False) + "\n").encode()
    table, jobs = _table(comparison), _jobs(comparison)
    if ending == ".csv":
        rows = [[for_csv(cell) if isinstance(cell, str) else cell for cell in row] for row in table.rows]
        return csv_file.encode(Grid(table.header, rows))
    if ending == ".xlsx":
        notes = Grid(["notes"], [[text] for text in (comparison.method, *warnings)])
        return xlsx_writer.encode(
            {"scenarios": table, "jobs": jobs, "notes": notes}, {"notes": Look(is_prose=True)}
        )
    assets = files("islands.report.page")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    page = environment.from_string((assets / "comparison.html").read_text("utf-8")).render(
        comparison=comparison, warnings=warnings, jobs=jobs, style=(assets / "page.css").read_text("utf-8")
    )
    return page.encode("utf-8", errors="replace")


def _table(comparison: Comparison) -> Grid:
    rows: list[list[Cell]] = [
        [
            each.name,
            each.value,
            None if each is comparison.scenarios[0] else each.difference,
            each.spread,
            comparison.verdict(each),
            each.late_jobs,
            _listed(each.newly_late),
            _listed(each.no_longer_late),
        ]
        for each in comparison.scenarios
    ]
    return Grid(comparison.header, rows)


def _listed(jobs: list[str]) -> str | None:
    more = f" and {len(jobs) - _MOST_IN_A_CELL:,} more" * (len(jobs) > _MOST_IN_A_CELL)
    return ", ".join(jobs[:_MOST_IN_A_CELL]) + more or None


def _jobs(comparison: Comparison) -> Grid:
    """Each job that a scenario makes late or saves, with its lateness on the side where it has any."""
    base, rows = comparison.scenarios[0], list[list[Cell]]()
    for each in comparison.scenarios[1:]:
        for change, names, side in (
            ("newly late", each.newly_late, each),
            ("no longer late", each.no_longer_late, base),
        ):
            ends, clock = completions(side.schedule), Clock.of(side.instance)
            jobs = {job.id: job for job in side.instance.jobs}
            for job in map(jobs.__getitem__, names):
                labels = ", ".join(job.labels.values()) or None
                rows.append(
                    [each.name, job.id, change, clock.long_span(ends[job.id] - int(job.due or 0)), labels]
                )
    return Grid(["scenario", "job", "change", "is or was late by", "labels"], rows)
