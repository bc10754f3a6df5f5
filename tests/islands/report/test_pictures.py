import io
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

from islands import plot
from islands.model.errors import InputError, InputWarning
from islands.model.schedule import Schedule
from islands.report import render
from islands.report.chart_data import ChartData
from islands.report.picture import SETTINGS
from tests.greedy import greedy_schedule
from tests.random_instances import random_instance

ROOT = Path(__file__).parents[3]


def drawn(ax, name):
    [collection] = [each for each in ax.collections if each.get_gid() == name]
    return sorted((path.vertices[:, 0].min(), path.vertices[:, 0].max()) for path in collection.get_paths())


def svg_texts(content):
    return [element.text for element in ElementTree.fromstring(content).findall(".//{*}text")]


def test_plot_draws_on_the_axes_it_is_given(small_plan):
    instance, schedule = small_plan()
    ax, other = Figure(figsize=(12, 8)).subplots(2)
    assert plot(instance, schedule, ax) is ax
    assert drawn(ax, "operations") == sorted((entry.start, entry.end) for entry in schedule.operations)
    assert drawn(ax, "setup") == [(376, 388)]
    assert drawn(ax, "closed")[1:] == [(400, 410)]
    assert drawn(ax, "shared run") == [(376, 406)]
    assert [label.get_text() for label in ax.get_yticklabels()] == ["bench", "oven", "cell"]
    ticks = {label.get_position()[0]: label.get_text() for label in ax.get_xticklabels()}
    assert (ticks[360], ticks[480]) == ("06:00\nMon 4 Jan", "08:00")
    assert not other.collections


def test_plot_by_job_marks_due_times_and_lateness(small_plan):
    ax = plot(*small_plan(due=460), Figure().subplots(), by="job")
    assert [label.get_text() for label in ax.get_yticklabels()] == ["cod", "crème pie"]
    assert drawn(ax, "after its due time") == [(406, 466), (406, 466)]
    assert next(line for line in ax.lines if line.get_gid() == "due").get_xdata()[0] == 460


def test_bad_requests_are_refused(small_plan):
    with pytest.raises(InputError, match="'machine' or 'job'"):
        plot(*small_plan(), by="dish")
    with pytest.raises(InputError, match=r"\.gif"):
        render(".gif", *small_plan())


