"""The sheets and columns of a plan, as its writer and its reader both know them."""

from islands.formats.tables.layouts.columns import Layout

SUMMARY_SHEET = "summary"

STATED_COLUMNS = ("job", "lot", "step", "machine", "start", "end")
MARK_COLUMNS = ("actual start", "actual end", "pinned")
"""Left for a planner to fill in."""

PLAN = Layout(
    "plan",
    (
        *STATED_COLUMNS,
        "portions",
        "name",
        "team",
        "setup",
        "setup_start",
        *MARK_COLUMNS,
        "persons",
        "number",
        "position",
        "origin",
    ),
    STATED_COLUMNS,
    {"realstart": "actual start", "realend": "actual end", "pin": "pinned"},
)
SUMMARY = Layout(SUMMARY_SHEET, ("key", "value"), ("key", "value"))
