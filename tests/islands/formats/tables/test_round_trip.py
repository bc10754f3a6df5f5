import shutil
from datetime import datetime
from decimal import Decimal

import openpyxl
import pytest

from islands import formats
from islands.model.instance import Instance, Job, Machine, Operation, SetupTable, Team
from islands.model.objective import parse_objective
from tests.islands.formats.samples import (
    AWKWARD_TEXTS,
    DATA,
    ROOT,
    needs_libreoffice,
    saved_by_libreoffice,
    small_kitchen,
)
from tests.random_instances import random_instance, random_instance_with_rules

pytestmark = pytest.mark.filterwarnings("error::islands.model.errors.InputWarning")
both_forms = pytest.mark.parametrize("name", ["out.xlsx", "out"])
SAMPLES = [
    *sorted(DATA.glob("kitchen/*.json")),
    *sorted(DATA.glob("benchmarks/*")),
    ROOT / "examples/kitchen-day.json",
]


def read_back(instance, path):
    formats.write_instance(instance, path)
    return formats.read(path)


def awkward_instance(texts):
    step = Operation(dict.fromkeys(texts, 1.125), name="")
    return Instance(
        [Machine(text, setups=text) for text in texts],
        [Job(text, [step, Operation({text: 1}, name=text)], family=text) for text in texts],
        setups={
            text: SetupTable(pairs=[(text, "*", 1), ("PADDED", text, 2), (f"'{text}?", "", 3)])
            for text in texts
        },
        name="=name",
    )


@both_forms
@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_samples(path, name, tmp_path):
    assert read_back(formats.read(path), tmp_path / name) == formats.read(path)


@both_forms
@pytest.mark.parametrize("seed", range(12))
def test_random_instances(seed, name, tmp_path):
    instance = random_instance(seed, objective="tardiness", tight=seed % 2 == 0)
    instance.time_unit = ["min", "s", "h"][seed % 3]
    instance.origin = [None, datetime(2027, 3, 4), datetime(2027, 3, 4, 5, 6, 7), datetime(1800, 1, 1)][
        seed % 4
    ]
    assert read_back(instance, tmp_path / name) == instance


@both_forms
@pytest.mark.parametrize("seed", range(12))
def test_teams_waits_and_fixed_work(seed, name, tmp_path):
    instance = random_instance_with_rules(seed)
    instance.objective = parse_objective(instance.objective)
    instance.origin = [None, datetime(2027, 3, 4), datetime(2027, 3, 4, 5, 6)][seed % 3]
    assert read_back(instance, tmp_path / name) == instance


@both_forms
def test_lists_of_awkward_ids(name, tmp_path):
    ids = ["a, b", "a", "b", "*", "none", "Total", "x + y", "1", '["a"]', "=c"]
    teams = [Team(f"{text} ", down=[(1, 2)]) for text in ids]
    steps = [Operation({text: {team.id: 2 for team in teams} for text in ids})]
    jobs = [Job(text, steps) for text in ids] + [Job("last", [Operation({"a": 1}, after=ids)])]
    instance = Instance(
        [Machine(text, teams=[team.id for team in teams], down=[(3, 4)]) for text in ids], jobs, teams=teams
    )
    assert read_back(instance, tmp_path / name) == instance


@both_forms
def test_awkward_numbers(name, tmp_path):
    times = [1.125, 100.001, 1e-7, 0.30000000000000004, Decimal("1.00000000000000000001"), 10**9, 0]
    jobs = [
        Job(f"j{index}", [Operation({"m": time})], release=time, due=time) for index, time in enumerate(times)
    ]
    machines = [Machine("m"), Machine("all day", windows=[(0, 1440), (1440, 2880)])]
    instance = Instance(machines, jobs, origin=datetime(2027, 3, 4))
    assert read_back(instance, tmp_path / name) == instance


@both_forms
def test_awkward_text(name, tmp_path):
    assert read_back(awkward_instance(AWKWARD_TEXTS), tmp_path / name) == awkward_instance(AWKWARD_TEXTS)


@needs_libreoffice
def test_text_is_no_formula_in_a_spreadsheet(tmp_path):
    instance = awkward_instance(["=SUM(A1)", "+1+1", "-1+1", "@A1", "a;=1+1", "\t=1+1", "007", "#N/A"])
    formats.write_instance(instance, tmp_path / "book.xlsx")
    formats.write_instance(instance, tmp_path / "tables")
    paths = saved_by_libreoffice([tmp_path / "book.xlsx", tmp_path / "tables" / "jobs.csv"], tmp_path / "out")
    cells = [
        cell for path in paths for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row
    ]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {"=SUM(A1)", "'=SUM(A1)"} <= {cell.value for cell in cells}
    assert formats.read(paths[0]) == instance


def test_writing_over_a_folder_leaves_no_stale_table(tmp_path):
    folder = shutil.copytree(DATA / "tables" / "as-saved", tmp_path / "day")
    plain = formats.read(DATA / "benchmarks" / "job-shop.txt")
    assert read_back(plain, folder) == plain
    assert read_back(small_kitchen(), folder) == small_kitchen()
