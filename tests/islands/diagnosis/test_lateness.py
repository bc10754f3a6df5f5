from islands.diagnosis import explain_lateness
from islands.model.instance import Instance, Job, Machine, Operation
from islands.model.schedule import Schedule
from islands.model.schedule import ScheduledOperation as Entry

SCHEDULE = Schedule(
    [
        Entry("pie", 1, 1, "oven", 0, 50),
        Entry("cod", 1, 1, "bench", 20, 30),
        Entry("cod", 1, 2, "oven", 50, 60),
    ]
)


def kitchen(due, oven_closes):
    machines = [Machine("bench", windows=[(20, 99)]), Machine("oven", windows=[(0, oven_closes)])]
    cod = Job("cod", [Operation({"bench": 10}), Operation({"oven": 10})], release=5, due=due)
    return Instance(machines, [cod, Job("pie", [Operation({"oven": 50})], due=50)])


def test_a_schedule_on_time_needs_no_explanation():
    assert explain_lateness(kitchen(due=60, oven_closes=60), SCHEDULE) == []


def test_a_late_job_is_named_with_what_it_waited_for():
    assert explain_lateness(kitchen(due=52, oven_closes=60), SCHEDULE) == [
        "job 'cod' is 8 min late, complete at 60: it took 20 min of work and waited "
        "20 min for 'oven' (busy with 'pie') and 15 min for 'bench' (closed for 15 min)"
    ]


def test_a_machine_that_works_past_closing_is_named_with_its_jobs():
    assert explain_lateness(kitchen(due=None, oven_closes=56), SCHEDULE) == [
        "machine 'oven' works 4 min past 56, when its work must stop, on 'cod'"
    ]


def test_a_lot_may_wait_for_its_own_job():
    instance = Instance([Machine("m")], [Job("a", [Operation({"m": 4})], quantity=2, lot_size=1, due=7)])
    [line] = explain_lateness(instance, Schedule([Entry("a", 1, 1, "m", 0, 4), Entry("a", 2, 1, "m", 4, 8)]))
    assert "its lot 2 took 4 min of work and waited 4 min for 'm' (busy with the job's other lots)" in line
