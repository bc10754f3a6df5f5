import contextlib
from dataclasses import replace
from datetime import datetime
from functools import cache

import pytest

from islands.model.instance import FixedOperation, Instance, Job, Machine, Operation, SetupTable, Team, Tool
from islands.model.schedule import Schedule
from islands.model.schedule import ScheduledOperation as Entry
from islands.report import render
from tests.islands.report.browsing import PROGRAMS, launch

DESKTOP, PHONE = {"width": 1300, "height": 800}, {"width": 390, "height": 750}


@pytest.fixture(scope="module", params=PROGRAMS)
def tabs(request):
    """A browser's tab for a desktop, and one for a phone. Opening one takes longer than most tests."""
    api = pytest.importorskip("playwright.sync_api", reason="the report's browser tests need playwright")
    with (
        api.sync_playwright() as playwright,
        contextlib.closing(launch(playwright, request.param)) as browser,
    ):
        yield cache(
            lambda phone: browser.new_page(
                viewport=PHONE if phone else DESKTOP, timezone_id="Asia/Kolkata", has_touch=phone
            )
        )


@pytest.fixture
def show(tabs, tmp_path):
    """Opens a report. The test fails on any console message, dialog, or request but for the file itself."""
    files, complaints, requests = [], [], set()
    listeners = {
        "console": lambda message: complaints.append(message.text),
        "pageerror": lambda error: complaints.append(str(error)),
        "dialog": lambda dialog: (complaints.append(dialog.message), dialog.dismiss()),
        "request": lambda request: requests.add(request.url.partition("#")[0]),
    }
    with contextlib.ExitStack() as undo:

        def open_report(*plan, phone=False, **more):
            page = tabs(phone)
            for event, listener in listeners.items() if not files else ():
                page.on(event, listener)
                undo.callback(page.remove_listener, event, listener)
            files.append(tmp_path / f"plan-{len(files)}.html")
            files[-1].write_bytes(plan[0] if isinstance(plan[0], bytes) else render(".html", *plan, **more))
            page.mouse.move(0, 0)
            page.goto(files[-1].as_uri())
            return page

        yield open_report
    assert complaints == []
    assert requests <= {"data:,", *(file.as_uri() for file in files)}


@pytest.fixture
def small_plan():
    """Makes an instance and a schedule with a setup, a break, a shared run and a shared cell."""

    def make(cod="cod", bench="bench", fish="fish", due=480):
        machines = [
            Machine(bench, windows=[(360, 400), (410, 600)], setups="wash"),
            Machine("oven", "batch", capacity=100),
            Machine("cell", "shared", capacity=200),
        ]
        steps = [
            Operation({bench: 0.2}, name="trim"),
            Operation({"oven": 30}, name="bake"),
            Operation({"cell": 60}, name="chill"),
        ]
        jobs = [
            Job(cod, steps, family=fish, quantity=80, lot_size=50, release=360, due=due),
            Job("crème pie", steps, family="pastry", quantity=50, release=360),
        ]
        wash = SetupTable(default=12)
        instance = Instance(machines, jobs, setups={"wash": wash}, name=cod, origin=datetime(2027, 1, 4))
        entries = [
            Entry(cod, 1, 1, bench, 360, 370),
            Entry(cod, 2, 1, bench, 370, 376),
            Entry(cod, 1, 2, "oven", 376, 406),
            Entry(cod, 2, 2, "oven", 376, 406),
            Entry(cod, 1, 3, "cell", 406, 466),
            Entry(cod, 2, 3, "cell", 406, 466),
            Entry("crème pie", 1, 1, bench, 410, 420),
            Entry("crème pie", 1, 2, "oven", 420, 450),
            Entry("crème pie", 1, 3, "cell", 450, 510),
        ]
        return instance, Schedule(entries)

    return make


@pytest.fixture(
    params=["</script><script>alert(1)</script>", "<!--<script>", "[red]$x^$", r"_\frac{&amp;}{{ 7*7 }}"]
)
def awkward_name(request):
    return request.param


