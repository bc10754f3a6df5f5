import pytest

from tests.islands.formats.damage import READERS, try_case


@pytest.mark.parametrize("reader", READERS)
def test_damaged_input_gives_a_result_or_an_input_error(reader, tmp_path):
    cases = 15 if reader in ("ods", "xls") else 120  # Each of these starts a process.
    outcomes = {try_case(reader, seed, tmp_path) for seed in range(cases)}
    assert outcomes == {True, False}
