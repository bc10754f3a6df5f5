"""Tables as ERP systems export them. The lengths are worked out by hand."""

import pytest

import islands
from islands.model import rounding
from tests.islands.formats.tables.typed import DAY, hours, quietly, reading, write

ORDERS = {"jobs": "job;product;quantity\nA;pin;60"}
OWN = "Job;Qty;Op;Work Center;"


def read(tmp_path, base=ORDERS, **tables):
    return reading(write(tmp_path, base, **tables))


def lengths(instance):
    """Of the first job's steps, on each machine."""
    job, machines = instance.jobs[0], {machine.id: machine for machine in instance.machines}
    return [
        {
            name: rounding.duration(machines[name], step, time, job.quantity)
            for name, time in step.times.items()
        }
        for step in job.operations
    ]


@pytest.mark.parametrize(
    ("headings", "cells", "minutes", "warning"),
    [
        ("time;per", "20;100", 12, None),
        ("time;per", "20;lot", 20, None),
        ("time;per", "20;order", 20, None),
        ("time;per", "2;piece", 120, None),
        ("Zeit;Bezug", "20;pro Los", 20, None),
        ("temps;par", "2;pièce", 120, None),
        ("Run;Unit", "120;pcs/hr", 30, None),
        ("Run;Unit", "1;h/100", 36, None),
        ("Time (h per 100)", "1", 36, None),
        ("Time per order", "45", 45, None),
        ("Operation Time;Fixed Time", "90;yes", 90, None),
        ("Operation Time;Fixed Time", "90;1", 90, "tick"),
        ("Operation Time;Fixed Time", "2;0", 120, None),
        ("Operation Time;Fixed Time", "2;15", 135, None),
        ("Setup;Tiempo;Tiempo fijo", "5;90;sí", 95, None),
        ("duration;duration per unit", "10;0.5", 40, None),
        ("Dauer pro Stück;Dauer", "0,5;10", 40, None),
        ("Setup Time;Run Time;Lot Size", "10;15;20", 55, "lot size"),
        ("Duration (minutes)", "01:30", 90, "1.5 minutes"),
        ("Duration (h:mm)", "0:02", 120, None),
    ],
)
def test_a_routing_says_what_its_time_is_for(tmp_path, headings, cells, minutes, warning):
    got = read(tmp_path, operations=f"product;step;machine;{headings}\npin;1;saw;{cells}")
    assert lengths(got.instance) == [{"saw": minutes}]
    assert [warning in text for text in got.warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("headings", "cells", "minutes", "warning"),
    [
        ("Est Total Hrs", "1.25", 75, None),
        ("Gesamtstunden", "2", 120, None),
        ("Setup (h);Total hours", "0.5;2", 120, None),
        ("Setup (h);Run (h);Total hours", "0.5;2;2.5", 150, None),
        ("Setup (h);Run (h);Total hours", "0.5;0.1;6.5", 390, None),
        (
            "Setup (h);Run (h);Total hours",
            "0.5;0.1;4",
            390,
            "for each piece, as it is read, or for the whole order",
        ),
        ("duration;duration per unit", "30;0.5", 30, None),
    ],
)
def test_a_total_is_for_the_order(tmp_path, headings, cells, minutes, warning):
    got = read(tmp_path, {}, operations=f"{OWN}{headings}\nA;60;1;saw;{cells}")
    assert lengths(got.instance) == [{"saw": minutes}]
    assert [warning in text for text in got.warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"operations": "product;machine;Total time\npin;saw;30"}, "for one piece, or for a whole order"),
        ({"operations": "product;machine;Time (min)\npin;saw;2\npin;mill;1:30"}, "1.5 minutes or 90 minutes"),
        ({"operations": "product;machine;time;per\npin;saw;2;moon"}, "cell D2.*piece, lot or order"),
        ({"operations": "product;saw;mill\npin;1;soon", "machines": "machine\nsaw\nmill"}, "cell C2"),
        (
            {"operations": "product;machine;time\npin;saw;2", "machines": "machine;count\nsaw;999999999"},
            "limit",
        ),
        ({"operations": "product;machine;Lead time\npin;coat;3"}, "needs its unit"),
        (
            {
                "operations": "product;step;machine;time\npin;10;saw;2",
                "jobs": "job;product;last_done\nA;pin;15",
            },
            "no step 15; its steps are 10",
        ),
    ],
)
def test_what_the_file_does_not_settle_is_refused(tmp_path, tables, message):
    with pytest.raises(islands.InputError, match=message):
        read(tmp_path, **tables)


@pytest.mark.parametrize(
    ("machines", "steps", "expected"),
    [
        (
            "Work Center;Number of machines\nmill;2",
            "machine;time\npin;mill;1",
            [{"mill-1": 60, "mill-2": 60}],
        ),
        ("Machine;Work Center\nm1;mill\nm2;mill", "machine;time\npin;Mill;1", [{"m1": 60, "m2": 60}]),
        ("Arbeitsplatz;Anlage\nmill;m1\nmill;m2", "machine;time\npin;mill;1", [{"m1": 60, "m2": 60}]),
        ("machine;Efficiency %\nsaw;75", "machine;time;lot_time\npin;saw;1;15", [{"saw": 100}]),
        ("machine;Rendement\nsaw;50%", "machine;time\npin;saw;1", [{"saw": 120}]),
        ("machine;Units per hour\nfill;180", "machine\npin;fill", [{"fill": 20}]),
        ("machine;speed\nfill;180/h", "machine;time\npin;fill;\npin;fill;1", [{"fill": 20}, {"fill": 60}]),
        ("machine\nsaw\nmill\npack", "saw;mill;pack\npin;1;;0.5", [{"saw": 60}, {"pack": 30}]),
        ("machine\nsaw\nmill", "step;saw;mill\npin;1;1;2", [{"saw": 60, "mill": 120}]),
        ("machine\ncoat", "machine;Lead time (days)\npin;coat;2", [{"coat": 2 * DAY}]),
        ("machine;hours\ncoat;8-16", "machine;Run;Lead time (days)\npin;coat;0;2", [{"coat": 960}]),
    ],
)
def test_work_centres(tmp_path, machines, steps, expected):
    assert lengths(quietly(tmp_path, ORDERS, machines=machines, operations=f"product;{steps}")) == expected