@pytest.fixture
def replanned():
    """A morning at 8:40, its plan and its old plan. The spare oven has failed, so the tart has moved.

    One cook trims the tart while the other loads the cod. The dough is pinned, and pauses for half an hour.
    """
    machines = [
        Machine("bench", teams=["cooks"]),
        Machine("oven", "batch", capacity=10, teams=["cooks"], attended=5),
        Machine("spare", "batch", capacity=10, teams=["ann"], attended=5, down=[(520, 660)]),
        Machine("cell", "shared", capacity=20),
        Machine("mixer", windows=[(480, 540), (570, 600)], pauses=True),
    ]
    steps = [
        Operation({"bench": 3}, name="trim"),
        Operation({"oven": 60, "spare": 60}, name="bake"),
        Operation({"cell": 60}, name="chill", max_wait=10),
    ]
    jobs = [Job(name, steps, quantity=10, release=480, due=720) for name in ("cod", "tart")]
    jobs.append(Job("dough", [Operation({"mixer": 40}, name="knead")], release=480))
    kept = [
        Entry("cod", 1, 1, "bench", 480, 510, team="cooks"),
        Entry("cod", 1, 2, "oven", 510, 570, team="cooks"),
        Entry("tart", 1, 1, "bench", 510, 540, team="cooks"),
        Entry("dough", 1, 1, "mixer", 525, 595),
        Entry("cod", 1, 3, "cell", 579, 639),
    ]
    fixed = [
        FixedOperation(at.job, 1, at.step, at.machine, at.start, end=at.end, team=at.team) for at in kept[:4]
    ]
    teams = [Team("cooks", size=2, windows=[(480, 600)]), Team("ann")]
    instance = Instance(machines, jobs, teams=teams, now=520, fixed=fixed, origin=datetime(2027, 1, 4))
    new = [Entry("tart", 1, 2, "oven", 570, 630, team="cooks"), Entry("tart", 1, 3, "cell", 630, 690)]
    old = [Entry("tart", 1, 2, "spare", 540, 600, team="ann"), Entry("tart", 1, 3, "cell", 600, 660)]
    return instance, Schedule(kept + new), Schedule(kept + old)


@pytest.fixture
def soups():
    """The leek soup stays in the kettle until the filler opens, and the cook then washes up."""
    machines = [
        Machine("kettle", holds=True, setups="wash", setters="cook"),
        Machine("filler", windows=[(540, 900)]),
    ]
    steps = [Operation({"kettle": 40}, name="boil"), Operation({"filler": 5}, name="fill", needs={"rack": 2})]
    instance = Instance(
        machines,
        [Job(name, steps, release=480) for name in ("leek", "pea")],
        setups={"wash": SetupTable(default=10)},
        teams=[Team("cook", windows=[(545, 900)])],
        tools=[Tool("rack", count=2)],
        origin=datetime(2027, 1, 4),
    )
    entries = [
        Entry("leek", 1, 1, "kettle", 480, 520),
        Entry("leek", 1, 2, "filler", 540, 545),
        Entry("pea", 1, 1, "kettle", 555, 595, setup_start=545),
        Entry("pea", 1, 2, "filler", 595, 600),
    ]
    return instance, Schedule(entries)


@pytest.fixture
def factory():
    """Friday 8 January to Tuesday. The saw is the busiest machine, but nobody waits for it.

    The shaft pauses over the weekend. The gear waits for both mills, and the hub then for the one painter.
    """
    friday, monday, tuesday = (day * 1440 + 480 for day in (4, 7, 8))
    hours = [(opens, opens + 480) for opens in (friday, monday, tuesday)]
    machines = [
        Machine("saw", windows=hours, pauses=True),
        *(
            Machine(f"mill-{at}", windows=hours, pauses=True, centre="mill", teams=["millers"])
            for at in (1, 2)
        ),
        *(Machine(f"booth-{at}", windows=hours, centre="booth", teams=["painter"]) for at in (1, 2)),
    ]

    def job(name, mill, paint, due, customer):
        steps = [Operation({"mill-1": mill, "mill-2": mill}, name="mill")] * bool(mill)
        steps += [Operation({"booth-1": paint, "booth-2": paint}, name="paint")] * bool(paint)
        return Job(name, steps, release=friday, due=due, labels={"customer": customer})

    jobs = [
        job("shaft", 600, 0, tuesday, "Acme"),
        job("axle", 600, 100, tuesday, "Acme"),
        job("gear", 60, 0, friday + 120, "Brandt"),
        replace(job("hub", 0, 50, monday + 180, "Cole"), release=monday + 130),
        Job("stock", [Operation({"saw": 1400})], release=friday),
    ]
    teams = [Team("millers", size=2, windows=hours), Team("painter", windows=hours)]
    entries = [
        Entry("shaft", 1, 1, "mill-1", friday, monday + 120, team="millers"),
        Entry("axle", 1, 1, "mill-2", friday, monday + 120, team="millers"),
        Entry("axle", 1, 2, "booth-1", monday + 120, monday + 220, team="painter"),
        Entry("gear", 1, 1, "mill-1", monday + 120, monday + 180, team="millers"),
        Entry("hub", 1, 1, "booth-2", monday + 220, monday + 270, team="painter"),
        Entry("stock", 1, 1, "saw", friday, tuesday + 440),
    ]
    instance = Instance(
        machines, jobs, teams=teams, origin=datetime(2027, 1, 4), objective="tardiness", name="works"
    )
    return instance, Schedule(entries)
