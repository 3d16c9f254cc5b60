"""Plants: steps, work centres, reports and pins."""

from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from dueline import (
    Calendar,
    Cause,
    Interval,
    Job,
    JobUpdate,
    Machine,
    Progress,
    Shift,
    State,
    Step,
    StepState,
    WorkCentre,
    errors,
)


@pytest.fixture
def shop(client):
    machines = [Machine("big", work_centre="mill"), Machine("small", work_centre="mill")]
    return client.create("shop", work_centres=["saw", WorkCentre("mill", changeover=2)], machines=machines)


def places(shop, job_id):
    return [(step.machine, step.start, step.finish) for step in shop.job(job_id).steps]


def test_a_routing_comes_back_as_it_was_given(shop):
    steps = [
        Step("saw", 3, id="10", wait=1),
        Step("mill", 4, id="20", machines=["small"], family="x", labels={"a": "b"}),
    ]
    order = Job.routed("a", steps, 20, weight=2)
    assert order.processing_time == 7
    assert shop.add(order).decisions[0].job == order
    assert places(shop, "a") == [("saw", 0, 3), ("small", 4, 8)]
    assert shop.info().work_centres == (WorkCentre("saw"), WorkCentre("mill", changeover=2))


def test_reports_name_their_steps(shop):
    shop.add(Job.routed("a", [Step("saw", 3), Step("mill", 4)], 20))
    started = shop.start("a", step="2", machine="big")
    assert (started.step, started.machine) == ("2", "big")
    shop.pause("a", step="2", at=1)
    shop.complete("a", step="1", at=3)
    report = shop.job("a")
    assert [step.state for step in report.steps] == [StepState.DONE, StepState.READY]
    assert report.job.steps[1].progress == Progress(started=0, machine="big", original_processing_time=4)
    assert [step.afresh() for step in report.job.steps] == [Step("saw", 3, id="1"), Step("mill", 4, id="2")]

    shop.start("a")
    shop.advance_clock(5)
    shop.update(JobUpdate("a", step="2", processing_time=6, remaining=True))
    assert shop.job("a").finish == 11
    assert shop.edit(complete=["a"]).decisions[0].state is State.DONE


def test_a_quote_can_be_taken_and_a_late_order_names_its_step(shop):
    steps = [Step("saw", 3), Step("mill", 4)]
    shop.add(Job.routed("a", steps, shop.quote_steps(steps).earliest_due_displacing_none, mandatory=True))
    shop.add(Job.routed("b", steps, 7))
    obstacle = shop.job("b").obstacle
    assert (obstacle.work_centre, obstacle.step, obstacle.finish_alone) == ("saw", "1", 7)
    with pytest.raises(errors.MandatoryInfeasible):
        shop.pin("saw", [("b", "1")])


def test_pins_and_deliveries(shop):
    shop.edit(add=[Job.routed(id, [Step("saw", 2)], 9, labels={"for": id}) for id in "abc"])
    shop.complete("a", at=2)
    assert shop.pin("saw", [("c", "1")]).cause is Cause.STEPS_PINNED
    assert [(place.job.id, place.steps[0].pinned) for place in shop.plan().jobs] == [("c", True), ("b", False)]
    shop.freeze(9)
    assert shop.job("b").job.steps[0].progress.pinned_to == "saw"
    assert [job.labels for job in shop.deliveries(until=2).jobs] == [{"for": "a"}]
    assert shop.deliveries(since=3).jobs == []


def test_centres_and_routings_change(shop):
    shop.add(Job.routed("a", [Step("saw", 3), Step("mill", 4)], 20))
    outside = WorkCentre("coating", unlimited=True)
    assert shop.configure(set_work_centres=[outside]).setup.work_centres[-1] == outside
    shop.update(JobUpdate("a", steps=[Step("saw", 3), Step("coating", 5)]))
    shop.configure(remove_work_centres=["mill"])
    assert places(shop, "a") == [("saw", 0, 3), (None, 3, 8)]

    shop.start("a")
    shop.configure(set_machines=[Machine("saw", down_until=4)], remaining=1)
    assert places(shop, "a") == [("saw", 4, 5), (None, 5, 10)]


def test_calendars_in_layers(client):
    monday = datetime(2027, 3, 1, tzinfo=ZoneInfo("Europe/Berlin"))
    hour = timedelta(hours=1)
    centre = WorkCentre("mill", calendar=Calendar(shifts=[Shift([1], "06:00", "14:00")]), changeover=hour)
    service = Interval(monday + 8 * hour, monday + 9 * hour)
    machine = Machine("big", work_centre="mill", calendar=Calendar(downtime=[service]))
    shop = client.create("shop", time_zone="Europe/Berlin", clock=monday, work_centres=[centre], machines=[machine])
    assert (shop.info().work_centres, shop.info().machines) == ((centre,), (machine,))
    day = date(2027, 3, 1)
    assert [len(shop.closed_periods(day, day, machine=name)) for name in (None, "mill", "big")] == [0, 2, 3]


def test_a_lone_name_is_no_list(client):
    with pytest.raises(TypeError, match="must be a list"):
        client.create("shop", work_centres="saw")
    with pytest.raises(TypeError, match="must be a list"):
        Step("mill", 1, machines="big")
