from islands import formats
from tests.islands.formats.samples import DATA, small_kitchen
from tests.running import call


def test_tables_to_workbook_to_json():
    call("convert", DATA / "tables" / "as-saved", "day.xlsx")
    assert "jobs: 4, machines: 5, operations: 22" in call("convert", "day.xlsx", "day.json").stdout
    assert formats.read("day.json") == small_kitchen()


def test_refusals_have_status_2_and_write_nothing(tmp_path):
    source = tmp_path / "day.json"
    formats.write_instance(small_kitchen(), source)
    for target, words in [(source, "would overwrite"), ("day.fjs", "cannot be written as .fjs")]:
        assert words in call("convert", source, target, status=2).stderr
    assert list(tmp_path.iterdir()) == [source]
