"""From the wire's values to a program's."""

from datetime import date, timedelta, timezone

from . import _answers as answers
from ._answers import State
from ._model import Calendar, Duration, Interval, Job, Machine, Progress, Rescheduling, Shift, Step, Time, WorkCentre
from ._zones import EPOCH, find_zone
from .v1 import scheduler_pb2 as pb

# 9999-12-31 00:00 UTC. A late job may be planned for even later, which a datetime cannot hold.
_LATEST = 253_402_214_400


def info(wire: pb.Instance, uid: str = "") -> answers.Info:
    """The instance in an event lacks its uid."""
    decode = Decoder(wire.time_zone)
    return answers.Info(
        name=wire.name,
        uid=wire.uid or uid,
        revision=wire.revision,
        clock=decode.time(wire.clock),
        time_zone=wire.time_zone or None,
        calendar=decode.calendar(wire.calendar),
        follow_clock=wire.follow_clock,
        require_edd_order=wire.require_edd_order,
        machines=tuple(map(decode.machine, wire.machines)),
        rescheduling=decode.rescheduling(wire.rescheduling) if wire.HasField("rescheduling") else None,
        running_jobs=tuple(map(decode.scheduled_job, wire.running_jobs)),
        accepted_count=wire.accepted_count,
        rejected_count=wire.rejected_count,
        broken_promise_count=wire.broken_promise_count,
        running_broken_promise_count=wire.running_broken_promise_count,
        rescheduled_count=wire.rescheduled_count,
        finished_on_time_count=wire.finished_on_time_count,
        finished_late_count=wire.finished_late_count,
        accepted_weight=wire.accepted_weight,
        weight_bound=wire.weight_bound,
        general=wire.general,
        damaged=wire.damaged,
        work_centres=tuple(map(decode.work_centre, wire.work_centres)),
    )


