"""The page, in real browsers."""

from dataclasses import replace

import pytest

from islands.model.instance import Job
from islands.model.result import Event, IslandStatistics, Statistics
from islands.model.schedule import Schedule
from tests.greedy import greedy_schedule
from tests.islands.report.browsing import pages_printed, rows, texts


def first_bar(page, attribute):
    page.evaluate("new Promise((drawn) => requestAnimationFrame(drawn))")
    return float(page.locator("rect.bar").first.get_attribute(attribute))


def test_both_charts_have_one_bar_for_each_operation(show, small_plan):
    page = show(*small_plan())
    assert page.inner_text("#standing") == "Keeps every rule"
    counts = {
        look: page.locator(f"#chart .{look}").count() for look in ("bar", "setup", "closed", "run", "load")
    }
    assert counts == {"bar": 9, "setup": 1, "closed": 1, "run": 1, "load": 1}
    assert {"Mon 4 Jan", "06:00", "08:00"} <= set(texts(page, "#axis text"))
    assert "cod ×2" in texts(page, ".caption")
    page.click("text=By job")
    assert page.locator("rect.bar").count() == 9
    eight = float(page.locator("#axis text", has_text="08:00").get_attribute("x"))
    assert page.locator("#chart .due").evaluate("mark => mark.getBBox().x + 6") == pytest.approx(
        eight, abs=0.1
    )


def test_hovering_gives_details(show, small_plan):
    page = show(*small_plan())
    page.locator("rect.bar").nth(4).hover(force=True)
    assert texts(page, "#tooltip div") == [
        "cod: bake on oven",
        "Mon 4 Jan 06:16 to 06:46 (30 min)",
        "lot 2 of 2, 30 portions, family fish",
        "run: 80 of 100, with cod lot 1",
        "job complete 07:46, due 08:00",
    ]
    assert texts(page, "#chart text.due") == ["cod due 08:00"]
    page.hover("h1")
    assert page.locator("#tooltip").is_hidden()


def test_searching_picks_out_a_job(show, small_plan):
    page = show(*small_plan())
    for query, bars in [("CREME", 3), ("fish", 6), ("tart", 0), ("", 9)]:
        page.fill("#search", query)
        assert page.locator("rect.bar:not(.dim)").count() == bars
    page.locator("rect.bar").first.click(force=True)
    assert (page.input_value("#search"), page.inner_text("#found")) == ("cod", "1 of 2 jobs")
    page.click("text=By job")
    assert texts(page, ".name title") == ["cod"]


def test_zooming_and_dragging(show, small_plan):
    page = show(*small_plan())
    width, x = first_bar(page, "width"), first_bar(page, "x")
    page.locator("rect.bar").first.hover(force=True, position={"x": 1, "y": 5})
    page.keyboard.down("Control")
    page.mouse.wheel(0, -120)
    page.keyboard.up("Control")
    page.wait_for_selector(f"rect.bar[width^='{int(width * 1.6)}.']")
    assert first_bar(page, "x") == pytest.approx(x, abs=2)
    page.click("#zoom-out")
    assert first_bar(page, "width") == pytest.approx(width)
    page.click("#zoom-in")
    page.click("#zoom-fit")
    page.locator("rect.bar").last.hover(force=True)
    box = page.locator("rect.bar").last.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2 + 50, box["y"])
    page.mouse.up()
    assert first_bar(page, "x") == pytest.approx(x + 50, abs=1)


def test_work_lists_print_a_page_for_each_machine(show, small_plan):
    page = show(*small_plan())
    page.click("text=Work lists")
    assert texts(page, ".work-list h2") == ["bench", "oven", "cell"]
    assert len(pages_printed(page)) == 3
    page.select_option("#machine", label="bench")
    assert [row[:9] for row in rows(page, "tr.work")] == [
        ["", "06:00", "06:10", "cod", "trim", "1 of 2", "50", "", "oven"],
        ["", "06:10", "06:16", "cod", "trim", "2 of 2", "30", "", "oven"],
        ["12 min", "06:50", "07:00", "crème pie", "trim", "1 of 1", "50", "", "oven"],
    ]


def test_the_chart_prints_under_its_heading_and_axis(show, small_plan):
    page = show(*small_plan())
    assert len(pages_printed(page)) == 1
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("#sheets rect.bar").count() == 9
    assert "08:00" in texts(page, "#sheets text")


def test_utilisation(show, small_plan):
    page = show(*small_plan())
    page.click("text=Utilisation")
    assert [row[:8] for row in rows(page, "#utilisation tbody tr")] == [
        ["bench", "unit", "3", "140", "26", "12", "", "27%"],
        ["oven", "batch", "3", "150", "60", "0", "65%", "40%"],
        ["cell", "shared", "3", "150", "104", "0", "38%", "69%"],
    ]


def test_history_shows_each_island_and_its_migrants(show, small_plan):
    assert show(*small_plan()).locator("text=Search history").count() == 0
    first = Event(
        seconds=0, island=0, kind="improvement", value=9000, feasible=True, recipe="ils", operator="swap"
    )
    history = [replace(first, seconds=step / 1000, value=9000 - step) for step in range(5000)]
    history += [replace(first, island=1), replace(first, seconds=2, island=1, kind="migration", source=0)]
    islands = [IslandStatistics(island=0, recipe="ils"), IslandStatistics(island=1, recipe="ga", moves=1234)]
    page = show(*small_plan(), Statistics(seconds=5, islands=islands, history=history))
    page.click("text=Search history")
    assert texts(page, ".progress title") == ["island 0", "island 1"]
    assert texts(page, ".migration title") == ["2.0 s: island 1 received 9000 from island 0"]
    assert rows(page, "#history tbody tr")[1][:3] == ["1", "ga", "1,234"]


