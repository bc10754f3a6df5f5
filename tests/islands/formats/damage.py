"""Seeded damage to sound files of every format, for the property tests and for scripts/fuzz_readers.py."""

import io
import random
import re
import warnings
import zipfile
from functools import cache
from pathlib import Path

from islands import formats
from islands.engines.recipes.catalogue import check_recipes
from islands.formats import json_instance, json_schedule, tables
from islands.formats.config import load_config
from islands.formats.tables.plan import schedule_writer
from islands.model.errors import InputError, InputWarning
from islands.model.result import IslandStatistics, Statistics
from islands.report import render
from tests.islands.formats.samples import DATA, small_kitchen, small_plan
from tests.islands.formats.tables.typed import ELABORATE, FLAT
from tests.random_instances import RULES, random_instance_with_rules

READERS = [
    "instance-json",
    "flexible",
    "flexible-setups",
    "job-shop",
    "complex",
    "csv-folder",
    "typed-tables",
    "flat-table",
    "workbook",
    "ods",
    "xls",
    "schedule-json",
    "schedule-csv",
    "schedule-workbook",
    "configuration",
]

_WORD = re.compile(rb'"[^"\n]*"|[^\s,;:"<>=\[\]{}]+')
_VALUE = re.compile(rb'(?<=>)[^<>]+(?=<)|(?<==")[^"]*(?=")')
_FIELD = re.compile(rb"(?:(?<=[,;\n])|^)[^,;\r\n]*")
_NUMBERS = (
    "0 1 2 3 7 -1 0.5 -0.0 1.5 1e3 1e999999 1e-999999 1e99999999999999999999 NaN Infinity inf 2147483648"
)
_EXTREMES = "1000000000 999999999 1000000001 4611686018427387904 0.1234567890123456789 46401.25 2958465 1e308"
_JSON = (
    r'null true false [] {} [[]] [1,2] "" "\ud800" "\u0000" "batch" "shared" "h" "s" "windows" "id" "cell"'
)
_CELLS = (
    "24:00 0:00 6h 9999999:59 1,200 1.200 03/04/2027 31/02/2027 0001-01-01 * same ' =A1 days h s b e d n ²"
)
_PHRASES = ["", " ", "9" * 5000, "x" * 600, "[" * 3000, "9999-12-31 23:59", "6:30 PM", "1.5 h", "٣", "\x00"]
_TYPED = "none - closed Total Sun-Mon 22-6 0/h 1e999/h 9999-12-31 2027-03-01..2029-01-01 door saw Ann x #"
_SURPRISES = [
    word.encode() for word in f"{_NUMBERS} {_EXTREMES} {_JSON} {_CELLS} {_TYPED}".split() + _PHRASES
]


@cache
def _samples(reader):
    """Alternative sound inputs, each a mapping from file names to contents."""
    instance, plan = small_kitchen(), small_plan()
    if reader == "csv-folder":
        folders = [DATA / "tables" / "clean", DATA / "tables" / "as-saved"]
        return [{path.name: path.read_bytes() for path in sorted(folder.iterdir())} for folder in folders]
    if reader == "typed-tables":
        return [{f"{name}.csv": text.encode() for name, text in tables.items()} for tables in ELABORATE]
    if reader == "flat-table":
        return [{"input": FLAT.encode()}]
    if reader in ("ods", "xls"):
        return [{"input": (DATA / "tables" / f"joinery.{reader}").read_bytes()}]
    if reader == "configuration":
        return [{"input": (DATA / "configuration.toml").read_bytes()}]
    if reader == "instance-json":
        instances = [instance, random_instance_with_rules(3, RULES)]
        return [{"input": json_instance.encode(each)} for each in instances]
    statistics = Statistics(islands=[IslandStatistics(island=0, recipe="ils")])
    encoders = {
        "workbook": lambda: tables.encode_workbook(instance, "sample"),
        "schedule-json": lambda: json_schedule.encode(plan, statistics),
        "schedule-csv": lambda: schedule_writer.encode_csv(instance, plan),
        "schedule-workbook": lambda: render(".xlsx", instance, plan),
    }
    data = encoders[reader]() if reader in encoders else (DATA / "benchmarks" / f"{reader}.txt").read_bytes()
    saved_by_libreoffice = [{"input": (DATA / "tables" / "libreoffice.xlsx").read_bytes()}]
    return [{"input": data}, *(saved_by_libreoffice if reader == "workbook" else [])]


