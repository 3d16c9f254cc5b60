"""The calls on one instance."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Literal, Protocol

from . import _decode, _encode, errors
from ._answers import Completion, Deliveries, Event, Info, JobReport, Plan, Quote
from ._connection import Connection, Request, Response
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
from ._watch import Watch
from .v1 import scheduler_pb2 as pb

if TYPE_CHECKING:
    from typing_extensions import Unpack


class _WriteRequest(Request, Protocol):
    options: pb.WriteOptions


class _WriteResponse(Response, Protocol):
    event: pb.Event


_FORMATS = {"xlsx": pb.PLAN_FORMAT_XLSX, "csv": pb.PLAN_FORMAT_CSV}


class Instance:
    """The order book of a work centre or a plant, from `Client.create` or `Client.instance`.

    Its writes and watches stay tied to that instance, even if the name is created anew. Reads go by the name.
    """

    def __init__(self, connection: Connection, wire: pb.Instance) -> None:
        self._connection = connection
        self._encode = _encode.Encoder(wire.time_zone)
        self._decode = _decode.Decoder(wire.time_zone)
        self.name: str = wire.name
        self.uid: str = wire.uid

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}>"

    # Editing the book

    def add(self, job: Job, **options: Unpack[WriteOptions]) -> Event:
        """Adds a job. That it is rejected is a decision, not an error."""
        request = pb.AddJobRequest(instance=self.name, job=self._encode.job(job))
        return self._write(request, pb.AddJobResponse, options)

    def add_all(self, jobs: Iterable[Job]) -> list[Event | errors.Refused]:
        """Adds many jobs through one pipeline, each as a revision. A refusal is returned in its job's place."""
        requests = [
            pb.StreamJobsRequest(instance=self.name, job=self._encode.job(job), options=self._options({}))
            for job in jobs
        ]
        outcomes = self._connection.add_all(requests)
        return [outcome if isinstance(outcome, errors.Refused) else self._event(outcome) for outcome in outcomes]

    def update(self, update: JobUpdate, **options: Unpack[WriteOptions]) -> Event:
        """Changes an open job."""
        request = pb.UpdateJobRequest(instance=self.name, update=self._encode.update(update))
        return self._write(request, pb.UpdateJobResponse, options)

    def remove(self, job_id: str, **options: Unpack[WriteOptions]) -> Event:
        """Cancels an open job."""
        return self._write(pb.RemoveJobRequest(instance=self.name, job_id=job_id), pb.RemoveJobResponse, options)

    def edit(
        self,
        *,
        add: Iterable[Job] = (),
        update: Iterable[JobUpdate] = (),
        remove: Iterable[str] = (),
        complete: Iterable[str] = (),
        **options: Unpack[WriteOptions],
    ) -> Event:
        """Many edits as one revision: all of them or none. Jobs in `complete` are finished at the clock."""
        request = pb.EditJobsRequest(
            instance=self.name,
            add=[self._encode.job(job) for job in add],
            update=[self._encode.update(each) for each in update],
            remove=_encode.names("remove", remove),
            complete=_encode.names("complete", complete),
        )
        return self._write(request, pb.EditJobsResponse, options)

    def reschedule(
        self,
        job_ids: Iterable[str] | None = None,
        *,
        margin: Duration | None = None,
        whole_days: bool = False,
        **options: Unpack[WriteOptions],
    ) -> Event:
        """Promises these late jobs, or all, for new dates that hold together and have `margin` to spare."""
        ids = None if job_ids is None else _encode.names("job_ids", job_ids)
        if ids == []:
            raise ValueError("job_ids is empty; leave it out to reschedule all late jobs")
        request = pb.RescheduleJobsRequest(
            instance=self.name, job_ids=ids, margin=self._encode.duration("margin", margin), whole_days=whole_days
        )
        return self._write(request, pb.RescheduleJobsResponse, options)

    def pin(self, machine: str, steps: Iterable[tuple[str, str]], **options: Unpack[WriteOptions]) -> Event:
        """Fixes what a machine of a plant does next. Each step is an order's id and its own; none clears the pins."""
        named = [pb.StepRef(job_id=job_id, step=step) for job_id, step in steps]
        request = pb.PinStepsRequest(instance=self.name, machine=machine, steps=named)
        return self._write(request, pb.PinStepsResponse, options)

    def freeze(self, until: TimeOrDate, **options: Unpack[WriteOptions]) -> Event:
        """Pins every step of a plant that the plan starts before `until`."""
        request = pb.PinStepsRequest(instance=self.name, until=self._encode.end("until", until))
        return self._write(request, pb.PinStepsResponse, options)

    # Reports from the floor. Their time is the instance's clock, unless `at` is given.

    def start(
        self,
        job_id: str,
        *,
        at: Time | None = None,
        machine: str | None = None,
        step: str | None = None,
        **options: Unpack[WriteOptions],
    ) -> Event:
        """A machine has begun a waiting job. In a plant, `step` is by default the first that is not done."""
        time = self._encode.time("at", at)
        request = pb.StartJobRequest(instance=self.name, job_id=job_id, time=time, machine=machine, step=step)
        return self._write(request, pb.StartJobResponse, options)

    def pause(
        self,
        job_id: str,
        *,
        at: Time | None = None,
        remaining: Duration | None = None,
        step: str | None = None,
        **options: Unpack[WriteOptions],
    ) -> Event:
        """A running job or step has been interrupted, and waits again with the work that is left."""
        time = self._encode.time("at", at)
        work_left = self._encode.duration("remaining", remaining)
        request = pb.PauseJobRequest(instance=self.name, job_id=job_id, time=time, remaining=work_left, step=step)
        return self._write(request, pb.PauseJobResponse, options)

    def complete(
        self, job_id: str, *, at: Time | None = None, step: str | None = None, **options: Unpack[WriteOptions]
    ) -> Event:
        """An open job is finished, whether it was started or not. With `step`, that step alone."""
        request = pb.CompleteJobRequest(instance=self.name, job_id=job_id, time=self._encode.time("at", at), step=step)
        return self._write(request, pb.CompleteJobResponse, options)

    def advance_clock(self, to: Time, *, allow_backwards: bool = False, **options: Unpack[WriteOptions]) -> Event:
        """Time has passed."""
        time = self._encode.time("to", to)
        request = pb.AdvanceClockRequest(instance=self.name, time=time, allow_backwards=allow_backwards)
        return self._write(request, pb.AdvanceClockResponse, options)

    # Settings

    def set_calendar(
        self, calendar: Calendar, *, expected: Calendar | None = None, **options: Unpack[WriteOptions]
    ) -> Event:
        """Replaces the calendar. With `expected`, only if it is still that one."""
        new, old = self._encode.calendar(calendar), self._encode.calendar(expected)
        request = pb.SetCalendarRequest(instance=self.name, calendar=new, expected_calendar=old)
        return self._write(request, pb.SetCalendarResponse, options)

    def configure(
        self,
        *,
        set_machines: Iterable[Machine | str] = (),
        remove_machines: Iterable[str] = (),
        rescheduling: Rescheduling | None = None,
        stop_rescheduling: bool = False,
        set_work_centres: Iterable[WorkCentre | str] = (),
        remove_work_centres: Iterable[str] = (),
        remaining: Duration | None = None,
        **options: Unpack[WriteOptions],
    ) -> Event:
        """Changes machines and work centres, takes machines down, or changes how overdue jobs get new dates.

        `remaining` is the work that is left of the one job or step that this interrupts.
        """
        request = pb.UpdateInstanceRequest(
            name=self.name,
            set_machines=self._encode.machines(set_machines),
            remove_machines=_encode.names("remove_machines", remove_machines),
            rescheduling=self._encode.rescheduling(rescheduling),
            stop_rescheduling=stop_rescheduling,
            set_work_centres=self._encode.work_centres(set_work_centres),
            remove_work_centres=_encode.names("remove_work_centres", remove_work_centres),
            remaining=self._encode.duration("remaining", remaining),
        )
        return self._write(request, pb.UpdateInstanceResponse, options)

    def delete(self, **options: Unpack[WriteOptions]) -> None:
        """Deletes the instance with its jobs and history. That it is gone already counts as done."""
        request = pb.DeleteInstanceRequest(name=self.name, options=self._options(options))
        with suppress(errors.InstanceNotFound, errors.InstanceReplaced):
            self._connection.call(request, pb.DeleteInstanceResponse)

    # Asking

    def info(self) -> Info:
        """The settings and counts, as they are now."""
        request = pb.GetInstanceRequest(name=self.name)
        return _decode.info(self._connection.call(request, pb.GetInstanceResponse).instance)

    def plan(self, limit: int | None = None) -> Plan:
        """The plan in running order, or only its first `limit` jobs."""
        if limit is not None and limit < 1:
            raise ValueError("limit must be at least 1; leave it out for the whole plan")
        request = pb.GetScheduleRequest(instance=self.name, limit=limit)
        chunks = self._connection.gather(request, pb.GetScheduleResponse)
        instance = chunks[0].instance
        decode = _decode.Decoder(instance.time_zone)
        jobs = tuple(decode.scheduled_job(job) for chunk in chunks for job in chunk.jobs)
        return Plan(info=_decode.info(instance), jobs=jobs)

    def job(self, job_id: str) -> JobReport:
        """A job's place in the plan and, if it is rejected, the reason."""
        request = pb.GetJobRequest(instance=self.name, job_id=job_id)
        return self._decode.job_report(self._connection.call(request, pb.GetJobResponse))

    def quote(
        self, processing_time: Duration, *, margin: Duration | None = None, release: TimeOrDate | None = None
    ) -> Quote:
        """The earliest due dates for a new job, which hold through a delay of `margin` working time."""
        request = pb.QuoteRequest(
            instance=self.name,
            processing_time=self._encode.duration("processing_time", processing_time),
            margin=self._encode.duration("margin", margin),
            release=self._encode.start("release", release),
        )
        return self._decode.quote(self._connection.call(request, pb.QuoteResponse))

    def quote_steps(
        self, steps: Iterable[Step], *, margin: Duration | None = None, release: TimeOrDate | None = None
    ) -> Quote:
        """The earliest due dates for a whole order of a plant. The `margin` is slack after its last step."""
        request = pb.QuoteRequest(
            instance=self.name,
            steps=self._encode.steps(steps),
            margin=self._encode.duration("margin", margin),
            release=self._encode.start("release", release),
        )
        return self._decode.quote(self._connection.call(request, pb.QuoteResponse))

    def deliveries(self, since: TimeOrDate | None = None, until: TimeOrDate | None = None) -> Deliveries:
        """The jobs that were finished within a period, with their labels."""
        request = pb.GetDeliveriesRequest(
            instance=self.name, since=self._encode.start("since", since), until=self._encode.end("until", until)
        )
        return self._decode.deliveries(self._connection.gather(request, pb.GetDeliveriesResponse))

    def completions(self) -> list[Completion]:
        """The last 10,000, in the order in which they were reported."""
        answer = self._connection.call(pb.ListCompletedJobsRequest(instance=self.name), pb.ListCompletedJobsResponse)
        return [self._decode.completion(job) for job in answer.jobs]

    def closed_periods(self, start: TimeOrDate, end: TimeOrDate, *, machine: str | None = None) -> list[Interval]:
        """When, between these times, the machines do not work. In a plant, `machine` names one, or a work centre."""
        window = self._encode.interval("the window", Interval(start, end))
        request = pb.ListClosedPeriodsRequest(instance=self.name, window=window, machine=machine)
        periods: list[Interval] = []
        while True:
            answer = self._connection.call(request, pb.ListClosedPeriodsResponse)
            periods.extend(map(self._decode.interval, answer.periods))
            if not answer.truncated:
                return periods
            request.window.start = answer.periods[-1].end

    def export(self, format: Literal["xlsx", "csv"] = "xlsx") -> bytes:
        """The plan as a spreadsheet file."""
        if format not in _FORMATS:
            raise ValueError(f"format must be 'xlsx' or 'csv', not {format!r}")
        request = pb.ExportPlanRequest(instance=self.name, format=_FORMATS[format])
        return b"".join(chunk.content for chunk in self._connection.gather(request, pb.ExportPlanResponse))

    def watch(self, *, after: int | None = None, uid: str | None = None, across_restores: bool = False) -> Watch:
        """The events after a revision, or else a snapshot and what follows it. It connects when it is first read.

        Args:
            after: With 0, that is all history. If the history is gone, a snapshot comes first.
            uid: The uid that `after` belongs to, if both were kept from an earlier run.
            across_restores: If the instance has been restored or otherwise replaced, go on with a snapshot of the
                new one, in place of raising InstanceReplaced.
        """
        request = pb.WatchRequest(instance=self.name, after_revision=after, instance_uid=uid or self.uid)
        return Watch(self._connection, request, self._decode, across_restores)

    def _options(self, options: WriteOptions) -> pb.WriteOptions:
        return _encode.write_options(options, self.uid)

    def _write(self, request: _WriteRequest, response: type[_WriteResponse], options: WriteOptions) -> Event:
        request.options.CopyFrom(self._options(options))
        return self._event(self._connection.call(request, response).event)

    def _event(self, wire: pb.Event) -> Event:
        return self._decode.event(wire, self.uid)
