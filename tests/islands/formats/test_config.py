import pytest

from islands.formats.config import Config, load_config
from islands.model.duration import describe, to_seconds
from islands.model.errors import InputError


def test_defaults_are_a_ring_with_one_migrant_a_second():
    migration = load_config(None).migration
    assert (migration.topology, migration.migrants, migration.interval) == ("ring", 1, 1.0)


def test_a_file_and_a_mapping_agree(tmp_path):
    text = '[migration]\r\ntopology = "torus"\r\ninterval = "2m"\r\n[recipes.mine]\r\nengine = "ils"\r\n'
    (tmp_path / "c.toml").write_text(text, encoding="utf-8-sig")
    config = load_config(tmp_path / "c.toml")
    tables = {"migration": {"topology": "torus", "interval": 120}, "recipes": {"mine": {"engine": "ils"}}}
    assert config == load_config(tables) != Config()
    assert config.migration.interval == 120


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[migraton]", "did you mean migration?"),
        ('topology = "ring"', "below a line such as [migration]"),
        ("migration = 3", "must be a table"),
        ("[migration]\ntopolgy = 1", "did you mean topology?"),
        ('[migration]\ntopology = "star"', "choose from ring, torus"),
        ("[migration]\ntopology = [1]", "not a known choice"),
        ("[migration]\nmigrants = 0", "a whole number from 1 to 100"),
        ("[migration]\nmigrants = true", "a whole number"),
        ("[migration]\ninterval = nan", "not a time above zero"),
        ("[checkpoints]\ninterval = 0.001", "seconds from 0.1 up"),
        ("[slicing]\nmode = off", "line 2"),
    ],
)
def test_a_fault_names_the_file_and_the_mend(tmp_path, text, words):
    (tmp_path / "c.toml").write_text(text)
    with pytest.raises(InputError) as refusal:
        load_config(tmp_path / "c.toml")
    assert "c.toml" in str(refusal.value)
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "seconds"), [("90", 90), ("1.5s", 1.5), ("10m", 600), ("2D", 172800), (3, 3)]
)
def test_durations(text, seconds):
    assert to_seconds(text) == seconds


@pytest.mark.parametrize("text", ["", "0", "-1", "nan", "inf", "1e3", "5 weeks", "1,5", True, float("inf")])
def test_bad_durations(text):
    with pytest.raises(InputError):
        to_seconds(text)


def test_durations_for_people():
    assert [describe(s) for s in (30, 125, 7260, 180000)] == ["30.0 s", "2 min 5 s", "2 h 1 min", "2 d 2 h"]


def test_a_configuration_may_state_its_format_and_a_newer_one_is_refused():
    assert load_config({"format": 1}) == load_config(None)
    with pytest.raises(InputError, match=r"format 2, newer.*upgrade"):
        load_config({"format": 2, "unheard_of": 1})
    with pytest.raises(InputError, match="write format = 1"):
        load_config({"format": "one"})
