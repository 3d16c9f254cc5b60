"""From a program's values to the wire's. Each takes the name of its field, for an error's message."""

import uuid
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from numbers import Integral

from ._model import (
    Calendar,
    Duration,
    Interval,
    Job,
    JobUpdate,
    Machine,
    Rescheduling,
    Step,
    Time,
    TimeOrDate,
    WorkCentre,
    WriteOptions,
)
from ._zones import EPOCH, SECOND, find_zone
from .v1 import scheduler_pb2 as pb

# The last second of the year 2999, which the daemon takes for "no deadline".
_NO_DEADLINE = 32_503_679_999


def write_options(options: WriteOptions, uid: str) -> pb.WriteOptions:
    if unknown := options.keys() - WriteOptions.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    wire = pb.WriteOptions(instance_uid=uid, **options)
    wire.request_id = wire.request_id or uuid.uuid4().hex
    return wire


def names(field: str, values: Iterable[str]) -> list[str]:
    if isinstance(values, str):
        raise TypeError(f"{field} must be a list, such as [{values!r}]")
    return list(values)


class Encoder:
    """For an instance with this time zone, or with ticks if it is empty."""

    def __init__(self, time_zone: str) -> None:
        self._time_zone = time_zone

    def time(self, field: str, value: Time | None) -> int | None:
        if value is None:
            return None
        if not self._time_zone:
            return _ticks(field, value)
        if not isinstance(value, datetime):
            raise TypeError(f"{field} must be a datetime, as the instance has a time zone; not {value!r}")
        if value.utcoffset() is None:
            raise ValueError(f"{field} is a naive datetime; give it a tzinfo, such as ZoneInfo({self._time_zone!r})")
        return (value - EPOCH) // SECOND

    def start(self, field: str, value: TimeOrDate | None) -> int | None:
        """A time at which something begins: a date is the start of its day."""
        if isinstance(value, datetime) or not isinstance(value, date):
            return self.time(field, value)
        return self._midnight(field, value)

    def end(self, field: str, value: TimeOrDate | None) -> int | None:
        """A time by which something is over: a date is the end of its day."""
        if isinstance(value, datetime) or not isinstance(value, date):
            return self.time(field, value)
        if value == date.max and self._time_zone:
            return _NO_DEADLINE
        return self._midnight(field, value, days_later=1)

    def duration(self, field: str, value: Duration | None) -> int | None:
        if value is None:
            return None
        if not self._time_zone:
            return _ticks(field, value)
        if not isinstance(value, timedelta):
            raise TypeError(f"{field} must be a timedelta, as the instance has a time zone; not {value!r}")
        return round(value / SECOND)

    def job(self, job: Job) -> pb.Job:
        return pb.Job(
            id=job.id,
            processing_time=self.duration(f"processing_time of {job.id!r}", job.processing_time),
            due=self.end(f"due of {job.id!r}", job.due),
            mandatory=job.mandatory,
            weight=None if job.weight == 1 else job.weight,
            release=self.start(f"release of {job.id!r}", job.release),
            labels=job.labels,
            steps=self.steps(job.steps),
            first_due=self.end(f"first_due of {job.id!r}", job.first_due),
        )

    def steps(self, steps: Iterable[Step]) -> list[pb.Step]:
        return [self._step(step) for step in steps]

    def _step(self, step: Step) -> pb.Step:
        return pb.Step(
            id=step.id,
            work_centre=step.work_centre,
            processing_time=self.duration(f"processing_time at {step.work_centre!r}", step.processing_time),
            wait=self.duration(f"wait after {step.work_centre!r}", step.wait),
            machines=step.machines,
            family=step.family,
            labels=step.labels,
        )

    def update(self, update: JobUpdate) -> pb.JobUpdate:
        wire = pb.JobUpdate(
            id=update.id,
            processing_time=self.duration(f"processing_time of {update.id!r}", update.processing_time),
            due=self.end(f"due of {update.id!r}", update.due),
            weight=update.weight,
            release=self.start(f"release of {update.id!r}", update.release),
            clear_release=update.clear_release,
            labels=update.labels,
            remaining=update.remaining,
            steps=self.steps(update.steps),
            step=update.step,
            complete_steps=names("complete_steps", update.complete_steps),
        )
        if update.mandatory is not None:
            wire.mandatory = update.mandatory
        return wire

    def machines(self, machines: Iterable[Machine | str]) -> list[pb.Machine]:
        if isinstance(machines, str):
            raise TypeError(f"machines must be a list, such as [{machines!r}]")
        return [self._machine(Machine(it) if isinstance(it, str) else it) for it in machines]

    def _machine(self, machine: Machine) -> pb.Machine:
        return pb.Machine(
            name=machine.name,
            down_until=self.time("down_until", machine.down_until),
            work_centre=machine.work_centre,
            calendar=self.calendar(machine.calendar),
        )

    def work_centres(self, centres: Iterable[WorkCentre | str]) -> list[pb.WorkCentre]:
        if isinstance(centres, str):
            raise TypeError(f"work centres must be a list, such as [{centres!r}]")
        return [self._work_centre(WorkCentre(it) if isinstance(it, str) else it) for it in centres]

    def _work_centre(self, centre: WorkCentre) -> pb.WorkCentre:
        return pb.WorkCentre(
            name=centre.name,
            calendar=self.calendar(centre.calendar),
            changeover=self.duration(f"changeover of {centre.name!r}", centre.changeover),
            unlimited=centre.unlimited,
            always_open=centre.always_open,
        )

    def rescheduling(self, rule: Rescheduling | None) -> pb.Rescheduling | None:
        if rule is None:
            return None
        return pb.Rescheduling(
            after=self.duration("after", rule.after),
            margin=self.duration("margin", rule.margin),
            whole_days=rule.whole_days,
        )

    def interval(self, field: str, interval: Interval) -> pb.Interval:
        return pb.Interval(start=self.start(field, interval.start), end=self.end(field, interval.end))

    def calendar(self, calendar: Calendar | None) -> pb.Calendar | None:
        if calendar is None:
            return None
        return pb.Calendar(
            shifts=[pb.Shift(weekdays=shift.weekdays, start=shift.start, end=shift.end) for shift in calendar.shifts],
            holidays=[str(day) for day in calendar.holidays],
            overtime=[self.interval("overtime", interval) for interval in calendar.overtime],
            downtime=[self.interval("downtime", interval) for interval in calendar.downtime],
        )

    def _midnight(self, field: str, day: date, days_later: int = 0) -> int | None:
        if not self._time_zone:
            return _ticks(field, day)
        zone = find_zone(self._time_zone)
        if zone is None:
            raise ValueError(f"{field} is a date, but Python knows no zone {self._time_zone!r}; is tzdata installed?")
        return self.time(field, datetime(day.year, day.month, day.day, tzinfo=zone) + timedelta(days=days_later))


def _ticks(field: str, value: object) -> int:
    # Integral includes NumPy's integers.
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{field} must be an int of ticks, as the instance has no time zone; not {value!r}")
    return int(value)
