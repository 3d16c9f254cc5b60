"""Each call, on instances that work in ticks."""

from pathlib import Path

import grpc
import pytest

import dueline
from dueline import Cause, Completion, Job, JobUpdate, Machine, ObstacleKind, Rescheduling, Setup, State, errors
from dueline.v1 import scheduler_pb2 as pb
from dueline.v1 import scheduler_pb2_grpc


def states(event):
    return [(decision.job.id, decision.state) for decision in event.decisions]


def test_a_promise_displaces_a_job(mill):
    mill.add(Job("shaft", 4, 6))
    event = mill.add(Job("rush", 3, 3, mandatory=True))
    assert (event.revision, event.cause) == (3, Cause.JOB_ADDED)
    assert states(event) == [("rush", State.ACCEPTED), ("shaft", State.REJECTED)]
    assert [decision.previous_state for decision in event.decisions] == [None, State.ACCEPTED]

    report = mill.job("shaft")
    assert (report.finish, report.bottleneck.shortfall, report.bottleneck.earliest_accepted_due) == (7, 1, 7)
    assert report.obstacle is None


def test_a_job_comes_back_as_it_was_sent(mill):
    for job in Job("zero", 0, 0), Job("Welle ⌀8", 2, 9, mandatory=True, weight=3, release=0, labels={"für": "Ölwerk"}):
        assert mill.add(job).decisions[0].job == mill.job(job.id).job == job


def test_an_update_changes_only_what_it_names(mill):
    mill.add(Job("a", 2, 9, mandatory=True, release=1, labels={"keep": "1", "drop": "2"}))
    mill.update(JobUpdate("a", processing_time=0, labels={"drop": ""}))
    assert mill.job("a").job == Job("a", 0, 9, mandatory=True, release=1, labels={"keep": "1"})
    mill.update(JobUpdate("a", due=0, mandatory=False, weight=2, clear_release=True))
    assert mill.job("a").job == Job("a", 0, 0, weight=2, labels={"keep": "1"})


def test_edits_are_one_revision(client):
    mill = client.create("mill", [Job("a", 1, 5), Job("b", 1, 5)])
    event = mill.edit(add=[Job("c", 1, 5)], update=[JobUpdate("a", due=0)], remove=["b"])
    assert event.revision == 2
    assert dict(states(event)) == {"a": State.REJECTED, "b": State.REMOVED, "c": State.ACCEPTED}
    assert states(mill.remove("c")) == [("c", State.REMOVED)]


def test_add_all_answers_each_job_in_its_place(mill):
    first, refused, last = mill.add_all(Job(name, 1, 5) for name in "aab")
    assert (first.revision, type(refused), last.revision) == (2, errors.JobExists, 3)
    assert mill.add_all([]) == []


def test_reports_from_the_floor(client):
    mill = client.create("mill", [Job("a", 4, 9), Job("b", 3, 12, mandatory=True)], clock=1)
    assert mill.start("a", at=2).time == 2
    assert [running.job.id for running in mill.info().running_jobs] == ["a"]
    assert mill.pause("a", at=3, remaining=5).decisions[0].job.processing_time == 5
    assert states(mill.complete("a", at=8)) == [("a", State.DONE)]
    assert mill.completions() == [Completion(id="a", time=8, due=9)]
    assert mill.advance_clock(10).broken_promises == ("b",)
    assert mill.advance_clock(9, allow_backwards=True).clock == 9


def test_quotes_and_new_dates(client):
    mill = client.create("mill", [Job("a", 4, 4), Job("b", 5, 5), Job("c", 6, 6)])
    quote = mill.quote(2, margin=1)
    assert (quote.earliest_due_as_mandatory, quote.earliest_due_displacing_none) == (3, 7)
    assert mill.reschedule(["b"], margin=1).decisions[0].job == Job("b", 5, 10, mandatory=True, original_due=5)
    with pytest.raises(ValueError, match="empty"):
        mill.reschedule([])
    assert states(mill.reschedule()) == [("c", State.ACCEPTED)]