@pytest.mark.parametrize(("due", "standing"), [(465, "proved impossible"), (470, "may still exist")])
def test_a_late_plan_says_why(show, small_plan, due, standing):
    instance, schedule = small_plan(due=due)
    instance.jobs[0].lot_size, schedule.operations = 80, [e for e in schedule.operations if e.lot == 1]
    schedule.operations[0].end = 376
    schedule.operations[2].start, schedule.operations[2].end = 416, 476
    page = show(instance, schedule)
    assert standing in page.inner_text("#standing")
    assert f"job 'cod' is {476 - due} min late" in texts(page, ".explanation li")[-1]
    assert page.locator("rect.bar.late").count() == 1


def test_a_broken_or_empty_schedule_is_drawn_as_far_as_it_can_be(show, small_plan):
    instance, schedule = small_plan()
    schedule.operations[0].machine, schedule.operations[1].start = "sink", 10**30
    page = show(instance, schedule)
    assert page.locator("rect.bar").count() == 7
    assert "'sink'" in page.inner_text(".explanation")
    page = show(replace(instance, origin=None), Schedule([]))
    for tab in page.locator("[data-tab]").all():
        tab.click()
    assert page.inner_text("#standing") == "Breaks the rules"


def test_names_show_as_typed(show, small_plan, awkward_name):
    page = show(*small_plan(cod=awkward_name, bench=awkward_name, fish=awkward_name, due=400))
    assert page.inner_text("h1") == texts(page, ".name title")[0] == awkward_name
    assert awkward_name in texts(page, ".legend span")
    assert f"job '{awkward_name}'" in texts(page, ".explanation li")[0]
    page.locator("rect.bar").first.hover(force=True)
    assert texts(page, "#tooltip div")[0] == f"{awkward_name}: trim on {awkward_name}"
    page.click("text=Work lists")
    assert rows(page, "tr.work")[0][3] == awkward_name


def test_a_long_plan_opens_on_its_first_day_and_never_draws_everything(show, small_plan):
    instance, _ = small_plan()
    instance.machines[0].windows = None
    steps = instance.jobs[0].operations
    instance.jobs = [Job(f"dish {n}", steps, quantity=50, release=1440 * (n // 20)) for n in range(2000)]
    page = show(instance, greedy_schedule(instance))
    assert page.locator("rect.bar").count() == 60
    page.fill("#search", "dish 1999")
    assert page.locator("#day option:checked").inner_text() == "Tue 13 Apr"
    assert page.locator("rect.bar:not(.dim)").count() == 3
    page.fill("#search", "")
    page.select_option("#day", label="All days")
    assert 0 < page.locator("#chart .dense").count() <= page.locator("#chart *").count() < 1000
    page.click("text=By job")
    page.evaluate("scrollTo(0, document.body.scrollHeight)")
    page.wait_for_selector("#chart .name:has-text('dish 1999')")
    assert page.locator("#chart .name").count() < 200
    page.click("text=Work lists")
    assert "first 5000 of 6000" in page.inner_text("#lists .explanation")


def extent(page, selector):
    """In minutes, measured against the first bar, which runs from 480 to 510."""
    left, minute = first_bar(page, "x"), first_bar(page, "width") / 30
    x, width = page.locator(selector).first.evaluate("mark => [mark.getBBox().x, mark.getBBox().width]")
    return round(480 + (x - left) / minute), round(480 + (x + width - left) / minute)


def test_a_replan_shows_now_the_past_what_is_down_and_the_old_plan(show, replanned):
    instance, plan, old = replanned
    page = show(instance, plan, previous=old)
    assert extent(page, "#chart path.now") == (520, 520)
    assert extent(page, "#chart .past")[1] == 520
    assert extent(page, "#chart .down") == (520, 660)
    assert extent(page, "#chart .paused") == (540, 570)
    assert page.locator("#chart .old").count() == 0
    page.check("#old-plan")
    assert extent(page, "#chart .old.changed") == (540, 600)
    page.click("text=Changes (2)")
    assert rows(page, "#changes tbody tr")[0][:2] == ["moved from spare; was with ann; 30 min later", "tart"]


def test_people_have_a_chart_and_a_list_each(show, replanned):
    page = show(*replanned[:2])
    page.click("text=By person")
    assert extent(page, "#chart .on-shift") == (480, 600)
    assert page.locator("rect.bar").count() == 4
    page.click("text=Work lists")
    page.select_option("#machine", label="cooks 2")
    assert [row[:4] for row in rows(page, "#lists tr.work")] == [
        ["08:30", "08:35", "oven", "cod"],
        ["09:30", "09:35", "oven", "tart"],
    ]
    page.click("text=Waits (1)")
    assert rows(page, "#waits tr")[-1][-3:] == ["9 min", "10 min", "1 min"]


def test_warnings_and_teams_show_as_typed(show, replanned, awkward_name):
    instance, plan, old = replanned
    instance.teams[1] = replace(instance.teams[1], id=awkward_name)
    instance.machines[2] = replace(instance.machines[2], teams=[awkward_name])
    old.operations[-2] = replace(old.operations[-2], team=awkward_name)
    page = show(instance, plan, previous=old, warnings=[awkward_name])
    assert texts(page, "#warnings li") == [awkward_name]
    page.click("text=Changes (2)")
    assert f"was with {awkward_name}" in page.text_content("#changes")