def test_the_users_backend_and_settings_are_left_alone():
    script = """
import sys, matplotlib
matplotlib.use("svg")
before = dict(matplotlib.rcParams)
from islands import plot
from islands.report import render
from tests.greedy import greedy_schedule
from tests.random_instances import random_instance
instance = random_instance(1)
render(".png", instance, greedy_schedule(instance))
assert "matplotlib.pyplot" not in sys.modules
ax = plot(instance, greedy_schedule(instance))
assert ax.figure is sys.modules["matplotlib.pyplot"].gcf()
assert matplotlib.get_backend() == "svg" and dict(matplotlib.rcParams) == before
"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)


def test_a_png_shows_the_families_colours(small_plan):
    pixels = (imread(io.BytesIO(render(".PNG", *small_plan())))[::4, ::4, :3] * 255).round().astype(int)
    seen = {"#{:02x}{:02x}{:02x}".format(*pixel) for pixel in pixels.reshape(-1, 3).tolist()}
    assert set(ChartData(*small_plan()).colours.values()) <= seen


def test_a_pdf_has_a_page_for_each_day_and_each_machine(small_plan):
    instance, schedule = small_plan()
    assert len(re.findall(rb"/Type /Page\b", render(".pdf", instance, schedule))) == 1 + 3
    schedule.operations[-1].start, schedule.operations[-1].end = 5000, 5060
    assert len(re.findall(rb"/Type /Page\b", render(".pdf", instance, schedule))) == 2 + 3


def test_names_show_as_typed(small_plan, awkward_name):
    name = awkward_name[:16]
    shown = svg_texts(render(".svg", *small_plan(cod=name, bench=f"{name}!", fish=name)))
    assert f"{name}!" in shown
    assert shown.count(name) >= 4  # the title, the legend and the two lots in the cell


def test_letters_that_no_font_has_give_one_plain_warning(small_plan, monkeypatch):
    monkeypatch.setattr("islands.report.lettering._letters_of", lambda path: set(range(256)))
    with pytest.warns(InputWarning, match="no installed font has the letters 鱈") as caught:
        render(".png", *small_plan(cod="鱈"))
    assert len(caught) == 1
    assert "鱈" in svg_texts(render(".svg", *small_plan(cod="鱈")))


def test_an_empty_schedule_and_a_control_character_still_make_a_picture(small_plan):
    instance, _ = small_plan(bench="a\x07b")
    assert "a b" in svg_texts(render(".svg", replace(instance, origin=None), Schedule([])))


def test_bars_of_a_valid_schedule_never_cover_each_other():
    for seed in range(60):
        instance = random_instance(seed, jobs=10)
        for track in ChartData(instance, greedy_schedule(instance, seed)).tracks:
            cells = [(bar.lane, time) for bar in track.bars for time in range(bar.start, bar.end)]
            assert len(cells) == len(set(cells))
            assert all(bar.lane < bar.lanes for bar in track.bars)
            assert track.busy_time() == len({time for _, time in cells})
            for time, load in track.load:
                assert load == sum(bar.portions for bar in track.bars if bar.start <= time < bar.end)


def test_a_crowded_chart_draws_coinciding_boxes_once(small_plan, monkeypatch):
    monkeypatch.setattr("islands.report.layers.MOST_VECTOR_BOXES", 2)
    instance, schedule = small_plan()
    schedule.operations[-1].start, schedule.operations[-1].end = 10**7, 10**7 + 60
    spans = drawn(plot(instance, schedule, Figure().subplots()), "operations")
    assert len(spans) == 7  # the bench's three operations now lie on one dot
    assert spans[-1] == (10**7, 10**7 + 60)


def marked(ax, name):
    [line] = [each for each in ax.lines if each.get_gid() == name]
    return list(line.get_xdata())


def test_now_down_times_pauses_people_waits_and_pins_are_marked(replanned):
    ax = plot(*replanned[:2], Figure().subplots())
    assert marked(ax, "now") == [520, 520]
    assert drawn(ax, "past")[0][1] == 520
    assert drawn(ax, "down") == [(520, 660)]
    assert drawn(ax, "paused") == [(540, 570)]
    assert (480, 600) in drawn(ax, "people on shift")
    assert drawn(ax, "people at work") == [(480, 510), (510, 515), (515, 540), (570, 575)]
    assert (marked(ax, "wait near its limit"), marked(ax, "pinned")) == ([579], [525])


def test_work_past_the_last_shift_is_marked(replanned):
    instance, plan, _ = replanned
    instance.teams[0] = replace(instance.teams[0], windows=[(480, 572)])
    ax = plot(instance, plan, Figure().subplots())
    assert drawn(ax, "past closing time") == drawn(ax, "more than are on shift") == [(572, 575)]


def test_a_pdf_goes_on_with_warnings_changes_waits_and_a_page_for_each_list(replanned, monkeypatch):
    instance, plan, old = replanned
    monkeypatch.setitem(SETTINGS, "pdf.compression", 0)
    content = render(".pdf", instance, plan, previous=old, warnings=["Colour is not read"])
    pages = [page for page in content.split(b"endstream") if b"(instance, Mon 4 J" in page]
    texts = [
        [b"".join(re.findall(rb"\((.*?)\)", run)) for run in re.split(rb"T[Jj]", page)] for page in pages
    ]
    assert [page[0].decode() for page in texts] == [
        "Warnings about the input",
        "Jobs late or later",
        "Changes",
        "Waits near their limit",
        "Work list: cooks 1",
        "Work list: cooks 2",
        *(f"Work list: {machine}" for machine in ("bench", "oven", "cell", "mixer")),
    ]
    assert b"Colour is not read" in texts[0]
    assert {b"09:30", b"09:35", b"oven", b"tart"} <= set(texts[5])
    assert all(any(b"holds from Mon 4 Jan 08:40" in text for text in page) for page in texts)


def test_a_picture_repeats_the_warnings(small_plan):
    content = render(".svg", *small_plan(), warnings=["$Colour$ is not read"])
    assert "Warning: $Colour$ is not read" in svg_texts(content)


def test_a_held_machine_is_drawn_as_held_and_its_setup_where_the_setter_does_it(soups):
    ax = plot(*soups, Figure().subplots())
    assert drawn(ax, "held by its lot") == [(520, 540)]
    assert drawn(ax, "setup") == [(545, 555)]
