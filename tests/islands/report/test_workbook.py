"""The plan's workbook, as another library reads it."""

import io
from dataclasses import replace
from datetime import datetime, timedelta

import openpyxl

from islands.report import render


def sheets(*plan, **more):
    workbook = openpyxl.load_workbook(io.BytesIO(render(".xlsx", *plan, **more)))
    tables = {sheet.title: [[*map(plain, row)] for row in sheet.values] for sheet in workbook}
    return {
        title: [dict(zip(head, row, strict=True)) for row in rows] for title, (head, *rows) in tables.items()
    }


def plain(cell):
    if isinstance(cell, timedelta):
        return cell / timedelta(minutes=1)
    return f"{cell:%H:%M}" if isinstance(cell, datetime) else cell


def columns(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def test_setups_stand_beside_the_work_that_needs_them(small_plan):
    book = sheets(*small_plan())
    assert [(row["job"], row["step"], row["setup"]) for row in book["plan"] if row["setup"]] == [
        ("crème pie", 1, 12)
    ]
    assert columns(book["work by machine"][:3], "machine", "setup first", "start", "lot", "goes to") == [
        ("bench", None, "06:00", "1 of 2", "oven"),
        ("bench", None, "06:10", "2 of 2", "oven"),
        ("bench", 12, "06:50", "1 of 1", "oven"),
    ]
    assert list(book) == ["plan", "jobs", "machines", "work by machine", "summary"]


def test_each_person_has_a_list_of_what_is_still_to_do(replanned):
    book = sheets(*replanned[:2])
    assert columns(book["work by person"], "person", "start", "free at", "job", "runs until", "note") == [
        ("cooks 1", "08:30", "09:00", "tart", None, "under way"),
        ("cooks 2", "08:30", "08:35", "cod", "09:30", "under way"),
        ("cooks 2", "09:30", "09:35", "tart", "10:30", None),
    ]
    assert book["work by machine"][-1]["note"] == "pinned; pauses 09:00 to 09:30"


def test_people_at_work_are_counted_against_people_on_shift(replanned):
    book = sheets(*replanned[:2])
    assert columns(book["teams"], "team", "most at once", "at work") == [("cooks", 2, 70), ("ann", 0, 0)]
    cooks = {row["from"]: (row["on shift"], row["most at work"]) for row in book["staffing"][:24]}
    assert [cooks[time] for time in ("08:00", "08:30", "08:35", "09:00")] == [(2, 1), (2, 2), (2, 1), (2, 0)]


def test_waits_near_their_limit_are_listed_with_the_broken_ones_first(replanned):
    instance, plan, _ = replanned
    title = "waits near their limit"
    assert columns(sheets(instance, plan)[title], "job", "wait", "limit", "to spare") == [("cod", 9, 10, 1)]
    plan.operations[-1] = replace(plan.operations[-1], start=655, end=715)
    assert columns(sheets(instance, plan)[title], "job", "over by") == [("tart", 15), ("cod", None)]


def test_changes_are_listed_for_whoever_gains_or_loses_the_work(replanned):
    instance, plan, old = replanned
    book = sheets(instance, plan, previous=old)
    assert columns(book["changes by machine"], "machine", "change", "start", "old start") == [
        ("oven", "moved from spare; was with ann; 30 min later", "09:30", "09:00"),
        ("spare", "moved to oven", "09:30", "09:00"),
        ("cell", "30 min later", "10:30", "10:00"),
    ]
    assert columns(book["changes by team"], "team", "change") == [
        ("cooks", "was on spare; taken over from ann; 30 min later"),
        ("ann", "moved to cooks"),
    ]
    assert columns(book["jobs late or later"], "job", "later by", "late by") == [("tart", 30, None)]
    assert columns(book["down times"], "machine or team", "from", "to") == [("spare", "08:40", "11:00")]


def test_names_and_warnings_never_become_formulas(small_plan):
    content = render(".xlsx", *small_plan(cod="=1+1", bench="=A1"), warnings=["=SUM(A:A) is not read"])
    workbook = openpyxl.load_workbook(io.BytesIO(content))
    assert workbook["warnings"]["A2"].value == "=SUM(A:A) is not read"
    assert all(cell.data_type != "f" for sheet in workbook for row in sheet.iter_rows() for cell in row)
