"""A small joinery as its planner types it, to be varied table by table. 1 March 2027 is a Monday."""

import warnings

import openpyxl

from islands import formats
from islands.model.errors import InputWarning
from islands.model.shop.calendar import usable_windows

JOINERY = {
    "settings": "key;value\norigin;2027-03-01",
    "machines": "machine;kind;capacity;opens;closes\nsaw;unit;;7:00;15:00\nkiln;batch;40;7:00;15:00",
    "jobs": "job;quantity;due\ndoor;20;12:00\nshelf;10;14:00\nstool;30;15:00",
    "operations": "job;step;machine;time\ndoor;1;saw;2\ndoor;2;kiln;45\nshelf;1;saw;1\nstool;1;saw;3",
}
DAY = 1440

ELABORATE = [
    {
        "Einstellungen": "origin;2027-03-01\nnow;7:30\nobjective;tardiness + 2*setup_time\n"
        "heading Prio;weight",
        "Resources": "Name;Type;Capacity;Hours;Lunch;Teams;attended;pauses;Changeover\n"
        "saw;unit;;Mon-Fri 7-15;11:00-11:30;Ann, Bob;;yes;\nkiln;batch;40;6:00-22:00;;Bob;5;;10",
        "Staff": "Name;Size;Days;From;To\nAnn;1;Mon-Wed;7:00;15:00\n;;Thu;9:00;12:00\n"
        "Bob;2;weekdays;6:00;18:00",
        "Orders": "Order;Article;Qty;Lot size;Date;release;due;Prio;after\n"
        "1;door;20;10;2027-03-01;7:00;12:00;2;\n"
        "2;shelf;10;5;2027-03-02;7:00;14:00;1;door\nTotal;;30;;;;;;",
        "Recipes": "Article;Step;Machine;Time;Setup time (s);min_wait;max_wait\ndoor;10;saw;30/h;60;;\n"
        ";20;kiln;0:45;;5;2 h\nshelf;10;saw;1 min/piece;;;",
        "Changeovers": "saw;door;shelf\ndoor;-;9\nshelf;4;-",
        "Holidays": "Date;Name\n2027-03-03;stocktaking",
        "down": "machine;from;to\nkiln;2027-03-01 12:00;13:00\nAnn;2027-03-04;2027-03-05",
        "fixed": "job;lot;step;machine;team;start;end\n1;1;10;saw;Ann;7:00;7:25",
    },
    JOINERY
    | {
        "settings": "key;value\ntime_unit;s",
        "Shifts": "machine;days;opens;closes\nsaw;Mon-Sat;7:00;15:00\n;2027-03-07;8:00;12:00\n"
        "kiln;;0:00;24:00",
        "setups": "machine;from;to;time\n*;*;*;3\nsaw;door;shelf;9",
    },
]
FLAT = (
    "Order,Qty,Due date,Due time,Start date,Operation,Resource,Operator,Time (h),Rate,Base qty\n"
    "A,4,2027-03-02,9:00,2027-03-01,cut,M1 or M2,Ann,0.5,,2\n,,,,,dry,M2,,,8/h,\n"
    "B,2,2027-03-01,10:00,2027-03-01,cut,M1,Bob,1,,1\n"
)


def write(folder, base=JOINERY, **tables):
    """A table of None is left out."""
    folder = folder / "shop"
    folder.mkdir(exist_ok=True)
    for old in folder.iterdir():
        old.unlink()
    for name, text in (base | tables).items():
        if text is not None:
            (folder / f"{name}.csv").write_text(text, "utf-8")
    return folder


def workbook(base=JOINERY, **tables):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in (base | tables).items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append([int(cell) if cell.isdigit() else cell or None for cell in line.split(";")])
    return book


def reading(path):
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        return formats.read_with_notes(path)


def quietly(folder, base=JOINERY, **tables):
    """The instance, which must come with no warning."""
    read = reading(write(folder, base, **tables))
    assert read.warnings == []
    return read.instance


def warned(folder, **tables):
    return "\n".join(reading(write(folder, **tables)).warnings)


def hours(instance, name):
    return usable_windows(next(each for each in (*instance.machines, *instance.teams) if each.id == name))


def times(instance):
    return {job.id: [step.times for step in job.operations] for job in instance.jobs}
