"""One shop, written in each layout that researchers publish, is read as that shop."""

import random

import pytest

from islands.formats import benchmarks
from islands.model.errors import InputError, InputWarning
from tests.islands.formats.samples import refusal

pytestmark = pytest.mark.filterwarnings("error")

JOB_HEADING = "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound"
FLOW_HEADING = "number of jobs, number of machines, initial seed, upper bound and lower bound :"
RULE = " +++++++++++++++++++++++++++++"
SIZES = [(2, 5), (6, 3), (4, 4), (5, 5), (20, 10), (10, 20)]


def shop(jobs, machines, flows=False):
    """For each job, its machines from 0 with their times."""
    chance = random.Random(jobs * 100 + machines)
    orders = [range(machines) if flows else chance.sample(range(machines), machines) for _ in range(jobs)]
    return [[(machine, chance.randint(1, 99)) for machine in order] for order in orders]


def block(rows):
    return "\n".join(" ".join(f"{number:3}" for number in row) for row in rows)


def size(routes):
    return f" {len(routes)} {len(routes[0])}"


def pairs(routes, first=0, ending=()):
    rows = ([*(n for machine, time in route for n in (machine + first, time)), *ending] for route in routes)
    return f"{size(routes)}\n{block(rows)}\n"


def times(routes):
    return block([time for _, time in route] for route in routes)


def visits(routes, first=1):
    return block([machine + first for machine, _ in route] for route in routes)


def by_machine(routes):
    return times(zip(*routes, strict=True))


def taillard(routes):
    heading = f"{JOB_HEADING}\n{size(routes)} 84061 39819 1231 1005"
    return f"{heading}\nTimes\n{times(routes)}\nMachines\n{visits(routes)}\n"


def library(routes):
    return f"{RULE}\n\n instance la99\n\n{RULE}\n 6 jobs by Lawrence (Table 3, instance 1)\n{pairs(routes)}"


def read(text, name="shop.txt"):
    jobs = benchmarks.decode(text, name).jobs
    assert benchmarks.recognises(text)
    return [[(int(id[1:]) - 1, t) for step in job.operations for id, t in step.times.items()] for job in jobs]


@pytest.mark.parametrize("sizes", SIZES)
def test_job_shops(sizes):
    routes = shop(*sizes)
    for text in (
        pairs(routes, first=1),
        pairs(routes, first=1, ending=(-1, -1)),
        library(routes) + RULE,
        f"This file has 82 instances,\n10 of them from 1988.\n{library(routes)}{RULE} EOF +++++",
        f"instance ft06\n{pairs(routes)}",
        taillard(routes),
        taillard(routes).replace(" ", "\N{NO-BREAK SPACE}"),
        f"{size(routes)}\nMACHINES:\n{visits(routes, first=0)}\nTIMES:\n{times(routes)}",
        f"{size(routes)}\n{times(routes)}\n\n{visits(routes)}",
    ):
        assert read(text) == routes, text


@pytest.mark.parametrize("sizes", SIZES)
def test_flow_shops(sizes):
    routes = shop(*sizes, flows=True)
    for text in (
        f"{FLOW_HEADING}\n{size(routes)} 873654221 1278 1232\nprocessing times :\n{by_machine(routes)}",
        f"{size(routes)} 873654221 1278 1232\n{by_machine(routes)}",
        f"{size(routes)}\n{by_machine(routes)}",
    ):
        assert read(text) == routes, text


@pytest.mark.parametrize("layout", [taillard, library])
def test_of_several_instances_the_first_is_read_and_the_others_are_named(layout):
    with pytest.warns(InputWarning, match="holds 3 instances, and only the first is read"):
        assert read(layout(shop(3, 4)) + layout(shop(4, 3)) + layout(shop(2, 2))) == shop(3, 4)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Fisher and Thompson 2x2\n" + pairs(shop(2, 2)), "line 1: .* is taken for a title"),
        (f"{library(shop(2, 2))}{RULE}\n0 5 1 6", "line 11: the rest of the file is not read"),
        (taillard(shop(3, 3)).replace("Times", "processing times :"), "line 3: .* open shops"),
        ("\n".join(pairs(shop(6, 3)).splitlines()[:4]), "may be a damaged job shop .* 3 of 6 lines"),
        ("2 2\n1 30\n2 40", "fits two formats and is read as a job shop"),
    ],
)
def test_what_is_in_doubt_is_warned_of(text, words):
    with pytest.warns(InputWarning, match=words):
        read(text)


def test_the_ending_settles_a_doubt():
    assert read("2 2\n1 30\n2 40", "shop.FSP") == [[(0, 1), (1, 2)], [(0, 30), (1, 40)]]
    assert read("2 2\n1 30\n2 40", "shop.jsp") == [[(0, 30)], [(1, 40)]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("2 2\n0 5 1 6\n2 7 1 8", "line 3: machine 2 is out of range, as line 2 counts machines from 0"),
        ("2 2\nTimes\n5 6\n7 8\nMachines\n1 2\n2 2", "line 7: a machine is listed twice"),
        ("2 2\nTimes\n5 6\n7 8\nMachines\n1 2", "ends after 1 of 2 lines of machines"),
        ("2 2\nTimes\n5 6\n7 8\nTimes\n1 2\n2 1", "line 5: a second block of times"),
        ("2 2\nTimes\n5 6\n7 8", "ends after 0 of 2 lines of machines"),
        ("3 2 1 1 1\nprocessing times :\n5 6\n7 8\n9 9", "line 3: the line ends where a time should be"),
        ("3 2\n50 60 70\n80 -9 10", 'line 3 (job "J2", step 2): -9 is negative'),
    ],
)
def test_a_bad_file_is_refused(text, words):
    assert words in refusal(benchmarks.decode, text, "x.txt")


@pytest.mark.parametrize(
    "text", ["job\tmachine\ttime\n1\t2\t30\n", "job,machine,time\n1,2,30\n", "job machine time\n1 2 3"]
)
def test_a_table_is_not_taken_for_one(text):
    assert not benchmarks.recognises(text)


@pytest.mark.parametrize(
    "layout", [taillard, library, lambda routes: f"{size(routes)}\n{by_machine(routes)}"]
)
def test_a_file_that_lost_a_line_or_a_number_is_never_read_as_another_shop(layout):
    text = layout(shop(6, 3))
    whole, lines = read(text), text.splitlines()
    for index, line in enumerate(lines):
        for rest in ([], [line.rpartition(" ")[0]]):
            try:
                assert read("\n".join(lines[:index] + rest + lines[index + 1 :]), "x.txt") == whole
            except (InputError, InputWarning):
                continue