def test_machines_and_the_rule_for_overdue_jobs(client):
    rule = Rescheduling(5, margin=1)
    cell = client.create("cell", machines=["left", Machine("right", down_until=3)], rescheduling=rule)
    assert (cell.info().machines, cell.info().rescheduling) == ((Machine("left"), Machine("right", 3)), rule)
    cell.add(Job("a", 2, 9, release=8))
    assert cell.job("a").obstacle.kind is ObstacleKind.RELEASE

    event = cell.configure(set_machines=["new"], remove_machines=["right"], stop_rescheduling=True)
    assert event.setup == Setup(machines=(Machine("left"), Machine("new")), rescheduling=None)
    assert (cell.info().machines, cell.info().rescheduling) == ((Machine("left"), Machine("new")), None)
    assert cell.start("a", at=8, machine="new").machine == "new"


def test_a_plan_of_several_chunks_is_whole(mill):
    mill.add_all(Job(f"{number}", 1, number + 1, labels={"note": "x" * 4000}) for number in range(1200))
    plan = mill.plan()
    assert (plan.info.accepted_count, [place.start for place in plan.jobs]) == (1200, list(range(1200)))
    assert mill.plan(limit=2).jobs == plan.jobs[:2]


def test_a_list_of_several_pages_is_whole(client):
    names = [f"{number:04}" for number in range(1001)]
    for name in names:
        client.create(name)
    assert [info.name for info in client.instances()] == names


def test_write_options(mill):
    assert states(mill.add(Job("a", 1, 5), validate_only=True)) == [("a", State.ACCEPTED)]
    first = mill.add(Job("a", 1, 5), request_id="order 7", intent="a, soon", expected_revision=1)
    assert mill.add(Job("a", 1, 6), request_id="order 7", intent="a, soon") == first
    with pytest.raises(errors.RevisionMismatch):
        mill.remove("a", expected_revision=0)
    with pytest.raises(TypeError, match="dry_run"):
        mill.remove("a", dry_run=True)
    assert mill.info().revision == 2


def test_a_creation_can_be_repeated(client):
    assert client.create("mill", request_id="once").uid == client.create("mill", request_id="once").uid


def test_a_handle_leaves_a_new_instance_of_its_name_alone(client, mill):
    mill.delete()
    mill.delete()
    client.create("mill")
    with pytest.raises(errors.InstanceReplaced):
        mill.add(Job("a", 1, 1))
    mill.delete()
    assert client.instance("mill").info().revision == 1


def test_a_string_is_not_taken_for_a_list(client, mill):
    for call in (
        lambda: mill.edit(remove="ab"),
        lambda: mill.reschedule("ab"),
        lambda: client.create("c", machines="ab"),
    ):
        with pytest.raises(TypeError, match="must be a list"):
            call()


@pytest.mark.parametrize(
    ("ours", "wire", "prefix"),
    [
        (State, pb.JobState, "JOB_STATE_"),
        (Cause, pb.Cause, "CAUSE_"),
        (ObstacleKind, pb.ObstacleKind, "OBSTACLE_KIND_"),
    ],
)
def test_the_enums_are_those_of_the_proto(ours, wire, prefix):
    assert {prefix + member.name: member.value for member in ours} == dict(wire.items())
    assert ours(999) is ours.UNSPECIFIED


def test_every_call_of_the_proto_is_made_somewhere():
    source = "".join(file.read_text() for file in Path(dueline.__file__).parent.glob("*.py"))
    calls = pb.DESCRIPTOR.services_by_name["SchedulerService"].methods
    assert [call.name for call in calls if f"pb.{call.input_type.name}(" not in source] == []


def test_the_stubs_work_by_themselves(daemon, mill):
    with grpc.insecure_channel(daemon.address) as channel:
        answer = scheduler_pb2_grpc.SchedulerServiceStub(channel).GetInstance(pb.GetInstanceRequest(name="mill"))
    assert answer.instance.uid == mill.uid


def test_a_forecast_tells_of_delays_and_a_broken_promise_of_its_new_date(mill):
    mill.edit(add=[Job("late", 2, 0), Job("promise", 3, 9, mandatory=True)])
    assert mill.add(Job("rush", 4, 4), forecast=True).delays == dueline.Delays(count=1, longest=4)
    assert mill.remove("rush", forecast=True, validate_only=True).advances == dueline.Delays(count=1, longest=4)
    assert mill.advance_clock(8).new_dates == (dueline.NewDate(job_id="promise", due=11),)
