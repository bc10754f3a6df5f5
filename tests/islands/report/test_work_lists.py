"""Work lists that can be handed out, in real browsers."""

from dataclasses import replace

from islands.model.instance import Job, Operation
from tests.greedy import greedy_schedule
from tests.islands.report.browsing import pages_printed, rows, settle, tap, texts


def lists(show, *plan, **more):
    page = show(*plan, **more)
    page.click("text=Work lists")
    return page


def long_queue(factory, count):
    instance, _ = factory
    instance.machines[0].windows = None
    instance.jobs = [Job(f"order {n}", [Operation({"saw": 1})]) for n in range(count)]
    return instance, greedy_schedule(instance)


def test_a_days_list_has_the_work_that_began_before(show, factory):
    page = lists(show, *factory)
    page.select_option("#day", label="Mon 11 Jan")
    page.select_option("#machine", label="millers 1")
    assert [row[:4] for row in rows(page, "tr.work")] == [
        ["Fri 8 Jan 08:00", "10:00", "mill-1", "shaft"],
        ["10:00", "11:00", "mill-1", "gear"],
    ]
    page.select_option("#machine", label="saw")
    assert [row[1:4] for row in rows(page, "tr.work")] == [["Fri 8 Jan 08:00", "Tue 12 Jan 15:20", "stock"]]


def test_a_team_can_be_chosen(show, factory):
    page = lists(show, *factory)
    page.select_option("#machine", label="millers (team)")
    assert texts(page, ".work-list h2") == ["millers 1", "millers 2"]


def test_a_setup_is_on_its_setters_list(show, soups):
    page = lists(show, *soups)
    page.select_option("#machine", label="cook")
    assert [row[:5] for row in rows(page, "tr.work")] == [
        ["09:05", "09:15", "kettle", "pea", "set up for boil"]
    ]
    page.select_option("#machine", label="kettle")
    assert [row[-2] for row in rows(page, "tr.work")] == [
        "stays in the machine until 09:00",
        "set up by cook from 09:05",
    ]


def test_each_printed_page_says_whose_it_is_what_it_leaves_out_and_from_when_it_holds(show, factory):
    instance, plan = long_queue(factory, 260)
    plan.operations = [replace(at, start=at.start + 600, end=at.end + 600) for at in plan.operations]
    page = lists(show, replace(instance, now=600), plan)
    page.fill("#search", "der 2")
    pages = pages_printed(page)
    assert len(pages) > 1 and "259" in pages[-1]
    assert all(
        each.startswith('saw works; only jobs that match "der 2"; holds from Mon 4 Jan 10:00')
        for each in pages
    )


def test_a_key_press_writes_only_the_first_rows_and_a_cut_list_says_so(show, factory):
    page = lists(show, *long_queue(factory, 5200))
    page.select_option("#day", label="All days")
    at_once = page.evaluate(
        """() => {
          const box = Object.assign(document.getElementById("search"), { value: "order" });
          box.dispatchEvent(new Event("input"));
          const written = [document.querySelectorAll("tr.work").length];
          dispatchEvent(new Event("beforeprint"));
          return [...written, document.querySelectorAll("tr.work").length];
        }"""
    )
    assert at_once[0] < 200 and at_once[1] == 5000
    assert "this printout has only the first 5000 of 5200 operations" in page.text_content(".sheet-head")


def test_following_an_order_shows_all_its_steps_in_their_order(show, factory):
    instance, plan = factory
    instance.machines = instance.machines[::-1]
    page = lists(show, instance, plan)
    page.select_option("#day", label="Fri 8 Jan")
    page.fill("#search", "axle")
    assert [(row[0], row[4]) for row in rows(page, "tr.work")] == [("mill", "mill-2"), ("paint", "booth-1")]
    page.click("text=By machine")
    assert page.locator("#chart rect.bar:not(.dim)").count() == 2


def test_a_reload_keeps_the_tab_the_search_and_the_choices(show, factory):
    page = lists(show, *factory)
    page.select_option("#machine", label="mill (centre)")
    page.fill("#search", "Acme")
    page.select_option("#day", label="Mon 11 Jan")
    before = rows(page, "tr.work")
    page.reload()
    settle(page)
    assert page.input_value("#search") == "Acme" and page.locator("#lists").is_visible()
    assert rows(page, "tr.work") == before and len(before) == 2


def test_on_a_phone_a_tap_keeps_the_search_and_describes_that_job(show, factory):
    page = show(*factory, phone=True)
    page.fill("#search", "gear")
    bar = page.locator("#chart rect.bar:not(.dim)")
    bar.scroll_into_view_if_needed()
    box = bar.bounding_box()
    tap(page, box["x"] - 3, box["y"] + box["height"] / 2)  # on the shaft, which ends there
    assert page.input_value("#search") == "gear"
    assert texts(page, "#tooltip div")[0] == "gear: mill on mill-1"


def test_on_a_phone_the_controls_are_small_and_nothing_is_off_the_screen(show, factory):
    page = show(*factory, phone=True)
    width, height = page.viewport_size["width"], page.viewport_size["height"]
    assert page.locator("#controls").bounding_box()["height"] < height / 5
    page.click("text=Work lists")
    who = page.locator("td[data-label=Who]").first.bounding_box()
    assert who["x"] + who["width"] <= width
    for tab in page.locator("[data-tab]").all():
        tab.click()
        assert page.evaluate("document.documentElement.scrollWidth") <= width, tab.inner_text()
