"""The public text formats, told apart by their content."""

import warnings
from functools import partial
from types import ModuleType

from islands.formats.benchmarks import complex_job_shop, flexible, job_shop
from islands.formats.benchmarks.lines import LayoutError, Line, Reading, content_lines
from islands.formats.naming import name_from
from islands.model.errors import InputError, InputWarning
from islands.model.instance import Instance
from islands.model.validation import raise_faults
from islands.model.validation.faults import Faults, Place, json_path, shown
from islands.model.validation.places import owner

_WARNINGS_SHOWN = 5


def decode(text: str, source: str) -> Instance:
    lines = content_lines(text)
    reading = _read(lines, _candidates(lines, source), source)
    reading.instance.name = name_from(source)
    raise_faults(reading.instance, Faults(source, partial(_locate, reading)))
    # Copies come last, so that a refusal costs little; without them, changing one step would change others.
    for job in reading.instance.jobs if reading.steps_share_times else ():
        for operation in job.operations:
            operation.times = dict(operation.times)
    notes = list(dict.fromkeys(reading.warnings))
    if len(notes) > _WARNINGS_SHOWN:
        notes[_WARNINGS_SHOWN:] = [f"and {len(notes) - _WARNINGS_SHOWN} more of the kind"]
    for note in notes:
        warnings.warn(f"{source}: {note}", InputWarning, stacklevel=2)
    return reading.instance


def _candidates(lines: list[Line], source: str) -> list[ModuleType]:
    """The formats that the first lines allow, the likeliest first."""
    if not lines:
        raise InputError(f"{source}: the file is empty; give an instance with machines and jobs")
    header = lines[0].text.split()
    if len(header) not in (2, 3) or not header[0].isdigit():
        raise InputError(
            f"{source}: line {lines[0].number}: {shown(lines[0].text)} starts no known format; "
            "give JSON, an .xlsx workbook, the folder that holds the CSV tables, "
            "or a benchmark file that starts with `jobs machines`"
        )
    if len(header) == 3:
        return [complex_job_shop if len(lines) > 1 and lines[1].text[0].isalpha() else flexible]
    routes = [_looks_like_a_route(line, header[1]) for line in lines[1:]]
    return [job_shop, flexible] if 2 * sum(routes) > len(routes) else [flexible, job_shop]


def _looks_like_a_route(line: Line, machine_count: str) -> bool:
    words = line.text.split()
    machines = words[::2]
    visits_each_machine = str(len(machines)) == machine_count and len(set(machines)) == len(machines)
    return visits_each_machine or words[-2:] == job_shop.END_OF_ROUTE


def _read(lines: list[Line], candidates: list[ModuleType], source: str) -> Reading:
    readings: dict[ModuleType, Reading] = {}
    errors: dict[ModuleType, LayoutError] = {}
    for candidate in candidates:
        try:
            readings[candidate] = candidate.read(lines)
        except LayoutError as error:
            errors[candidate] = error
    if not readings:
        furthest = max(errors, key=lambda candidate: errors[candidate].line)
        raise InputError(f"{source}: {errors[furthest]} (read as a {furthest.NAME} file)")
    chosen = next(iter(readings))
    if len(readings) > 1:
        by_ending = {"fjs": flexible, "jsp": job_shop}.get(source.lower().rpartition(".")[2])
        if by_ending is not None:
            return readings[by_ending]
        mend = "end its name in .fjs for a flexible job shop, or .jsp for a job shop"
        readings[chosen].warnings.insert(
            0, f"the file fits two formats and is read as a {chosen.NAME}; {mend}"
        )
    return readings[chosen]


def _locate(reading: Reading, place: Place) -> str:
    words = owner(reading.instance, place)
    if words and place[0] == "jobs":
        return f"line {reading.job_lines[int(place[1])].number} ({words})"
    return words or json_path(place)