def test_a_centre_stands_for_its_machines_in_every_table(tmp_path):
    instance = quietly(
        tmp_path,
        ORDERS,
        machines="machine;count;Shift 1 start;Shift 1 end;Shift 2 start;Shift 2 end;days\n"
        "mill;2;6:00;10:00;12:00;14:00;Mon",
        operations="product;machine;time\npin;mill;1",
        down="machine;from;to\nmill;6:00;7:00",
        overtime="machine;days;hours\nmill;2027-03-01;18-20",
        changeovers="Machine;From SKU;To SKU;Changeover Minutes\nmill;pin;pin;4",
        settings="key;value\norigin;2027-03-01\ndays;1",
    )
    for machine in instance.machines:
        assert hours(instance, machine.id) == [(420, 600), (720, 840), (1080, 1200)]
        assert (machine.centre, instance.setups[machine.setups].pairs) == ("mill", [("pin", "pin", 4)])


def test_shifts_of_one_name_hand_over_and_two_teams_are_warned_of(tmp_path):
    shop = ORDERS | {"operations": "product;machine;time\npin;mill;10", "settings": "key;value\ndays;1"}
    machines = "machine;hours;pauses;teams\nmill;6-22;yes;"
    instance = quietly(
        tmp_path, shop, machines=machines + "crew", teams="team;size;hours\ncrew;3;6-14\ncrew;1;14-22"
    )
    assert [(team.id, team.size, hours(instance, team.id)) for team in instance.teams] == [
        ("crew", 1, [(360, 1320)]),
        ("crew-2", 2, [(360, 840)]),
    ]
    assert instance.machines[0].teams == ["crew", "crew-2"]
    shop["operations"] = "product;machine;time\npin;mill;1"
    apart = read(tmp_path, shop, machines=machines + "day, late", teams="team;hours\nday;6-14\nlate;14-22")
    assert "give both rows of the teams one name" in apart.warnings[0]


@pytest.mark.parametrize(
    ("of_job", "of_steps", "done"),
    [
        (("Last Op Completed", "20"), None, [60, 60, 0]),
        (("nächster Vorgang", "20"), None, [60, 0, 0]),
        (("Quantité réalisée", "15"), None, [15, 15, 15]),
        (None, ("Qty Completed", "64", "25", ""), [60, 25, 0]),
        (None, ("Qty Remaining", "0", "35", "60"), [60, 25, 0]),
        (None, ("Estado", "Terminado", "En curso", "Pendiente"), [60, 0, 0]),
        (None, ("done", "", "Complete", "no"), [60, 60, 0]),
    ],
)
def test_work_that_is_done(tmp_path, of_job, of_steps, done):
    jobs = ["job;quantity;Customer;", "A;60;Acme;"]
    steps = ["job;step;machine;time;", *(f"A;{number};saw;1;" for number in (10, 20, 30))]
    tables = {
        name: "\n".join(map(str.__add__, rows, more or [""] * len(rows)))
        for name, rows, more in (("jobs", jobs, of_job), ("operations", steps, of_steps))
    }
    instance = quietly(tmp_path, tables)
    [job] = instance.jobs
    assert [(step.number, step.done) for step in job.operations] == list(zip((10, 20, 30), done, strict=True))
    assert job.labels == {"Customer": "Acme"}
    for name in ("again.xlsx", "again.json"):
        islands.write_instance(instance, tmp_path / name)
        assert islands.read(tmp_path / name, strict=True).jobs == [job]


def test_a_closed_order_is_left_out(tmp_path):
    jobs = "job;product;Status\nA;pin;Released\nB;pin;Closed"
    instance = quietly(tmp_path, {"jobs": jobs, "operations": "product;machine;time\npin;saw;1"})
    assert [job.id for job in instance.jobs] == ["A"]


def test_names_that_are_also_centres_come_back(tmp_path):
    machines = [islands.Machine("saw", centre="saw"), islands.Machine("old", centre="saw", down=[(1, 2)])]
    steps = [islands.Operation({"saw": 1}, number=7), islands.Operation({"saw": 1, "old": 1})]
    instance = islands.Instance(machines, [islands.Job("A", steps, labels={"due (old)": "=1"})], name="shop")
    islands.write_instance(instance, tmp_path / "shop")
    assert islands.read(tmp_path / "shop", strict=True) == instance


def test_a_time_for_so_many_pieces_on_an_oven_is_warned_of_with_its_number(tmp_path):
    machines, steps = (
        "machine;kind;capacity\noven;batch;60",
        "product;step;machine;Time (per 100)\npin;1;oven;50",
    )
    found = read(tmp_path, machines=machines, operations=steps)
    assert lengths(found.instance) == [{"oven": 50}]
    assert any("per 100 portions" in warning for warning in found.warnings)
