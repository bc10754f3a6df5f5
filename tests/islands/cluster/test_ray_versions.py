import re
import tomllib

from packaging.requirements import Requirement

from tests.running import ROOT


def test_only_one_module_uses_rays_private_interface():
    sources = (ROOT / "islands").rglob("*.py")
    assert [path.name for path in sources if re.search(r"\bray\._[a-z]", path.read_text())] == ["private.py"]


def test_every_version_that_the_manual_calls_tested_may_be_installed():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    needs = map(Requirement, [*project["dependencies"], *project["optional-dependencies"]["cluster"]])
    (allowed,) = {need.specifier for need in needs if need.name == "ray"}
    (tested,) = re.findall(
        r"supports Ray ([\d.]+\d) to ([\d.]+\d)", (ROOT / "docs" / "cluster.md").read_text()
    )
    assert len(set(allowed.filter(tested))) == 2
