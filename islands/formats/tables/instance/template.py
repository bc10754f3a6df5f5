"""A starter workbook: a small synthetic kitchen to overwrite, with a hint on every column."""

from datetime import date, datetime, time, timedelta
from typing import get_args

from islands.formats.tables.workbooks import xlsx_writer
from islands.formats.tables.workbooks.sheet import Cell, Grid
from islands.formats.tables.workbooks.xlsx_writer import Look
from islands.model.instance import MEASURES, Kind

_DAYS = "Weekdays, such as Mon-Fri or Mon, Wed, Sat. Empty is every day."
_OPENS = "A clock time, such as 6:00. Leave it and 'closes' empty for round the clock."
_CLOSES = "A clock time. One at or before 'opens' is on the next day."

HINTS = {
    "jobs": {
        "job": "A name of its own for each order.",
        "product": "What is made. Its steps are on the sheet 'operations'.",
        "quantity": "The number of portions. 0 leaves the order out.",
        "lot_size": "The most portions that travel together. Empty is all of them.",
        "release": "The date and time before which it cannot start. Empty is at once.",
        "due": "The date and time by which it must be complete. A date alone is the end of that day.",
        "weight": "A whole number. An order of weight 2 counts twice as much. Empty is 1.",
        "after": "Orders that must be complete before this one starts, such as its sauce.",
        "shelf life": "How long before it is due its last step may start, such as 2 days. Empty is any.",
    },
    "operations": {
        "product": "The product that this step belongs to.",
        "step": "1, 2, 3 and so on. Two rows with one number are alternatives.",
        "name": "What the step is called on the work lists.",
        "machine": "Where it can be done. You may type several, with commas between them.",
        "time": "Minutes for each portion on a unit machine, and for the whole lot on the others.",
        "lot_time": "Minutes that are added once to each lot.",
        "min_wait": "The least minutes between the step before and this one, such as for resting.",
        "max_wait": "The most minutes between the step before and this one, such as for the cold chain.",
        "needs": "The tools that each lot takes, such as: 2 x rack. Between two such steps it keeps them.",
    },
    "machines": {
        "machine": "A name of its own for each bench, oven or cooling cell.",
        "kind": "unit: one lot at a time, like a bench. batch: lots go in and out together, like an oven. "
        "shared: lots come and go while there is room, like a cooling cell.",
        "capacity": "The portions that a batch or shared machine holds.",
        "opens": _OPENS,
        "closes": _CLOSES,
        "days": _DAYS,
        "setups": "The name of its table on the sheet 'setups'. Empty is no changeovers.",
        "teams": "Who can work it. You may type several, with commas between them. Empty needs nobody.",
        "attended": "The minutes that loading it takes. Empty means that somebody stays throughout.",
        "pauses": "yes if work may stop at closing time and go on at the next opening.",
        "holds": "yes if a lot stays in it until its next step starts, as in a kettle or a tank.",
        "setters": "The team of which one person does each changeover. Empty needs nobody.",
    },
    "tools": {
        "tool": "A name of its own for each kind of rack, tin or mould.",
        "count": "How many there are.",
    },
    "teams": {
        "team": "A name of its own for each team, or for one person.",
        "size": "The number of people on shift.",
        "opens": _OPENS,
        "closes": _CLOSES,
        "days": _DAYS,
    },
    "setups": {
        "table": "The name by which machines choose these changeovers.",
        "from": "The product before. * is any.",
        "to": "The product after. * is any, and 'same' is the same product again.",
        "time": "The minutes that the changeover takes.",
    },
    "down": {
        "machine": "A machine or a team that is not available. * is all of them.",
        "from": "A date and time. A date alone is that whole day, such as a holiday.",
        "to": "The date and time at which it is back.",
    },
    "settings": {
        "key": "name is the plan's title, origin is when it begins, and objective is what to make small.",
        "value": f"For the objective, one of {', '.join(MEASURES)}.",
    },
}

_WEEKS = ("Mon-Fri", "Mon-Sat", "Mon-Sun", "Sat-Sun")
_CHOICES = {
    "machines": {"kind": get_args(Kind), "days": _WEEKS, "pauses": ("yes", "no"), "holds": ("yes", "no")},
    "teams": {"days": _WEEKS},
    "settings": {"key": ("name", "origin", "objective", "time_unit", "days", "now")},
}
_NAMES_FROM = {
    "jobs": {"product": "operations", "after": "jobs"},
    "operations": {"machine": "machines"},
    "machines": {"setups": "setups", "teams": "teams", "setters": "teams"},
    "down": {"machine": "machines"},
}
_ADVICE = (
    "The other sheets hold a small invented kitchen. Overwrite its rows with your own, and delete the rest.",
    "Select a cell to see what its column means. This sheet explains every column too, and is not read.",
    "Start a heading with # to keep a column for your own use.",
    "Run 'islands check FILE' to see what was understood, and 'islands solve FILE -o plan.xlsx' for a plan.",
)


def encode(today: date) -> bytes:
    """The orders are for the Monday after `today`."""
    rows = _rows(datetime.combine(today + timedelta(days=7 - today.weekday()), time()))
    notes: list[list[Cell]] = [[advice] for advice in _ADVICE]
    notes += [[f"{title}, {name}: {hint}"] for title, hints in HINTS.items() for name, hint in hints.items()]
    sheets = {"notes": Grid(["notes"], notes)}
    looks = {"notes": Look(is_prose=True)}
    for title, hints in HINTS.items():
        sheets[title] = Grid(list(hints), [row + [None] * (len(hints) - len(row)) for row in rows[title]])
        looks[title] = Look(
            hints=hints, choices=_CHOICES.get(title, {}), names_from=_NAMES_FROM.get(title, {})
        )
    return xlsx_writer.encode(sheets, looks)


def _rows(monday: datetime) -> dict[str, list[list[Cell]]]:
    six, noon, two, six_pm = (timedelta(hours=hour) for hour in (6, 12, 14, 18))
    return {
        "jobs": [
            ["order-1", "soup", 200, 100, monday + six, monday + noon, 1],
            ["order-2", "baked cod", 120, 60, monday + six, monday + noon, 2],
            ["order-3", "soup", 80, 80, monday + six, monday + two, 1],
        ],
        "operations": [
            ["soup", 1, "chop", "bench-1, bench-2", 0.2],
            ["soup", 2, "simmer", "kettle", 45],
            ["soup", 3, "chill", "chiller", 90, None, None, 30],
            ["baked cod", 1, "trim", "bench-1", 0.5],
            ["baked cod", 2, "bake", "oven", 25, None, None, None, "rack"],
            ["baked cod", 3, "chill", "chiller", 60, None, None, 30, "rack"],
        ],
        "machines": [
            ["bench-1", "unit", None, six, two, "Mon-Fri", "wash", "cooks", None, None, None, "cooks"],
            ["bench-2", "unit", None, six, two, "Mon-Fri", "wash", "cooks", None, None, None, "cooks"],
            ["kettle", "batch", 200, six, two, "Mon-Fri", None, "cooks", 5, None, "yes"],
            ["oven", "batch", 120, six, two, "Mon-Fri", None, "cooks", 5],
            ["chiller", "shared", 400, six, six_pm, "Mon-Fri"],
        ],
        "tools": [["rack", 2]],
        "teams": [["cooks", 2, six, two, "Mon-Fri"]],
        "setups": [["wash", "*", "*", 5], ["wash", "baked cod", "soup", 15]],
        "down": [["oven", monday + noon, monday + two]],
        "settings": [["name", "my kitchen"], ["origin", monday], ["objective", "flow_time"]],
    }