def _damage_bytes(data, rng):
    at, length = rng.randrange(len(data) + 1), rng.choice([1, 1, 2, 8, 60])
    middle = rng.choice([b"", rng.randbytes(length), data[at : at + length] * 2])
    return data[:at] if rng.random() < 0.1 else data[:at] + middle + data[at + length :]


def _damage_lines(data, rng):
    lines = data.split(b"\n")
    line = lines[rng.randrange(len(lines))] if rng.random() < 0.5 else lines.pop(rng.randrange(len(lines)))
    if rng.random() < 0.6:
        lines.insert(rng.randrange(len(lines) + 1), line)
    return b"\n".join(lines)


def _damage_word(data, rng):
    pattern = _VALUE if data.startswith(b"<") else rng.choice([_WORD, _WORD, _FIELD])
    words = list(pattern.finditer(data))
    if not words:
        return data
    word = rng.choice(words)
    other = rng.choice(_SURPRISES) if rng.random() < 0.6 else rng.choice(words)[0]
    return data[: word.start()] + other + data[word.end() :]


def _damage_encoding(data, rng):
    return data.decode(errors="replace").encode(
        rng.choice(["utf-16", "utf-16-be", "cp1250", "cp850"]), "replace"
    )


def _damage_package(data, rng):
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        parts = {name: package.read(name) for name in package.namelist()}
    for _ in range(rng.choice([1, 1, 2, 3])):
        name = rng.choices(
            list(parts), [8 if re.search("sheet|shared|content", name) else 1 for name in parts]
        )[0]
        parts[name] = rng.choices([_damage_word, _damage_bytes], [9, 1])[0](parts[name], rng)
    if rng.random() < 0.03:
        del parts[rng.choice(list(parts))]
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as package:
        for name, part in parts.items():
            package.writestr(name, part)
    return packed.getvalue()


def _damage(data, rng):
    if data.startswith(b"PK"):
        return (_damage_package if rng.random() < 0.85 else _damage_bytes)(data, rng)
    if data.startswith(b"\xd0\xcf"):  # An .xls file of another length is refused at once.
        changed = bytearray(data)
        for _ in range(rng.choice([1, 2, 8])):
            changed[rng.randrange(len(data))] = rng.choice([0, 1, 255, rng.randrange(256)])
        return bytes(changed)
    for _ in range(rng.choice([1, 1, 1, 2, 4])):
        kinds = [_damage_word, _damage_lines, _damage_bytes, _damage_encoding]
        data = rng.choices(kinds, [12, 3, 4, 1])[0](data, rng)
    return data


def _read(reader, path):
    if reader == "configuration":
        return check_recipes(None, load_config(path).recipes, str(path))
    return formats.read_schedule(path, small_kitchen()) if "schedule" in reader else formats.read(path)


def try_case(reader: str, seed: int, scratch: Path) -> bool:
    """Read one damaged input. True if it gave a result, False if an InputError; anything else is raised."""
    rng = random.Random(f"{reader} {seed}")
    sample = rng.randrange(len(_samples(reader)))
    files = dict(_samples(reader)[sample])
    for name in rng.choices(list(files), k=rng.choice([1, 2]) if len(files) > 1 else 1):
        files[name] = _damage(files[name], rng)
    folder = scratch / f"{reader}-{sample}"
    folder.mkdir(exist_ok=True)
    for name, data in files.items():
        (folder / name).write_bytes(data)
    path = folder if reader in ("csv-folder", "typed-tables") else folder / "input"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        try:
            result = _read(reader, path)
        except InputError as error:
            assert str(error).startswith(str(path)), f"the message does not name the file: {error}"
            str(error).encode()
            return False
        if reader == "configuration":
            return True
        # Whatever was accepted can be written, and reads back the same.
        codec = json_schedule if "schedule" in reader else json_instance
        assert codec.decode(codec.encode(result), "again") == result
        if reader == "schedule-json":
            formats.read_statistics(path)
    return True
