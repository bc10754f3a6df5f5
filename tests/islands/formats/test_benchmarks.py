import pytest

from islands import formats
from islands.formats import benchmarks
from islands.model.errors import InputWarning
from islands.model.instance import Instance, Job, Machine, Operation, SetupTable
from tests.islands.formats.samples import DATA, refusal

FILES = DATA / "benchmarks"


def routes(instance):
    return {job.id: [operation.times for operation in job.operations] for job in instance.jobs}


@pytest.mark.parametrize(
    "text",
    [
        (FILES / "flexible.txt").read_text(),
        "2\t3\n2 2 0 4 2 6 1 1 5\n\n3 1 2 2 2 0 7 1 3 1 0 1",
        "2 3\n2 2 1 4 3 6 1 2 5\n3 1 3 2 2 1 7 2 3 1 1 1\n\n",
    ],
)
def test_flexible_job_shop_dialects(text):
    instance = benchmarks.decode(text, "shop.txt")
    assert (instance.name, instance.machines) == ("shop", [Machine("M1"), Machine("M2"), Machine("M3")])
    assert routes(instance) == {
        "J1": [{"M1": 4, "M3": 6}, {"M2": 5}],
        "J2": [{"M3": 2}, {"M1": 7, "M2": 3}, {"M1": 1}],
    }


def test_setup_matrices_are_row_before_column_after():
    instance = formats.read(FILES / "flexible-setups.txt")
    assert [operation.family for job in instance.jobs for operation in job.operations] == [
        "J1.1",
        "J1.2",
        "J2.1",
    ]
    assert [instance.setups[machine.setups].pairs for machine in instance.machines] == [
        [("J1.1", "J1.1", 1), ("J1.1", "J2.1", 2), ("J2.1", "J1.1", 7)],
        [("J1.1", "J1.2", 8), ("J1.2", "J1.1", 9)],
    ]


def test_job_shop():
    assert routes(formats.read(FILES / "job-shop.txt")) == {
        "J1": [{"M1": 3}, {"M3": 4}, {"M2": 5}],
        "J2": [{"M2": 6}, {"M1": 7}, {"M3": 8}],
    }


def test_job_lines_may_end_in_two_minus_ones():
    instance = benchmarks.decode("2 3\n0 3 2 4 0 5 -1 -1\n1 6 -1 -1\n", "shop.txt")
    assert routes(instance) == {"J1": [{"M1": 3}, {"M3": 4}, {"M1": 5}], "J2": [{"M2": 6}]}
    assert "line 2: value 3" in refusal(benchmarks.decode, "1 2\n0 3 -1 -1 1 4 -1 -1\n", "shop.txt")


def test_complex_job_shop():
    first, second = Operation({"M1": 10, "M2": 12}, family="F1"), Operation({"M2": 7}, family="F2")
    assert formats.read(FILES / "complex.txt") == Instance(
        [
            Machine(name, "batch", capacity=size, mix=True, setups="families")
            for name, size in (("M1", 2), ("M2", 1))
        ],
        [
            Job("J1", [first, second], due=30, weight=2),
            Job("J2", [second], release=5, due=40),
            Job("J3", [first], due=25, weight=3),
        ],
        setups={"families": SetupTable(pairs=[("F1", "F2", 3), ("F2", "F1", 4)])},
        name="complex",
        objective="tardiness",
    )


@pytest.mark.parametrize(("word", "objective"), [("TWC", "flow_time"), ("Makespan", "makespan")])
def test_due_dates_are_read_under_tardiness_only(word, objective):
    instance = benchmarks.decode((FILES / "complex.txt").read_text().replace("TWT", word), "fab.cjs.input")
    assert (instance.name, instance.objective, {job.due for job in instance.jobs}) == (
        "fab",
        objective,
        {None},
    )


def test_steps_of_one_family_can_be_changed_apart():
    jobs = formats.read(FILES / "complex.txt").jobs
    jobs[0].operations[0].times["M1"] = 99
    assert jobs[2].operations[0].times["M1"] == 10


def test_a_machine_listed_twice_takes_its_last_time():
    with pytest.warns(InputWarning, match="line 2: M1 is listed twice"):
        assert routes(benchmarks.decode("1 2 1\n1 2 1 4 1 9", "x")) == {"J1": [{"M1": 9}]}


def test_a_file_that_fits_two_formats_is_settled_by_its_ending_or_warned_of():
    text = "1 2\n1 1 0 5"
    assert routes(benchmarks.decode(text, "x.fjs")) == {"J1": [{"M1": 5}]}
    assert routes(benchmarks.decode(text, "x.jsp")) == {"J1": [{"M2": 1}, {"M1": 5}]}
    with pytest.warns(InputWarning, match="fits two formats"):
        benchmarks.decode(text, "x.txt")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "the file is empty"),
        ("job,family\n", "the folder that holds the CSV tables"),
        ("2 2 1\n1 1 1 4", "line 2: the file ends after 1 of 2 lines of jobs"),
        ("1 2 1\n1 1 1 4\n1 1 2 4", "line 3: one line too many"),
        ("1 2 1\n2 1 1 4", "line 2: the line ends where"),
        ("1 2 1\n1 1 1 4 4", "line 2: value 5: the line should have ended"),
        ("1 2 1\n1 1 3 4", 'a machine is "3"'),
        ("2 2 1\n1 1 0 4\n1 1 2 4", "line 3: machine 2 is out of range, as line 2 counts machines from 0"),
        ("1 2 1\n1 1 1 -4", 'line 2 (job "J1", step 1): -4 is negative'),
        ("2 3\n0 3 2 4 1 5\n1 6 0 x 2 8", 'line 3: value 4: a time is "x"'),
        ("1 999999999\n0 1", "from 1 to 100,000"),
        ("1 1 1\nTWX\n", "write TWC, TWT or Makespan"),
        ("1 1 2000000000\nTWC\n0 0 1 1 0\n1\n1 0 1", "ends after 1 of 2000000000 lines of families"),
    ],
)
def test_a_bad_file_is_refused(text, words):
    assert words in refusal(benchmarks.decode, text, "x.txt")


def test_steps_that_share_a_long_list_of_machines_are_refused_before_it_is_copied():
    options = " ".join(f"{machine} 1" for machine in range(5000))
    text = "1 5000 1\nTWC\n0 0 1 5000" + " 0" * 5000 + "\n" + "1\n" * 5000 + f"5000 {options}\n0"
    assert "line 3: up to job J1, 25,000,000 eligible pairs" in refusal(benchmarks.decode, text, "x")
