import warnings

import pytest

from islands import formats
from islands.formats.text import decode_text, read_text
from islands.model import limits
from islands.model.errors import InputWarning
from tests.islands.formats.samples import DATA, refusal


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    text = "crème brûlée\nbœuf – 5 €\n"
    (tmp_path / "file").write_bytes(text.replace("\n", line_end).encode(encoding))
    with warnings.catch_warnings(action="error"):
        assert read_text(tmp_path / "file") == text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("żurek;gołąbki;śledź", "cp1250"),
        ("svíčková;řízek;vepřové;těsto", "cp1250"),
        ("kadayıf;şiş köfte;yoğurt", "cp1254"),
        ("борщ;котлеты по-киевски;пельмени;овощной салат;духовка", "cp1251"),
        ("μουσακάς;χωριάτικη σαλάτα;φούρνος;σπανακόπιτα", "cp1253"),
        ("crème brûlée;purée", "cp850"),
    ],
)
def test_another_code_page_is_recognised_and_named(text, encoding):
    with pytest.warns(InputWarning, match=f"read as {encoding}"):
        assert decode_text(text.encode(encoding), "menu.csv") == text


def test_a_code_page_that_could_be_another_is_warned_of():
    with pytest.warns(InputWarning, match='read as cp1252, which gives "crème"'):
        decode_text("crème".encode("cp1252"), "menu.csv")


def test_a_mixture_of_encodings_is_refused():
    data = "crème brûlée\n".encode() + "purée\n".encode("cp1252")
    assert "menu.csv: line 2: the text is damaged" in refusal(decode_text, data, "menu.csv")


@pytest.mark.parametrize(
    "name", ["benchmarks/job-shop.txt", "benchmarks/complex.txt", "tables/same-instance.json"]
)
def test_every_text_format_takes_the_same_encodings(tmp_path, name):
    copy = tmp_path / (DATA / name).name
    copy.write_bytes((DATA / name).read_text().replace("\n", "\r").encode("utf-16"))
    assert formats.read(copy) == formats.read(DATA / name)


def test_files_that_cannot_be_read(tmp_path):
    assert "there is no such file" in refusal(read_text, tmp_path / "absent")
    assert "cannot be read" in refusal(read_text, tmp_path)
    (tmp_path / "old.xls").write_bytes(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")
    assert "save it as .xlsx" in refusal(formats.read, tmp_path / "old.xls")


def test_a_file_above_the_limit_is_refused(tmp_path):
    with open(tmp_path / "sparse.json", "wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    assert "larger than the limit" in refusal(formats.read, tmp_path / "sparse.json")
