"""What the daemon tells. The proto file is the reference for every field."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime
from enum import Enum

from ._model import Calendar, Duration, Job, Machine, Rescheduling, Time, WorkCentre


class _WireEnum(Enum):
    """Prints as its name in lower case. A value that is newer than this package is UNSPECIFIED."""

    def __str__(self) -> str:
        return self.name.lower()

    @classmethod
    def _missing_(cls, value: object) -> _WireEnum | None:
        return cls(0) if isinstance(value, int) else None


class State(_WireEnum):
    """Where a job stands. REMOVED and DONE have left the book."""

    UNSPECIFIED = 0
    ACCEPTED = 1
    REJECTED = 2
    REMOVED = 3
    RUNNING = 4
    DONE = 5


class Cause(_WireEnum):
    """The kind of write behind an event. A SNAPSHOT is no write: it holds all open jobs."""

    UNSPECIFIED = 0
    SNAPSHOT = 1
    INSTANCE_CREATED = 2
    JOB_ADDED = 3
    JOB_UPDATED = 4
    JOB_REMOVED = 5
    JOBS_EDITED = 6
    JOB_STARTED = 7
    JOB_COMPLETED = 8
    CLOCK_ADVANCED = 9
    CALENDAR_SET = 10
    INSTANCE_UPDATED = 11
    JOB_PAUSED = 12
    JOBS_RESCHEDULED = 13
    STEPS_PINNED = 14


class ObstacleKind(_WireEnum):
    """What keeps a job of a general book from being on time."""

    UNSPECIFIED = 0
    NO_TIME = 1
    RELEASE = 2
    PROMISES = 3
    OTHER_JOBS = 4


class StepState(_WireEnum):
    """Where a step stands. A WAITING one waits for an earlier step, a wait or the release; a READY one does not."""

    UNSPECIFIED = 0
    WAITING = 1
    READY = 2
    RUNNING = 3
    DONE = 4


@dataclass(frozen=True, slots=True, kw_only=True)
class ScheduledStep:
    """A step's place in the plan. For one that is running or done, the reports stand in place of the plan."""

    id: str
    state: StepState
    start: Time
    finish: Time
    machine: str | None
    """None at an unlimited centre."""
    changeover: Duration
    pinned: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class ScheduledJob:
    """A job's place in the plan."""

    job: Job
    state: State
    start: Time
    finish: Time
    machine: str
    steps: tuple[ScheduledStep, ...] = ()
    """In a plant: one for each of the job's steps, in their order."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Info:
    """An instance's settings and counts at one revision. If it is `damaged`, only its name and uid are known."""

    name: str
    uid: str
    revision: int
    clock: Time
    time_zone: str | None
    calendar: Calendar
    follow_clock: bool
    require_edd_order: bool
    machines: tuple[Machine, ...]
    rescheduling: Rescheduling | None
    running_jobs: tuple[ScheduledJob, ...]
    accepted_count: int
    rejected_count: int
    broken_promise_count: int
    running_broken_promise_count: int
    rescheduled_count: int
    finished_on_time_count: int
    finished_late_count: int
    accepted_weight: int
    weight_bound: int
    general: bool
    damaged: bool
    work_centres: tuple[WorkCentre, ...] = ()
    """If there are any, this is a plant."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Decision:
    """A job's new state. A new job, and one in a snapshot, has no previous state."""

    job: Job
    state: State
    previous_state: State | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Setup:
    """What `Instance.configure` can change."""

    machines: tuple[Machine, ...]
    rescheduling: Rescheduling | None
    work_centres: tuple[WorkCentre, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class NewDate:
    """The date that `Instance.reschedule` would give a broken promise, as a whole day with four hours to spare."""

    job_id: str
    due: Time


@dataclass(frozen=True, slots=True, kw_only=True)
class Delays:
    """Late jobs that a write does not name, and that end later than before it. `longest` is real time."""

    count: int
    longest: Duration


@dataclass(frozen=True, slots=True, kw_only=True)
class Event:
    """What one write did: first to the jobs that it names, then to each other job whose state it changed."""

    revision: int
    cause: Cause
    decisions: tuple[Decision, ...]
    broken_promises: tuple[str, ...]
    clock: Time
    commit_time: datetime | None
    author: str | None
    """The name of the token that wrote it."""
    time: Time | None
    """When a job was started, paused or completed."""
    machine: str | None
    """Where a job was started, if there are several machines or this is a plant."""
    info: Info | None
    """For a snapshot or a creation."""
    calendar: Calendar | None
    """The new one, if the write set it."""
    setup: Setup | None
    """The new one, if the write changed it."""
    moved_count: int
    """In a general book: how many jobs without a decision went to another machine or place."""
    continued: bool
    """The decisions were too many for a write's answer, which has only the first. A watch has them all."""
    step: str | None = None
    """In a plant: the step that was started, paused or completed."""
    instance_uid: str = ""
    """The instance that `revision` belongs to. After a restore, that is no longer `Instance.uid`."""
    new_dates: tuple[NewDate, ...] = ()
    """For the first waiting jobs among `broken_promises`."""
    delays: Delays | None = None
    late_running_jobs: tuple[str, ...] = ()
    advances: Delays | None = None
    """Late jobs that now end sooner. These three are there only if the write had `forecast=True`."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Plan:
    """The plan of one revision, in running order."""

    info: Info
    jobs: tuple[ScheduledJob, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Bottleneck:
    """Why a job is rejected: by `time`, the jobs that outrank it leave too little working time."""

    time: Time
    capacity: Duration
    mandatory_work: Duration
    shorter_work: Duration
    shortfall: Duration
    earliest_accepted_due: Time


@dataclass(frozen=True, slots=True, kw_only=True)
class Obstacle:
    """What stands in the way of a rejected job in a general book or a plant."""

    kind: ObstacleKind
    machine: str
    since: Time
    optional_weight: int
    work_centre: str | None = None
    step: str | None = None
    """In a plant: where the order loses the most time."""
    finish_alone: Time | None = None
    """When the job would be finished if no other job were waiting."""


@dataclass(frozen=True, slots=True, kw_only=True)
class JobReport(ScheduledJob):
    """A job's place in the plan and, if it is rejected, the reason."""

    revision: int
    bottleneck: Bottleneck | None
    obstacle: Obstacle | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Quote:
    """The earliest due dates for a new job."""

    revision: int
    earliest_due_displacing_none: Time
    earliest_due_as_mandatory: Time


@dataclass(frozen=True, slots=True, kw_only=True)
class Completion:
    """A job that was finished at `time`. If it was rescheduled, `due` is its first date."""

    id: str
    time: Time
    due: Time


@dataclass(frozen=True)
class Delivery:
    """A finished job in full. `labels` is `None` once the instance has forgotten them."""

    completion: Completion
    start: Time | None
    rescheduled_due: Time | None
    labels: dict[str, str] | None


@dataclass(frozen=True)
class Deliveries:
    """What was finished within a period. Jobs up to `incomplete_until` may be missing."""

    jobs: list[Delivery]
    incomplete_until: Time | None
