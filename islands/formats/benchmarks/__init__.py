"""The public text formats, told apart by their content."""

import warnings
from functools import partial
from types import ModuleType

from islands.formats.benchmarks import (
    complex_job_shop,
    flexible,
    job_shop,
    taillard_flow_shop,
    taillard_job_shop,
)
from islands.formats.benchmarks.framing import Framed, first_instance
from islands.formats.benchmarks.lines import LayoutError, Line, Reading, content_lines, label
from islands.formats.naming import name_from
from islands.model.errors import InputError, InputWarning
from islands.model.instance import Instance
from islands.model.validation import raise_faults
from islands.model.validation.faults import Faults, Place, json_path, shown
from islands.model.validation.places import owner

_WARNINGS_SHOWN = 5
_CHARACTERS_LOOKED_AT = 100_000
_BY_ENDING = {"fjs": flexible, "jsp": job_shop, "fsp": taillard_flow_shop}
_NAME_IT = "end its name in .fjs for a flexible job shop, .jsp for a job shop, or .fsp for a flow shop"


def recognises(text: str) -> bool:
    """Whether the text starts as one of these formats does, and so is no table."""
    return first_instance(content_lines(text[:_CHARACTERS_LOOKED_AT])) is not None


def decode(text: str, source: str) -> Instance:
    framed = _framed(content_lines(text), source)
    reading = _read(framed.lines, source)
    reading.instance.name = name_from(source)
    raise_faults(reading.instance, Faults(source, partial(_locate, reading)))
    # Copies come last, so that a refusal costs little; without them, changing one step would change others.
    for job in reading.instance.jobs if reading.steps_share_times else ():
        for operation in job.operations:
            operation.times = dict(operation.times)
    notes = list(dict.fromkeys(reading.warnings))
    if len(notes) > _WARNINGS_SHOWN:
        notes[_WARNINGS_SHOWN:] = [f"and {len(notes) - _WARNINGS_SHOWN} more of the kind"]
    for note in framed.warnings + notes:
        warnings.warn(f"{source}: {note}", InputWarning, stacklevel=2)
    return reading.instance


def _framed(lines: list[Line], source: str) -> Framed:
    if not lines:
        raise InputError(f"{source}: the file is empty; give an instance with machines and jobs")
    framed = first_instance(lines)
    if framed is None:
        raise InputError(
            f"{source}: line {lines[0].number}: {shown(lines[0].text)} starts no known format; "
            "give JSON, a workbook, the folder that holds the CSV tables, "
            "or a benchmark file that starts with `jobs machines`"
        )
    return framed


def _candidates(lines: list[Line]) -> list[ModuleType]:
    """The formats that the first lines allow, the likeliest first."""
    header = lines[0].text.split()
    if len(lines) > 1 and label(lines[1]):
        # A square job shop that has lost its block of machines must not pass for a flow shop.
        flows = "processing" in lines[1].text.lower() or len(header) == 5
        has_machines = any(label(line) == "machines" for line in lines)
        return [taillard_flow_shop if flows and not has_machines else taillard_job_shop]
    if len(header) == 3:
        return [complex_job_shop if len(lines) > 1 and lines[1].text[0].isalpha() else flexible]
    if len(header) > 3:
        return [taillard_job_shop if len(header) == 6 else taillard_flow_shop]
    usual = [job_shop, flexible] if _look_like_routes(lines) else [flexible, job_shop]
    # Bare blocks of numbers are considered only if their shape is right, or any fault would be theirs.
    widths = [str(len(line.text.split())) for line in lines[1:3]]
    blocks = str((len(lines) - 1) // 2) == header[0] and header[1] in widths
    return usual + [taillard_job_shop] * blocks + [taillard_flow_shop] * (header[0] in widths)


def _look_like_routes(lines: list[Line]) -> bool:
    """Whether most lines are `machine time` pairs that visit each machine, or close as a route does."""
    machine_count, routes = lines[0].text.split()[1], 0
    for line in lines[1:]:
        words = line.text.split()
        machines = set(words[::2])
        visits_each = str(len(words) // 2) == machine_count == str(len(machines)) and machines.issuperset(
            map(str, range(1, len(machines)))
        )
        routes += visits_each or words[-2:] == job_shop.END_OF_ROUTE
    return 2 * routes > len(lines) - 1


def _read(lines: list[Line], source: str) -> Reading:
    readings: dict[ModuleType, Reading] = {}
    errors: dict[ModuleType, LayoutError] = {}
    for candidate in _candidates(lines):
        try:
            readings[candidate] = candidate.read(lines)
        except LayoutError as error:
            errors[candidate] = error
    if not readings:
        furthest = max(errors, key=lambda candidate: errors[candidate].line)
        raise InputError(f"{source}: {errors[furthest]} (read as a {furthest.NAME} file)")
    by_ending = _BY_ENDING.get(source.lower().rpartition(".")[2])
    if by_ending in readings:
        return readings[by_ending]
    chosen, reading = next(iter(readings.items()))
    if len(readings) > 1:
        reading.warnings.insert(0, f"the file fits two formats and is read as a {chosen.NAME}; {_NAME_IT}")
    elif chosen is taillard_flow_shop and job_shop in errors and (by_ending or _look_like_routes(lines)):
        # Any block of numbers is a flow shop, even a job shop that has lost half of its lines.
        doubt = f"the file is read as a {chosen.NAME}, but may be a damaged job shop ({errors[job_shop]})"
        reading.warnings.insert(0, f"{doubt}; if it is a flow shop, end its name in .fsp")
    return reading


def _locate(reading: Reading, place: Place) -> str:
    words = owner(reading.instance, place)
    part = 3 if reading.lines_are_steps else 1
    if words and place[0] == "jobs" and len(place) > part:
        return f"line {reading.lines[int(place[part])].number} ({words})"
    return words or json_path(place)
