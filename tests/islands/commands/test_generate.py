import pytest

from islands.formats import read
from tests.running import call


@pytest.fixture
def generate(tmp_path):
    (tmp_path / "shop.fjs").write_text("2 2\n2 2 1 3 2 4 1 2 5\n1 1 1 6\n")
    return lambda line, status=0: call("generate", *line.split(), status=status)


@pytest.mark.parametrize(
    ("line", "path", "jobs", "machines"),
    [
        ("kitchen --dishes 4 --days 2 --seed 7", "kitchen-4x2-seed7.json", 8, 29),
        ("kitchen --dishes 3 --machines 12 --mix -o monday.xlsx", "monday.xlsx", 3, 12),
        ("kitchen --dishes 3 --teams --cold-chain -o staffed.json", "staffed.json", 3, 29),
        ("uniform --jobs 5 --machines 3 -o tables", "tables", 5, 3),
        ("job-shop --jobs 4 --machines 3", "job-shop-4x3-seed0.json", 4, 3),
        ("adapted shop.fjs", "shop-adapted-seed0.json", 2, 2),
    ],
)
def test_writes_an_instance_that_reads_back(generate, line, path, jobs, machines):
    result = generate(f"{line} --objective tardiness")
    assert path in result.stdout
    instance = read(path)
    assert (len(instance.jobs), len(instance.machines), instance.objective) == (jobs, machines, "tardiness")


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("kitchen --dishes 0", "--dishes"),
        ("kitchen --dishes 100000 --days 1000", "lower --dishes or --days"),
        ("kitchen --tightness nan", "from 0 to 1"),
        ("kitchen -o monday.png", "end the name in .json"),
        ("uniform --jobs 1000000", "lower --jobs"),
        ("job-shop --jobs 100000 --machines 100", "lower --jobs or --machines"),
        ("adapted shop.fjs --lots 1200000 -o shop.fjs", "overwrite the input"),
        ("adapted missing.fjs", "missing.fjs"),
    ],
)
def test_bad_requests_are_refused_with_the_mend(generate, tmp_path, line, complaint):
    result = generate(line, status=2)
    assert complaint in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["shop.fjs"]