class Decoder:
    """For an instance with this time zone, or with ticks if it is empty."""

    def __init__(self, time_zone: str) -> None:
        self._zone = (find_zone(time_zone) or timezone.utc) if time_zone else None

    def time(self, wire: int) -> Time:
        if self._zone is None:
            return wire
        return (EPOCH + timedelta(seconds=min(wire, _LATEST))).astimezone(self._zone)

    def duration(self, wire: int) -> Duration:
        return timedelta(seconds=wire) if self._zone else wire

    def job(self, wire: pb.Job) -> Job:
        return Job(
            id=wire.id,
            processing_time=self.duration(wire.processing_time),
            due=self.time(wire.due),
            mandatory=wire.mandatory,
            weight=wire.weight or 1,
            release=self.time(wire.release) if wire.HasField("release") else None,
            labels=dict(wire.labels),
            original_due=self.time(wire.original_due) if wire.HasField("original_due") else None,
            steps=[self._step(step) for step in wire.steps],
            started=self.time(wire.started) if wire.HasField("started") else None,
        )

    def _step(self, wire: pb.Step) -> Step:
        return Step(
            wire.work_centre,
            self.duration(wire.processing_time),
            id=wire.id,
            wait=self.duration(wire.wait) if wire.wait else None,
            machines=wire.machines,
            family=wire.family,
            labels=dict(wire.labels),
            progress=self._progress(wire.progress),
        )

    def _progress(self, wire: pb.StepProgress) -> Progress:
        was_paused = wire.HasField("original_processing_time")
        return Progress(
            started=self.time(wire.started) if wire.HasField("started") else None,
            running_since=self.time(wire.running_since) if wire.HasField("running_since") else None,
            finished=self.time(wire.finished) if wire.HasField("finished") else None,
            machine=wire.machine or None,
            pinned_to=wire.pinned_to or None,
            original_processing_time=self.duration(wire.original_processing_time) if was_paused else None,
        )

    def scheduled_job(self, wire: pb.ScheduledJob) -> answers.ScheduledJob:
        return answers.ScheduledJob(
            job=self.job(wire.job),
            state=State(wire.state),
            start=self.time(wire.start),
            finish=self.time(wire.finish),
            machine=wire.machine,
            steps=tuple(map(self._scheduled_step, wire.steps)),
        )

    def _scheduled_step(self, wire: pb.ScheduledStep) -> answers.ScheduledStep:
        return answers.ScheduledStep(
            id=wire.id,
            state=answers.StepState(wire.state),
            start=self.time(wire.start),
            finish=self.time(wire.finish),
            machine=wire.machine or None,
            changeover=self.duration(wire.changeover),
            pinned=wire.pinned,
        )

    def machine(self, wire: pb.Machine) -> Machine:
        return Machine(
            wire.name,
            self.time(wire.down_until) if wire.HasField("down_until") else None,
            work_centre=wire.work_centre or None,
            calendar=self.calendar(wire.calendar) if wire.HasField("calendar") else None,
        )

    def work_centre(self, wire: pb.WorkCentre) -> WorkCentre:
        return WorkCentre(
            wire.name,
            calendar=self.calendar(wire.calendar) if wire.HasField("calendar") else None,
            changeover=self.duration(wire.changeover) if wire.changeover else None,
            unlimited=wire.unlimited,
            always_open=wire.always_open,
        )

    def rescheduling(self, rule: pb.Rescheduling) -> Rescheduling:
        margin = self.duration(rule.margin) if rule.margin else None
        return Rescheduling(self.duration(rule.after), margin=margin, whole_days=rule.whole_days)

    def interval(self, wire: pb.Interval) -> Interval:
        return Interval(self.time(wire.start), self.time(wire.end))

    def calendar(self, wire: pb.Calendar) -> Calendar:
        return Calendar(
            shifts=[Shift(shift.weekdays, shift.start, shift.end) for shift in wire.shifts],
            holidays=[date.fromisoformat(day) for day in wire.holidays],
            overtime=[self.interval(interval) for interval in wire.overtime],
            downtime=[self.interval(interval) for interval in wire.downtime],
        )

    def event(self, wire: pb.Event, uid: str) -> answers.Event:
        return answers.Event(
            revision=wire.revision,
            cause=answers.Cause(wire.cause),
            decisions=tuple(map(self._decision, wire.decisions)),
            broken_promises=_broken_promises(wire),
            clock=self.time(wire.clock),
            commit_time=wire.commit_time.ToDatetime(timezone.utc) if wire.HasField("commit_time") else None,
            author=wire.author or None,
            time=self.time(wire.time) if wire.HasField("time") else None,
            machine=wire.machine or None,
            info=info(wire.instance, uid) if wire.HasField("instance") else None,
            calendar=self.calendar(wire.calendar) if wire.HasField("calendar") else None,
            setup=self._setup(wire.setup) if wire.HasField("setup") else None,
            moved_count=wire.plan.moved_count,
            continued=wire.continued,
            step=wire.step or None,
            instance_uid=uid,
            new_dates=tuple(answers.NewDate(job_id=it.job_id, due=self.time(it.due)) for it in wire.new_dates),
            delays=self._delays(wire.delays) if wire.HasField("delays") else None,
            late_running_jobs=tuple(wire.late_running_jobs),
            advances=self._delays(wire.advances) if wire.HasField("advances") else None,
        )

    def _delays(self, wire: pb.Delays) -> answers.Delays:
        return answers.Delays(count=wire.count, longest=self.duration(wire.longest))

    def job_report(self, wire: pb.GetJobResponse) -> answers.JobReport:
        place = self.scheduled_job(wire.job)
        return answers.JobReport(
            job=place.job,
            state=place.state,
            start=place.start,
            finish=place.finish,
            machine=place.machine,
            steps=place.steps,
            revision=wire.revision,
            bottleneck=self._bottleneck(wire.bottleneck) if wire.HasField("bottleneck") else None,
            obstacle=self._obstacle(wire.obstacle) if wire.HasField("obstacle") else None,
        )

    def quote(self, wire: pb.QuoteResponse) -> answers.Quote:
        return answers.Quote(
            revision=wire.revision,
            earliest_due_displacing_none=self.time(wire.earliest_due_displacing_none),
            earliest_due_as_mandatory=self.time(wire.earliest_due_as_mandatory),
        )

    def deliveries(self, chunks: list[pb.GetDeliveriesResponse]) -> answers.Deliveries:
        first = chunks[0]
        return answers.Deliveries(
            jobs=[self._delivery(job) for chunk in chunks for job in chunk.jobs],
            incomplete_until=self.time(first.incomplete_until) if first.HasField("incomplete_until") else None,
        )

    def _delivery(self, wire: pb.CompletedJob) -> answers.Delivery:
        return answers.Delivery(
            completion=self.completion(wire),
            start=self.time(wire.start) if wire.HasField("start") else None,
            rescheduled_due=self.time(wire.rescheduled_due) if wire.HasField("rescheduled_due") else None,
            labels=dict(wire.labels) if wire.has_labels else None,
        )

    def completion(self, wire: pb.CompletedJob) -> answers.Completion:
        return answers.Completion(id=wire.id, time=self.time(wire.time), due=self.time(wire.due))

    def _setup(self, wire: pb.Setup) -> answers.Setup:
        return answers.Setup(
            machines=tuple(map(self.machine, wire.machines)),
            rescheduling=self.rescheduling(wire.rescheduling) if wire.HasField("rescheduling") else None,
            work_centres=tuple(map(self.work_centre, wire.work_centres)),
        )

    def _decision(self, wire: pb.Decision) -> answers.Decision:
        previous_state = State(wire.previous_state) if wire.previous_state else None
        return answers.Decision(job=self.job(wire.job), state=State(wire.state), previous_state=previous_state)

    def _bottleneck(self, wire: pb.Bottleneck) -> answers.Bottleneck:
        return answers.Bottleneck(
            time=self.time(wire.time),
            capacity=self.duration(wire.capacity),
            mandatory_work=self.duration(wire.mandatory_work),
            shorter_work=self.duration(wire.shorter_work),
            shortfall=self.duration(wire.shortfall),
            earliest_accepted_due=self.time(wire.earliest_accepted_due),
        )

    def _obstacle(self, wire: pb.Obstacle) -> answers.Obstacle:
        return answers.Obstacle(
            kind=answers.ObstacleKind(wire.kind),
            machine=wire.machine,
            since=self.time(wire.since),
            optional_weight=wire.optional_weight,
            work_centre=wire.work_centre or None,
            step=wire.step or None,
            finish_alone=self.time(wire.finish_alone),
        )


def _broken_promises(wire: pb.Event) -> tuple[str, ...]:
    if wire.broken_promises or wire.HasField("totals"):
        return tuple(wire.broken_promises)
    # Events from a store of format 1 have no list, and show broken promises only by their decisions.
    displaced = (pb.JOB_STATE_ACCEPTED, pb.JOB_STATE_REJECTED)
    return tuple(it.job.id for it in wire.decisions if (it.previous_state, it.state) == displaced and it.job.mandatory)
