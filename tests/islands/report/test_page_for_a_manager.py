"""What is late and why, the bottlenecks, and the changes, in real browsers."""

from dataclasses import replace

import islands
from islands.model.instance import Job, Operation
from islands.report.comparison import render_comparison
from tests.greedy import greedy_schedule
from tests.islands.report.browsing import rows, texts

LATE = "#late tbody tr"


def test_the_late_orders_are_a_table_that_sorts_filters_and_leads_to_the_chart(show, factory):
    page = show(*factory)
    assert "They wait most for mill (87%), team painter (13%)." in " ".join(
        page.inner_text("#late-summary").split()
    )
    page.click("text=2 jobs are late")
    assert rows(page, LATE) == [
        ["gear", "Fri 8 Jan 10:00", "Mon 11 Jan 11:00", "3 d 1 h", "Brandt", "mill", "10.0"],
        ["hub", "Mon 11 Jan 11:00", "Mon 11 Jan 12:30", "1 h 30 min", "Cole", "team painter", "1.5"],
    ]
    page.click("#late th >> text=Late by")
    assert [row[0] for row in rows(page, LATE)] == ["hub", "gear"]
    page.fill("#search", "brandt")
    assert [row[0] for row in rows(page, LATE)] == ["gear"]
    page.fill("#search", "")
    page.select_option("#cause", label="team painter")
    assert [row[0] for row in rows(page, LATE)] == ["hub"]
    page.click("#late td >> text=hub")
    assert page.locator("#chart rect.bar:not(.dim)").count() == 1 and page.locator("#chart").is_visible()


def test_every_one_of_many_late_orders_has_a_row(show, factory):
    instance, _ = factory
    instance.machines[0].windows = None
    instance.jobs = [Job(f"order {n}", [Operation({"saw": 10})], due=0) for n in range(700)]
    page = show(instance, greedy_schedule(instance))
    page.click("text=Late (700)")
    assert len(rows(page, LATE)) == 700
    assert " more" not in page.inner_text("body")


def test_the_bottleneck_is_where_late_orders_wait_and_not_the_busiest_machine(show, factory):
    page = show(*factory)
    page.click("text=Bottlenecks")
    assert texts(page, "#bottlenecks th")[-2:] == ["From 4 Jan", "From 11 Jan"]
    assert rows(page, "#bottlenecks tbody tr") == [
        ["mill", "10.0", "87", "1", "45", "8.0", "2.0"],
        ["team painter", "1.5", "13", "1", "11", "", "1.5"],
    ]
    page.click("text=Utilisation")
    machines = rows(page, "#utilisation table >> nth=0 >> tbody tr")
    assert machines[0][0] == "mill-1" and max(machines, key=lambda row: int(row[7][:-1]))[0] == "saw"


def test_a_share_in_use_is_as_long_as_its_meter(show, small_plan):
    page = show(*small_plan())
    page.click("text=Utilisation")
    filled = page.locator(".meter").first.evaluate(
        "meter => [...meter.children].reduce((sum, part) => sum + part.offsetWidth, 0) / meter.offsetWidth"
    )
    assert rows(page, "#utilisation tbody tr")[0][7] == f"{filled:.0%}" == "27%"


def test_the_chart_filters_by_centre_and_machine_and_a_day_is_that_day(show, factory):
    page = show(*factory)
    page.select_option("#machine", label="mill (centre)")
    assert texts(page, ".name title") == ["mill-1", "mill-2"]
    page.select_option("#machine", label="saw")
    assert texts(page, ".name title") == ["saw"]
    assert texts(page, "#day option") == ["All days", "Fri 8 Jan", "Mon 11 Jan", "Tue 12 Jan"]
    page.select_option("#day", label="Fri 8 Jan")
    assert texts(page, "#axis .day") == ["Fri 8 Jan"]
    assert "dish" not in page.content().lower()


def test_a_held_machine_is_drawn_as_held(show, soups):
    page = show(*soups)
    boxes = [
        page.locator(selector).first.evaluate("mark => [mark.getBBox().x, mark.getBBox().width]")
        for selector in ("#chart rect.bar", "#chart .held")
    ]
    (left, width), (start, length) = boxes
    assert (round(40 * (start - left) / width), round(40 * length / width)) == (40, 20)
    assert "held by its lot" in texts(page, ".legend span")


def test_changes_filter_begin_with_what_matters_and_are_counted_as_by_the_command(show, factory):
    instance, old = factory
    instance.jobs.append(replace(instance.jobs[3], id="rim"))
    down = {"booth-1": ("2027-01-11 10:30", "2027-01-11 16:00")}
    new = islands.replan(instance, old, now="2027-01-11 10:30", down=down, islands=1, time_limit=0.2)
    page = show(new.instance, new.schedule, previous=new.previous)
    page.click("[data-tab=changes]")
    line = next(line for line in repr(new).splitlines() if line.startswith("Operations:"))
    assert line.endswith("2 moved (1 to another machine, 1 only in time); 1 added")
    assert (page.inner_text("#changes p"), page.inner_text("[data-tab=changes]")) == (
        line,
        "Changes (2 moved, 1 added)",
    )
    listed = rows(page, "#changes-table tbody tr")
    assert [row[1] for row in listed] == ["axle", "rim", "hub"]
    assert listed[0][0].startswith("cut short, and must be done again; moved from booth-1")
    page.select_option("#kind", label="time")
    assert [row[1] for row in rows(page, "#changes-table tbody tr")] == ["hub"]
    page.select_option("#kind", label="All changes")
    page.select_option("#machine", label="booth-1")
    assert [row[1] for row in rows(page, "#changes-table tbody tr")] == ["axle"]


def test_a_comparison_is_one_table_in_which_names_stay_text(show, factory):
    instance, plan = factory
    painters = replace(instance, teams=[instance.teams[0], replace(instance.teams[1], size=3)])
    name = "<script>alert(1)</script>"
    comparison = islands.compare(instance, {name: painters}, plan=plan, time_limit=0.6)
    page = show(render_comparison(".html", comparison, []))
    assert [(row[0], row[1]) for row in rows(page, "#scenarios tbody tr")] == [
        (each.name, f"{each.value:,}") for each in comparison.scenarios
    ]
    assert rows(page, "#scenarios tbody tr")[1][0] == name
