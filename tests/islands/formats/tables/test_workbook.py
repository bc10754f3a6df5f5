import csv
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from islands import formats
from tests.islands.formats.samples import (
    DATA,
    ROOT,
    needs_libreoffice,
    refusal,
    saved_by_libreoffice,
    small_kitchen,
)

SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture
def book():
    """The sample tables typed into a workbook, with a title, real time cells and a sheet of notes."""
    book = openpyxl.Workbook()
    book.active.title, book.active["A1"] = "Notes", "#REF!"
    for path in sorted((DATA / "tables" / "clean").iterdir()):
        sheet = book.create_sheet(f" {path.stem.title()}")
        for row in [["Thursday"], [], *csv.reader(path.read_text("utf-8").splitlines())]:
            sheet.append([typed(text) for text in row])
    return book


def typed(text):
    for parse in (float, lambda text: datetime.strptime(text, "%H:%M").time(), datetime.fromisoformat):
        try:
            return parse(text)
        except ValueError:
            pass
    return text or None


def saved(book, folder):
    book.save(folder / "day.xlsx")
    return folder / "day.xlsx"


def with_part_changed(folder, old, new):
    formats.write_instance(small_kitchen(), folder / "sound.xlsx")
    with zipfile.ZipFile(folder / "sound.xlsx") as sound:
        parts = {name: sound.read(name) for name in sound.namelist()}
    assert old in parts[SHEET]
    parts[SHEET] = parts[SHEET].replace(old, new, 1)
    with zipfile.ZipFile(folder / "changed.xlsx", "w", zipfile.ZIP_DEFLATED) as changed:
        for name, data in parts.items():
            changed.writestr(name, data)
    return folder / "changed.xlsx"


@pytest.mark.parametrize("storage", ["1900", "1904", "iso"])
def test_time_and_date_cells(book, tmp_path, storage):
    book.iso_dates = storage == "iso"
    if storage == "1904":
        book.epoch = CALENDAR_MAC_1904
    book[" Settings"]["B6"] = date(2027, 1, 14)
    book[" Operations"]["E7"] = timedelta(hours=1)
    assert formats.read(saved(book, tmp_path)) == small_kitchen()


def test_binary_noise_is_not_a_longer_time(book, tmp_path):
    book[" Operations"]["E4"] = 0.07000000000000002
    assert formats.read(saved(book, tmp_path)) == small_kitchen()


def test_a_number_shown_as_007_is_that_id(book, tmp_path):
    book[" Machines"].append([7])
    book[" Machines"]["A9"].number_format = "000"
    book[" Machines"].append([8.0])
    assert [machine.id for machine in formats.read(saved(book, tmp_path)).machines[-2:]] == ["007", "8"]


def test_a_merged_cell_counts_for_all_its_rows(book, tmp_path):
    book[" Operations"].merge_cells("A4:A7")
    book[" Jobs"].merge_cells("E4:E5")
    assert formats.read(saved(book, tmp_path)) == small_kitchen()


def test_cells_with_no_usable_value_are_named(book, tmp_path):
    jobs = book[" Jobs"]
    jobs["C4"], jobs["G4"], jobs["F5"], jobs["B6"], jobs["G6"] = (
        "=5*100",
        "#DIV/0!",
        date(2027, 1, 14),
        time(1),
        True,
    )
    jobs["J4"], jobs["F5"].number_format = "#N/A", "dd/mm/yyyy"
    lines = sorted(
        line.partition('sheet " Jobs", ')[2]
        for line in refusal(formats.read, saved(book, tmp_path)).splitlines()
    )
    expected = [
        'row 4, column quantity, cell C4 (job "purée"): the formula has no result yet',
        'row 4, column weight, cell G4 (job "purée"): the cell shows the error "#DIV/0!"',
        'row 6, column family, cell B6 (job "gratin"): the spreadsheet has turned this name into a date',
        'row 6, column weight, cell G6 (job "gratin"): true is not a number',
    ]
    assert [line[: len(start)] for line, start in zip(lines, expected, strict=True)] == expected


def test_one_sheet_settles_the_dates_of_another(book, tmp_path):
    book[" Settings"]["B6"], book[" Jobs"]["F4"] = "12/01/2027", "14/01/2027 13:00"
    assert formats.read(saved(book, tmp_path)).origin == datetime(2027, 1, 12)


@needs_libreoffice
def test_workbooks_read_the_same_after_libreoffice_saves_them(book, tmp_path):
    book[" Jobs"]["C4"], book[" Jobs"]["A5"], book[" Jobs"]["F5"] = "=5*100", '="c"&"od"', "=E5+TIME(5,0,0)"
    book[" Jobs"]["F5"].number_format = "h:mm AM/PM"
    book[" Jobs"]["D5"] = '=IF(1>2,1,"")'
    book[" Operations"]["E4"] = "=0.01*7"
    example = ROOT / "examples" / "kitchen.xlsx"
    formulas, resaved = saved_by_libreoffice([saved(book, tmp_path), example], tmp_path / "out")
    assert formats.read(formulas) == small_kitchen()
    assert formats.read(resaved) == formats.read(example)


def test_a_workbook_once_saved_by_libreoffice():
    assert formats.read(DATA / "tables" / "libreoffice.xlsx") == small_kitchen()


def test_cells_without_addresses_follow_the_one_before(tmp_path):
    assert formats.read(with_part_changed(tmp_path, b'<c r="B2"', b"<c")) == small_kitchen()


@pytest.mark.filterwarnings("ignore:.*no heading")
def test_a_huge_declared_size_and_a_far_cell_cost_nothing(tmp_path):
    far = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData><dimension ref="A1:XFD1048576"/>'
    assert formats.read(with_part_changed(tmp_path, b"</sheetData>", far)) == small_kitchen()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b"<sheetData>", b"<sheetData>" + b" " * 20_000_000, "the workbook unpacks to"),
        (b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "aaaa">]><worksheet', "document type"),
        (b"<sheetData>", b"<sheetData>" + b"<a>" * 1000, "nested beyond the limit"),
        (b'<row r="2"', b'<row r="99999999999"', "beyond the limits of a sheet"),
        (b"</worksheet>", b"", "it is damaged"),
    ],
    ids=["packed", "entities", "nesting", "row", "cut"],
)
def test_outsized_and_damaged_workbooks_are_refused(tmp_path, old, new, words):
    assert words in refusal(formats.read, with_part_changed(tmp_path, old, new))
