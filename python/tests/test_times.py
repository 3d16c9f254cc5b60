"""Dates and durations, on instances with a time zone."""

from dataclasses import replace
from datetime import date, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import pytest

from dueline import Calendar, Interval, Job, Shift, errors
from dueline._decode import Decoder

BERLIN = ZoneInfo("Europe/Berlin")
HOUR = timedelta(hours=1)
WEEK = Calendar(shifts=[Shift([1, 2, 3, 4, 5], "08:00", "16:00")])


def march(day, hour=0):
    """The first is a Monday, and the clocks go forward on the 28th."""
    return datetime(2027, 3, day, hour, tzinfo=BERLIN)


@pytest.fixture
def lathe(client):
    return client.create("lathe", time_zone="Europe/Berlin", calendar=WEEK, clock=march(1, 8))


def test_answers_are_in_the_zone_of_the_instance(lathe):
    lathe.add(Job("a", 10 * HOUR, march(2, 12).astimezone(timezone.utc)))
    (place,) = lathe.plan().jobs
    assert (place.job.processing_time, place.start, place.finish) == (10 * HOUR, march(1, 8), march(2, 10))
    assert place.job.due.isoformat() == "2027-03-02T12:00:00+01:00"
    assert lathe.quote(HOUR, release=date(2027, 3, 3)).earliest_due_displacing_none == march(3, 9)


@pytest.mark.parametrize("day", [date(2027, 3, 2), date(2027, 3, 28), date(2027, 10, 31)])
def test_a_date_means_what_it_does_to_the_commands(daemon, lathe, day):
    daemon.run("add", "lathe", "theirs", "--takes", "1h", "--due", str(day), "--release", str(day))
    lathe.add(Job("ours", HOUR, day, release=day))
    assert lathe.job("ours").job == replace(lathe.job("theirs").job, id="ours")


def test_the_last_date_is_no_deadline(lathe):
    assert lathe.add(Job("stock", HOUR, date.max)).decisions[0].job.due.astimezone(timezone.utc).year == 2999


def test_the_hour_that_comes_twice(lathe):
    first = datetime(2027, 10, 31, 2, 30, tzinfo=BERLIN)
    dues = [lathe.add(Job(f"{fold}", HOUR, first.replace(fold=fold))).decisions[0].job.due for fold in (0, 1)]
    assert [due.isoformat() for due in dues] == ["2027-10-31T02:30:00+02:00", "2027-10-31T02:30:00+01:00"]


def test_parts_of_a_second(lathe):
    job = lathe.add(Job("a", timedelta(seconds=1.6), march(2) + timedelta(seconds=0.9))).decisions[0].job
    assert (job.processing_time, job.due) == (timedelta(seconds=2), march(2))


def test_a_time_beyond_the_year_9999():
    assert Decoder("Pacific/Kiritimati").time(10**15).date() == date.max


def test_calendars(lathe):
    assert lathe.info().calendar == WEEK
    changed = replace(WEEK, holidays=[date(2027, 3, 2)], downtime=[Interval(march(1, 9), march(1, 10))])
    assert lathe.set_calendar(changed, expected=WEEK).calendar == changed
    assert lathe.info().calendar == changed
    assert lathe.closed_periods(march(1, 8), date(2027, 3, 2)) == [
        Interval(march(1, 9), march(1, 10)),
        Interval(march(1, 16), march(3)),
    ]
    with pytest.raises(errors.CalendarChanged):
        lathe.set_calendar(Calendar(), expected=WEEK)


def test_closed_periods_of_several_pages_are_whole(lathe):
    periods = lathe.closed_periods(march(1, 8), march(1, 8) + timedelta(weeks=2100))
    assert len(set(periods)) == len(periods) == 5 * 2100


def test_a_value_of_the_wrong_kind_is_named(lathe, mill):
    with pytest.raises(ValueError, match="due of 'a' is a naive datetime"):
        lathe.add(Job("a", HOUR, march(2).replace(tzinfo=None)))
    for instance, job, complaint in [
        (lathe, Job("a", 3600, march(2)), "processing_time of 'a' must be a timedelta"),
        (lathe, Job("a", HOUR, 1_800_000_000), "due of 'a' must be a datetime"),
        (lathe, Job("a", HOUR, "2027-03-02"), "due of 'a' must be a datetime"),
        (mill, Job("a", HOUR, 5), "processing_time of 'a' must be an int"),
        (mill, Job("a", 1.5, 5), "processing_time of 'a' must be an int"),
        (mill, Job("a", 1, date(2027, 3, 2)), "due of 'a' must be an int"),
    ]:
        with pytest.raises(TypeError, match=complaint):
            instance.add(job)
    with pytest.raises(TypeError, match="to must be a datetime"):
        lathe.advance_clock(date(2027, 3, 2))
