import re

from tests.islands.formats.samples import ROOT
from tests.islands.formats.tables.typed import quietly


def test_the_manuals_examples_make_an_instance_with_no_warning(tmp_path):
    page = (ROOT / "docs" / "tables.md").read_text("utf-8")
    tables = {}
    for name, grid in re.findall(r"^## `(\w+)`\n\n(?:[^|#\n].*\n|\n)*((?:\|.*\n)+)", page, re.MULTILINE):
        rows = [line[1:-1].replace("|", ";") for line in grid.splitlines() if "---" not in line]
        if "meaning" not in rows[0]:
            tables[name] = "\n".join(rows)
    instance = quietly(tmp_path, tables)
    assert len(tables) == 8
    assert instance.jobs[1].operations[1].times == {"oven 1": 40, "oven 2": 50}
    assert instance.machines[2].down == [(720, 780), (2880, 4320)]
