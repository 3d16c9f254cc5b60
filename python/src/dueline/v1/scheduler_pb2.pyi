from google.protobuf import timestamp_pb2 as _timestamp_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class JobState(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    JOB_STATE_UNSPECIFIED: _ClassVar[JobState]
    JOB_STATE_ACCEPTED: _ClassVar[JobState]
    JOB_STATE_REJECTED: _ClassVar[JobState]
    JOB_STATE_REMOVED: _ClassVar[JobState]
    JOB_STATE_RUNNING: _ClassVar[JobState]
    JOB_STATE_DONE: _ClassVar[JobState]

class Cause(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    CAUSE_UNSPECIFIED: _ClassVar[Cause]
    CAUSE_SNAPSHOT: _ClassVar[Cause]
    CAUSE_INSTANCE_CREATED: _ClassVar[Cause]
    CAUSE_JOB_ADDED: _ClassVar[Cause]
    CAUSE_JOB_UPDATED: _ClassVar[Cause]
    CAUSE_JOB_REMOVED: _ClassVar[Cause]
    CAUSE_JOBS_EDITED: _ClassVar[Cause]
    CAUSE_JOB_STARTED: _ClassVar[Cause]
    CAUSE_JOB_COMPLETED: _ClassVar[Cause]
    CAUSE_CLOCK_ADVANCED: _ClassVar[Cause]
    CAUSE_CALENDAR_SET: _ClassVar[Cause]
    CAUSE_INSTANCE_UPDATED: _ClassVar[Cause]
    CAUSE_JOB_PAUSED: _ClassVar[Cause]
    CAUSE_JOBS_RESCHEDULED: _ClassVar[Cause]
    CAUSE_STEPS_PINNED: _ClassVar[Cause]

class StepState(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    STEP_STATE_UNSPECIFIED: _ClassVar[StepState]
    STEP_STATE_WAITING: _ClassVar[StepState]
    STEP_STATE_READY: _ClassVar[StepState]
    STEP_STATE_RUNNING: _ClassVar[StepState]
    STEP_STATE_DONE: _ClassVar[StepState]

class ObstacleKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    OBSTACLE_KIND_UNSPECIFIED: _ClassVar[ObstacleKind]
    OBSTACLE_KIND_NO_TIME: _ClassVar[ObstacleKind]
    OBSTACLE_KIND_RELEASE: _ClassVar[ObstacleKind]
    OBSTACLE_KIND_PROMISES: _ClassVar[ObstacleKind]
    OBSTACLE_KIND_OTHER_JOBS: _ClassVar[ObstacleKind]

class PlanFormat(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    PLAN_FORMAT_UNSPECIFIED: _ClassVar[PlanFormat]
    PLAN_FORMAT_XLSX: _ClassVar[PlanFormat]
    PLAN_FORMAT_CSV: _ClassVar[PlanFormat]

class Access(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ACCESS_UNSPECIFIED: _ClassVar[Access]
    ACCESS_READ: _ClassVar[Access]
    ACCESS_FLOOR: _ClassVar[Access]
    ACCESS_WRITE: _ClassVar[Access]
JOB_STATE_UNSPECIFIED: JobState
JOB_STATE_ACCEPTED: JobState
JOB_STATE_REJECTED: JobState
JOB_STATE_REMOVED: JobState
JOB_STATE_RUNNING: JobState
JOB_STATE_DONE: JobState
CAUSE_UNSPECIFIED: Cause
CAUSE_SNAPSHOT: Cause
CAUSE_INSTANCE_CREATED: Cause
CAUSE_JOB_ADDED: Cause
CAUSE_JOB_UPDATED: Cause
CAUSE_JOB_REMOVED: Cause
CAUSE_JOBS_EDITED: Cause
CAUSE_JOB_STARTED: Cause
CAUSE_JOB_COMPLETED: Cause
CAUSE_CLOCK_ADVANCED: Cause
CAUSE_CALENDAR_SET: Cause
CAUSE_INSTANCE_UPDATED: Cause
CAUSE_JOB_PAUSED: Cause
CAUSE_JOBS_RESCHEDULED: Cause
CAUSE_STEPS_PINNED: Cause
STEP_STATE_UNSPECIFIED: StepState
STEP_STATE_WAITING: StepState
STEP_STATE_READY: StepState
STEP_STATE_RUNNING: StepState
STEP_STATE_DONE: StepState
OBSTACLE_KIND_UNSPECIFIED: ObstacleKind
OBSTACLE_KIND_NO_TIME: ObstacleKind
OBSTACLE_KIND_RELEASE: ObstacleKind
OBSTACLE_KIND_PROMISES: ObstacleKind
OBSTACLE_KIND_OTHER_JOBS: ObstacleKind
PLAN_FORMAT_UNSPECIFIED: PlanFormat
PLAN_FORMAT_XLSX: PlanFormat
PLAN_FORMAT_CSV: PlanFormat
ACCESS_UNSPECIFIED: Access
ACCESS_READ: Access
ACCESS_FLOOR: Access
ACCESS_WRITE: Access

class Job(_message.Message):
    __slots__ = ("id", "processing_time", "due", "mandatory", "labels", "weight", "release", "original_due", "steps", "started", "first_due")
    class LabelsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    ID_FIELD_NUMBER: _ClassVar[int]
    PROCESSING_TIME_FIELD_NUMBER: _ClassVar[int]
    DUE_FIELD_NUMBER: _ClassVar[int]
    MANDATORY_FIELD_NUMBER: _ClassVar[int]
    LABELS_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    RELEASE_FIELD_NUMBER: _ClassVar[int]
    ORIGINAL_DUE_FIELD_NUMBER: _ClassVar[int]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    STARTED_FIELD_NUMBER: _ClassVar[int]
    FIRST_DUE_FIELD_NUMBER: _ClassVar[int]
    id: str
    processing_time: int
    due: int
    mandatory: bool
    labels: _containers.ScalarMap[str, str]
    weight: int
    release: int
    original_due: int
    steps: _containers.RepeatedCompositeFieldContainer[Step]
    started: int
    first_due: int
    def __init__(self, id: _Optional[str] = ..., processing_time: _Optional[int] = ..., due: _Optional[int] = ..., mandatory: bool = ..., labels: _Optional[_Mapping[str, str]] = ..., weight: _Optional[int] = ..., release: _Optional[int] = ..., original_due: _Optional[int] = ..., steps: _Optional[_Iterable[_Union[Step, _Mapping]]] = ..., started: _Optional[int] = ..., first_due: _Optional[int] = ...) -> None: ...

class Step(_message.Message):
    __slots__ = ("id", "work_centre", "processing_time", "wait", "machines", "family", "labels", "progress")
    class LabelsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    ID_FIELD_NUMBER: _ClassVar[int]
    WORK_CENTRE_FIELD_NUMBER: _ClassVar[int]
    PROCESSING_TIME_FIELD_NUMBER: _ClassVar[int]
    WAIT_FIELD_NUMBER: _ClassVar[int]
    MACHINES_FIELD_NUMBER: _ClassVar[int]
    FAMILY_FIELD_NUMBER: _ClassVar[int]
    LABELS_FIELD_NUMBER: _ClassVar[int]
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    id: str
    work_centre: str
    processing_time: int
    wait: int
    machines: _containers.RepeatedScalarFieldContainer[str]
    family: str
    labels: _containers.ScalarMap[str, str]
    progress: StepProgress
    def __init__(self, id: _Optional[str] = ..., work_centre: _Optional[str] = ..., processing_time: _Optional[int] = ..., wait: _Optional[int] = ..., machines: _Optional[_Iterable[str]] = ..., family: _Optional[str] = ..., labels: _Optional[_Mapping[str, str]] = ..., progress: _Optional[_Union[StepProgress, _Mapping]] = ...) -> None: ...

class StepProgress(_message.Message):
    __slots__ = ("started", "running_since", "finished", "machine", "pinned_to", "original_processing_time")
    STARTED_FIELD_NUMBER: _ClassVar[int]
    RUNNING_SINCE_FIELD_NUMBER: _ClassVar[int]
    FINISHED_FIELD_NUMBER: _ClassVar[int]
    MACHINE_FIELD_NUMBER: _ClassVar[int]
    PINNED_TO_FIELD_NUMBER: _ClassVar[int]
    ORIGINAL_PROCESSING_TIME_FIELD_NUMBER: _ClassVar[int]
    started: int
    running_since: int
    finished: int
    machine: str
    pinned_to: str
    original_processing_time: int
    def __init__(self, started: _Optional[int] = ..., running_since: _Optional[int] = ..., finished: _Optional[int] = ..., machine: _Optional[str] = ..., pinned_to: _Optional[str] = ..., original_processing_time: _Optional[int] = ...) -> None: ...

class StepRef(_message.Message):
    __slots__ = ("job_id", "step")
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    STEP_FIELD_NUMBER: _ClassVar[int]
    job_id: str
    step: str
    def __init__(self, job_id: _Optional[str] = ..., step: _Optional[str] = ...) -> None: ...

class Decision(_message.Message):
    __slots__ = ("job", "state", "previous_state")
    JOB_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    PREVIOUS_STATE_FIELD_NUMBER: _ClassVar[int]
    job: Job
    state: JobState
    previous_state: JobState
    def __init__(self, job: _Optional[_Union[Job, _Mapping]] = ..., state: _Optional[_Union[JobState, str]] = ..., previous_state: _Optional[_Union[JobState, str]] = ...) -> None: ...

class Event(_message.Message):
    __slots__ = ("revision", "commit_time", "cause", "decisions", "continued", "clock", "time", "calendar", "instance", "author", "machine", "setup", "plan", "broken_promises", "totals", "step", "new_dates", "delays", "late_running_jobs", "advances")
    REVISION_FIELD_NUMBER: _ClassVar[int]
    COMMIT_TIME_FIELD_NUMBER: _ClassVar[int]
    CAUSE_FIELD_NUMBER: _ClassVar[int]
    DECISIONS_FIELD_NUMBER: _ClassVar[int]
    CONTINUED_FIELD_NUMBER: _ClassVar[int]
    CLOCK_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    CALENDAR_FIELD_NUMBER: _ClassVar[int]
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    AUTHOR_FIELD_NUMBER: _ClassVar[int]
    MACHINE_FIELD_NUMBER: _ClassVar[int]
    SETUP_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    BROKEN_PROMISES_FIELD_NUMBER: _ClassVar[int]
    TOTALS_FIELD_NUMBER: _ClassVar[int]
    STEP_FIELD_NUMBER: _ClassVar[int]
    NEW_DATES_FIELD_NUMBER: _ClassVar[int]
    DELAYS_FIELD_NUMBER: _ClassVar[int]
    LATE_RUNNING_JOBS_FIELD_NUMBER: _ClassVar[int]
    ADVANCES_FIELD_NUMBER: _ClassVar[int]
    revision: int
    commit_time: _timestamp_pb2.Timestamp
    cause: Cause
    decisions: _containers.RepeatedCompositeFieldContainer[Decision]
    continued: bool
    clock: int
    time: int
    calendar: Calendar
    instance: Instance
    author: str
    machine: str
    setup: Setup
    plan: PlanChange
    broken_promises: _containers.RepeatedScalarFieldContainer[str]
    totals: Totals
    step: str
    new_dates: _containers.RepeatedCompositeFieldContainer[NewDate]
    delays: Delays
    late_running_jobs: _containers.RepeatedScalarFieldContainer[str]
    advances: Delays
    def __init__(self, revision: _Optional[int] = ..., commit_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., cause: _Optional[_Union[Cause, str]] = ..., decisions: _Optional[_Iterable[_Union[Decision, _Mapping]]] = ..., continued: bool = ..., clock: _Optional[int] = ..., time: _Optional[int] = ..., calendar: _Optional[_Union[Calendar, _Mapping]] = ..., instance: _Optional[_Union[Instance, _Mapping]] = ..., author: _Optional[str] = ..., machine: _Optional[str] = ..., setup: _Optional[_Union[Setup, _Mapping]] = ..., plan: _Optional[_Union[PlanChange, _Mapping]] = ..., broken_promises: _Optional[_Iterable[str]] = ..., totals: _Optional[_Union[Totals, _Mapping]] = ..., step: _Optional[str] = ..., new_dates: _Optional[_Iterable[_Union[NewDate, _Mapping]]] = ..., delays: _Optional[_Union[Delays, _Mapping]] = ..., late_running_jobs: _Optional[_Iterable[str]] = ..., advances: _Optional[_Union[Delays, _Mapping]] = ...) -> None: ...

class NewDate(_message.Message):
    __slots__ = ("job_id", "due")
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    DUE_FIELD_NUMBER: _ClassVar[int]
    job_id: str
    due: int
    def __init__(self, job_id: _Optional[str] = ..., due: _Optional[int] = ...) -> None: ...

class Delays(_message.Message):
    __slots__ = ("count", "longest")
    COUNT_FIELD_NUMBER: _ClassVar[int]
    LONGEST_FIELD_NUMBER: _ClassVar[int]
    count: int
    longest: int
    def __init__(self, count: _Optional[int] = ..., longest: _Optional[int] = ...) -> None: ...

class Setup(_message.Message):
    __slots__ = ("machines", "rescheduling", "work_centres")
    MACHINES_FIELD_NUMBER: _ClassVar[int]
    RESCHEDULING_FIELD_NUMBER: _ClassVar[int]
    WORK_CENTRES_FIELD_NUMBER: _ClassVar[int]
    machines: _containers.RepeatedCompositeFieldContainer[Machine]
    rescheduling: Rescheduling
    work_centres: _containers.RepeatedCompositeFieldContainer[WorkCentre]
    def __init__(self, machines: _Optional[_Iterable[_Union[Machine, _Mapping]]] = ..., rescheduling: _Optional[_Union[Rescheduling, _Mapping]] = ..., work_centres: _Optional[_Iterable[_Union[WorkCentre, _Mapping]]] = ...) -> None: ...

class PlanChange(_message.Message):
    __slots__ = ("accepted_weight", "weight_bound", "moved_count", "insertions")
    ACCEPTED_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_BOUND_FIELD_NUMBER: _ClassVar[int]
    MOVED_COUNT_FIELD_NUMBER: _ClassVar[int]
    INSERTIONS_FIELD_NUMBER: _ClassVar[int]
    accepted_weight: int
    weight_bound: int
    moved_count: int
    insertions: _containers.RepeatedCompositeFieldContainer[Insertions]
    def __init__(self, accepted_weight: _Optional[int] = ..., weight_bound: _Optional[int] = ..., moved_count: _Optional[int] = ..., insertions: _Optional[_Iterable[_Union[Insertions, _Mapping]]] = ...) -> None: ...

class Insertions(_message.Message):
    __slots__ = ("jobs", "gaps")
    JOBS_FIELD_NUMBER: _ClassVar[int]
    GAPS_FIELD_NUMBER: _ClassVar[int]
    jobs: _containers.RepeatedScalarFieldContainer[int]
    gaps: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, jobs: _Optional[_Iterable[int]] = ..., gaps: _Optional[_Iterable[int]] = ...) -> None: ...

class Totals(_message.Message):
    __slots__ = ("decisions", "broken_promise_count")
    DECISIONS_FIELD_NUMBER: _ClassVar[int]
    BROKEN_PROMISE_COUNT_FIELD_NUMBER: _ClassVar[int]
    decisions: _containers.RepeatedCompositeFieldContainer[DecisionCount]
    broken_promise_count: int
    def __init__(self, decisions: _Optional[_Iterable[_Union[DecisionCount, _Mapping]]] = ..., broken_promise_count: _Optional[int] = ...) -> None: ...

class DecisionCount(_message.Message):
    __slots__ = ("state", "previous_state", "mandatory", "count")
    STATE_FIELD_NUMBER: _ClassVar[int]
    PREVIOUS_STATE_FIELD_NUMBER: _ClassVar[int]
    MANDATORY_FIELD_NUMBER: _ClassVar[int]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    state: JobState
    previous_state: JobState
    mandatory: bool
    count: int
    def __init__(self, state: _Optional[_Union[JobState, str]] = ..., previous_state: _Optional[_Union[JobState, str]] = ..., mandatory: bool = ..., count: _Optional[int] = ...) -> None: ...

class WriteOptions(_message.Message):
    __slots__ = ("request_id", "expected_revision", "validate_only", "instance_uid", "intent", "forecast")
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    EXPECTED_REVISION_FIELD_NUMBER: _ClassVar[int]
    VALIDATE_ONLY_FIELD_NUMBER: _ClassVar[int]
    INSTANCE_UID_FIELD_NUMBER: _ClassVar[int]
    INTENT_FIELD_NUMBER: _ClassVar[int]
    FORECAST_FIELD_NUMBER: _ClassVar[int]
    request_id: str
    expected_revision: int
    validate_only: bool
    instance_uid: str
    intent: str
    forecast: bool
    def __init__(self, request_id: _Optional[str] = ..., expected_revision: _Optional[int] = ..., validate_only: bool = ..., instance_uid: _Optional[str] = ..., intent: _Optional[str] = ..., forecast: bool = ...) -> None: ...

class Instance(_message.Message):
    __slots__ = ("name", "uid", "revision", "clock", "accepted_count", "rejected_count", "require_edd_order", "time_zone", "calendar", "follow_clock", "broken_promise_count", "running", "finished_on_time_count", "finished_late_count", "machines", "running_jobs", "accepted_weight", "weight_bound", "rescheduling", "rescheduled_count", "running_broken_promise_count", "damaged", "general", "work_centres")
    NAME_FIELD_NUMBER: _ClassVar[int]
    UID_FIELD_NUMBER: _ClassVar[int]
    REVISION_FIELD_NUMBER: _ClassVar[int]
    CLOCK_FIELD_NUMBER: _ClassVar[int]
    ACCEPTED_COUNT_FIELD_NUMBER: _ClassVar[int]
    REJECTED_COUNT_FIELD_NUMBER: _ClassVar[int]
    REQUIRE_EDD_ORDER_FIELD_NUMBER: _ClassVar[int]
    TIME_ZONE_FIELD_NUMBER: _ClassVar[int]
    CALENDAR_FIELD_NUMBER: _ClassVar[int]
    FOLLOW_CLOCK_FIELD_NUMBER: _ClassVar[int]
    BROKEN_PROMISE_COUNT_FIELD_NUMBER: _ClassVar[int]
    RUNNING_FIELD_NUMBER: _ClassVar[int]
    FINISHED_ON_TIME_COUNT_FIELD_NUMBER: _ClassVar[int]
    FINISHED_LATE_COUNT_FIELD_NUMBER: _ClassVar[int]
    MACHINES_FIELD_NUMBER: _ClassVar[int]
    RUNNING_JOBS_FIELD_NUMBER: _ClassVar[int]
    ACCEPTED_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_BOUND_FIELD_NUMBER: _ClassVar[int]
    RESCHEDULING_FIELD_NUMBER: _ClassVar[int]
    RESCHEDULED_COUNT_FIELD_NUMBER: _ClassVar[int]
    RUNNING_BROKEN_PROMISE_COUNT_FIELD_NUMBER: _ClassVar[int]
    DAMAGED_FIELD_NUMBER: _ClassVar[int]
    GENERAL_FIELD_NUMBER: _ClassVar[int]
    WORK_CENTRES_FIELD_NUMBER: _ClassVar[int]
    name: str
    uid: str
    revision: int
    clock: int
    accepted_count: int
    rejected_count: int
    require_edd_order: bool
    time_zone: str
    calendar: Calendar
    follow_clock: bool
    broken_promise_count: int
    running: ScheduledJob
    finished_on_time_count: int
    finished_late_count: int
    machines: _containers.RepeatedCompositeFieldContainer[Machine]
    running_jobs: _containers.RepeatedCompositeFieldContainer[ScheduledJob]
    accepted_weight: int
    weight_bound: int
    rescheduling: Rescheduling
    rescheduled_count: int
    running_broken_promise_count: int
    damaged: bool
    general: bool
    work_centres: _containers.RepeatedCompositeFieldContainer[WorkCentre]
    def __init__(self, name: _Optional[str] = ..., uid: _Optional[str] = ..., revision: _Optional[int] = ..., clock: _Optional[int] = ..., accepted_count: _Optional[int] = ..., rejected_count: _Optional[int] = ..., require_edd_order: bool = ..., time_zone: _Optional[str] = ..., calendar: _Optional[_Union[Calendar, _Mapping]] = ..., follow_clock: bool = ..., broken_promise_count: _Optional[int] = ..., running: _Optional[_Union[ScheduledJob, _Mapping]] = ..., finished_on_time_count: _Optional[int] = ..., finished_late_count: _Optional[int] = ..., machines: _Optional[_Iterable[_Union[Machine, _Mapping]]] = ..., running_jobs: _Optional[_Iterable[_Union[ScheduledJob, _Mapping]]] = ..., accepted_weight: _Optional[int] = ..., weight_bound: _Optional[int] = ..., rescheduling: _Optional[_Union[Rescheduling, _Mapping]] = ..., rescheduled_count: _Optional[int] = ..., running_broken_promise_count: _Optional[int] = ..., damaged: bool = ..., general: bool = ..., work_centres: _Optional[_Iterable[_Union[WorkCentre, _Mapping]]] = ...) -> None: ...

class WorkCentre(_message.Message):
    __slots__ = ("name", "calendar", "unlimited", "changeover", "always_open")
    NAME_FIELD_NUMBER: _ClassVar[int]
    CALENDAR_FIELD_NUMBER: _ClassVar[int]
    UNLIMITED_FIELD_NUMBER: _ClassVar[int]
    CHANGEOVER_FIELD_NUMBER: _ClassVar[int]
    ALWAYS_OPEN_FIELD_NUMBER: _ClassVar[int]
    name: str
    calendar: Calendar
    unlimited: bool
    changeover: int
    always_open: bool
    def __init__(self, name: _Optional[str] = ..., calendar: _Optional[_Union[Calendar, _Mapping]] = ..., unlimited: bool = ..., changeover: _Optional[int] = ..., always_open: bool = ...) -> None: ...

class Machine(_message.Message):
    __slots__ = ("name", "down_until", "work_centre", "calendar")
    NAME_FIELD_NUMBER: _ClassVar[int]
    DOWN_UNTIL_FIELD_NUMBER: _ClassVar[int]
    WORK_CENTRE_FIELD_NUMBER: _ClassVar[int]
    CALENDAR_FIELD_NUMBER: _ClassVar[int]
    name: str
    down_until: int
    work_centre: str
    calendar: Calendar
    def __init__(self, name: _Optional[str] = ..., down_until: _Optional[int] = ..., work_centre: _Optional[str] = ..., calendar: _Optional[_Union[Calendar, _Mapping]] = ...) -> None: ...

class Rescheduling(_message.Message):
    __slots__ = ("after", "margin", "whole_days")
    AFTER_FIELD_NUMBER: _ClassVar[int]
    MARGIN_FIELD_NUMBER: _ClassVar[int]
    WHOLE_DAYS_FIELD_NUMBER: _ClassVar[int]
    after: int
    margin: int
    whole_days: bool
    def __init__(self, after: _Optional[int] = ..., margin: _Optional[int] = ..., whole_days: bool = ...) -> None: ...

class Calendar(_message.Message):
    __slots__ = ("shifts", "holidays", "overtime", "downtime")
    SHIFTS_FIELD_NUMBER: _ClassVar[int]
    HOLIDAYS_FIELD_NUMBER: _ClassVar[int]
    OVERTIME_FIELD_NUMBER: _ClassVar[int]
    DOWNTIME_FIELD_NUMBER: _ClassVar[int]
    shifts: _containers.RepeatedCompositeFieldContainer[Shift]
    holidays: _containers.RepeatedScalarFieldContainer[str]
    overtime: _containers.RepeatedCompositeFieldContainer[Interval]
    downtime: _containers.RepeatedCompositeFieldContainer[Interval]
    def __init__(self, shifts: _Optional[_Iterable[_Union[Shift, _Mapping]]] = ..., holidays: _Optional[_Iterable[str]] = ..., overtime: _Optional[_Iterable[_Union[Interval, _Mapping]]] = ..., downtime: _Optional[_Iterable[_Union[Interval, _Mapping]]] = ...) -> None: ...

class Shift(_message.Message):
    __slots__ = ("weekdays", "start", "end")
    WEEKDAYS_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    END_FIELD_NUMBER: _ClassVar[int]
    weekdays: _containers.RepeatedScalarFieldContainer[int]
    start: str
    end: str
    def __init__(self, weekdays: _Optional[_Iterable[int]] = ..., start: _Optional[str] = ..., end: _Optional[str] = ...) -> None: ...

class Interval(_message.Message):
    __slots__ = ("start", "end")
    START_FIELD_NUMBER: _ClassVar[int]
    END_FIELD_NUMBER: _ClassVar[int]
    start: int
    end: int
    def __init__(self, start: _Optional[int] = ..., end: _Optional[int] = ...) -> None: ...

class CreateInstanceRequest(_message.Message):
    __slots__ = ("name", "clock", "jobs", "require_edd_order", "time_zone", "calendar", "follow_clock", "options", "machines", "rescheduling", "work_centres")
    NAME_FIELD_NUMBER: _ClassVar[int]
    CLOCK_FIELD_NUMBER: _ClassVar[int]
    JOBS_FIELD_NUMBER: _ClassVar[int]
    REQUIRE_EDD_ORDER_FIELD_NUMBER: _ClassVar[int]
    TIME_ZONE_FIELD_NUMBER: _ClassVar[int]
    CALENDAR_FIELD_NUMBER: _ClassVar[int]
    FOLLOW_CLOCK_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    MACHINES_FIELD_NUMBER: _ClassVar[int]
    RESCHEDULING_FIELD_NUMBER: _ClassVar[int]
    WORK_CENTRES_FIELD_NUMBER: _ClassVar[int]
    name: str
    clock: int
    jobs: _containers.RepeatedCompositeFieldContainer[Job]
    require_edd_order: bool
    time_zone: str
    calendar: Calendar
    follow_clock: bool
    options: WriteOptions
    machines: _containers.RepeatedCompositeFieldContainer[Machine]
    rescheduling: Rescheduling
    work_centres: _containers.RepeatedCompositeFieldContainer[WorkCentre]
    def __init__(self, name: _Optional[str] = ..., clock: _Optional[int] = ..., jobs: _Optional[_Iterable[_Union[Job, _Mapping]]] = ..., require_edd_order: bool = ..., time_zone: _Optional[str] = ..., calendar: _Optional[_Union[Calendar, _Mapping]] = ..., follow_clock: bool = ..., options: _Optional[_Union[WriteOptions, _Mapping]] = ..., machines: _Optional[_Iterable[_Union[Machine, _Mapping]]] = ..., rescheduling: _Optional[_Union[Rescheduling, _Mapping]] = ..., work_centres: _Optional[_Iterable[_Union[WorkCentre, _Mapping]]] = ...) -> None: ...

class CreateInstanceResponse(_message.Message):
    __slots__ = ("event", "instance")
    EVENT_FIELD_NUMBER: _ClassVar[int]
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    event: Event
    instance: Instance
    def __init__(self, event: _Optional[_Union[Event, _Mapping]] = ..., instance: _Optional[_Union[Instance, _Mapping]] = ...) -> None: ...

class GetInstanceRequest(_message.Message):
    __slots__ = ("name",)
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class GetInstanceResponse(_message.Message):
    __slots__ = ("instance",)
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    instance: Instance
    def __init__(self, instance: _Optional[_Union[Instance, _Mapping]] = ...) -> None: ...

class ListInstancesRequest(_message.Message):
    __slots__ = ("page_size", "page_token", "names")
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    NAMES_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    names: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ..., names: _Optional[_Iterable[str]] = ...) -> None: ...

class ListInstancesResponse(_message.Message):
    __slots__ = ("instances", "next_page_token")
    INSTANCES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    instances: _containers.RepeatedCompositeFieldContainer[Instance]
    next_page_token: str
    def __init__(self, instances: _Optional[_Iterable[_Union[Instance, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class UpdateInstanceRequest(_message.Message):
    __slots__ = ("name", "set_machines", "remove_machines", "rescheduling", "stop_rescheduling", "options", "set_work_centres", "remove_work_centres", "remaining")
    NAME_FIELD_NUMBER: _ClassVar[int]
    SET_MACHINES_FIELD_NUMBER: _ClassVar[int]
    REMOVE_MACHINES_FIELD_NUMBER: _ClassVar[int]
    RESCHEDULING_FIELD_NUMBER: _ClassVar[int]
    STOP_RESCHEDULING_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    SET_WORK_CENTRES_FIELD_NUMBER: _ClassVar[int]
    REMOVE_WORK_CENTRES_FIELD_NUMBER: _ClassVar[int]
    REMAINING_FIELD_NUMBER: _ClassVar[int]
    name: str
    set_machines: _containers.RepeatedCompositeFieldContainer[Machine]
    remove_machines: _containers.RepeatedScalarFieldContainer[str]
    rescheduling: Rescheduling
    stop_rescheduling: bool
    options: WriteOptions
    set_work_centres: _containers.RepeatedCompositeFieldContainer[WorkCentre]
    remove_work_centres: _containers.RepeatedScalarFieldContainer[str]
    remaining: int
    def __init__(self, name: _Optional[str] = ..., set_machines: _Optional[_Iterable[_Union[Machine, _Mapping]]] = ..., remove_machines: _Optional[_Iterable[str]] = ..., rescheduling: _Optional[_Union[Rescheduling, _Mapping]] = ..., stop_rescheduling: bool = ..., options: _Optional[_Union[WriteOptions, _Mapping]] = ..., set_work_centres: _Optional[_Iterable[_Union[WorkCentre, _Mapping]]] = ..., remove_work_centres: _Optional[_Iterable[str]] = ..., remaining: _Optional[int] = ...) -> None: ...

class UpdateInstanceResponse(_message.Message):
    __slots__ = ("event",)
    EVENT_FIELD_NUMBER: _ClassVar[int]
    event: Event
    def __init__(self, event: _Optional[_Union[Event, _Mapping]] = ...) -> None: ...

class DeleteInstanceRequest(_message.Message):
    __slots__ = ("name", "options")
    NAME_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    name: str
    options: WriteOptions
    def __init__(self, name: _Optional[str] = ..., options: _Optional[_Union[WriteOptions, _Mapping]] = ...) -> None: ...

class DeleteInstanceResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class AddJobRequest(_message.Message):
    __slots__ = ("instance", "job", "options")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    JOB_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    instance: str
    job: Job
    options: WriteOptions
    def __init__(self, instance: _Optional[str] = ..., job: _Optional[_Union[Job, _Mapping]] = ..., options: _Optional[_Union[WriteOptions, _Mapping]] = ...) -> None: ...

class AddJobResponse(_message.Message):
    __slots__ = ("event",)
    EVENT_FIELD_NUMBER: _ClassVar[int]
    event: Event
    def __init__(self, event: _Optional[_Union[Event, _Mapping]] = ...) -> None: ...

class StreamJobsRequest(_message.Message):
    __slots__ = ("instance", "job", "options")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    JOB_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    instance: str
    job: Job
    options: WriteOptions
    def __init__(self, instance: _Optional[str] = ..., job: _Optional[_Union[Job, _Mapping]] = ..., options: _Optional[_Union[WriteOptions, _Mapping]] = ...) -> None: ...

class StreamJobsResponse(_message.Message):
    __slots__ = ("event", "refusal")
    EVENT_FIELD_NUMBER: _ClassVar[int]
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    event: Event
    refusal: Refusal
    def __init__(self, event: _Optional[_Union[Event, _Mapping]] = ..., refusal: _Optional[_Union[Refusal, _Mapping]] = ...) -> None: ...

class Refusal(_message.Message):
    __slots__ = ("code", "reason", "message")
    CODE_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    code: int
    reason: str
    message: str
    def __init__(self, code: _Optional[int] = ..., reason: _Optional[str] = ..., message: _Optional[str] = ...) -> None: ...

class JobUpdate(_message.Message):
    __slots__ = ("id", "processing_time", "due", "mandatory", "labels", "weight", "release", "clear_release", "steps", "step", "remaining", "complete_steps", "first_due")
    class LabelsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    ID_FIELD_NUMBER: _ClassVar[int]
    PROCESSING_TIME_FIELD_NUMBER: _ClassVar[int]
    DUE_FIELD_NUMBER: _ClassVar[int]
    MANDATORY_FIELD_NUMBER: _ClassVar[int]
    LABELS_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    RELEASE_FIELD_NUMBER: _ClassVar[int]
    CLEAR_RELEASE_FIELD_NUMBER: _ClassVar[int]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    STEP_FIELD_NUMBER: _ClassVar[int]
    REMAINING_FIELD_NUMBER: _ClassVar[int]
    COMPLETE_STEPS_FIELD_NUMBER: _ClassVar[int]
    FIRST_DUE_FIELD_NUMBER: _ClassVar[int]
    id: str
    processing_time: int
    due: int
    mandatory: bool
    labels: _containers.ScalarMap[str, str]
    weight: int
    release: int
    clear_release: bool
    steps: _containers.RepeatedCompositeFieldContainer[Step]
    step: str
    remaining: bool
    complete_steps: _containers.RepeatedScalarFieldContainer[str]
    first_due: int
    def __init__(self, id: _Optional[str] = ..., processing_time: _Optional[int] = ..., due: _Optional[int] = ..., mandatory: bool = ..., labels: _Optional[_Mapping[str, str]] = ..., weight: _Optional[int] = ..., release: _Optional[int] = ..., clear_release: bool = ..., steps: _Optional[_Iterable[_Union[Step, _Mapping]]] = ..., step: _Optional[str] = ..., remaining: bool = ..., complete_steps: _Optional[_Iterable[str]] = ..., first_due: _Optional[int] = ...) -> None: ...

class UpdateJobRequest(_message.Message):
    __slots__ = ("instance", "update", "options")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    UPDATE_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    instance: str
    update: JobUpdate
    options: WriteOptions
    def __init__(self, instance: _Optional[str] = ..., update: _Optional[_Union[JobUpdate, _Mapping]] = ..., options: _Optional[_Union[WriteOptions, _Mapping]] = ...) -> None: ...

class UpdateJobResponse(_message.Message):
    __slots__ = ("event",)
    EVENT_FIELD_NUMBER: _ClassVar[int]
    event: Event
    def __init__(self, event: _Optional[_Union[Event, _Mapping]] = ...) -> None: ...

class RemoveJobRequest(_message.Message):
    __slots__ = ("instance", "job_id", "options")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    instance: str
    job_id: str
    options: WriteOptions
    def __init__(self, instance: _Optional[str] = ..., job_id: _Optional[str] = ..., options: _Optional[_Union[WriteOptions, _Mapping]] = ...) -> None: ...

class RemoveJobResponse(_message.Message):
    __slots__ = ("event",)
    EVENT_FIELD_NUMBER: _ClassVar[int]
    event: Event
    def __init__(self, event: _Optional[_Union[Event, _Mapping]] = ...) -> None: ...

class EditJobsRequest(_message.Message):
    __slots__ = ("instance", "add", "update", "remove", "options", "complete")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    ADD_FIELD_NUMBER: _ClassVar[int]
    UPDATE_FIELD_NUMBER: _ClassVar[int]
    REMOVE_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    COMPLETE_FIELD_NUMBER: _ClassVar[int]
    instance: str
    add: _containers.RepeatedCompositeFieldContainer[Job]
    update: _containers.RepeatedCompositeFieldContainer[JobUpdate]
    remove: _containers.RepeatedScalarFieldContainer[str]
    options: WriteOptions
    complete: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, instance: _Optional[str] = ..., add: _Optional[_Iterable[_Union[Job, _Mapping]]] = ..., update: _Optional[_Iterable[_Union[JobUpdate, _Mapping]]] = ..., remove: _Optional[_Iterable[str]] = ..., options: _Optional[_Union[WriteOptions, _Mapping]] = ..., complete: _Optional[_Iterable[str]] = ...) -> None: ...

class EditJobsResponse(_message.Message):
    __slots__ = ("event",)
    EVENT_FIELD_NUMBER: _ClassVar[int]
    event: Event
    def __init__(self, event: _Optional[_Union[Event, _Mapping]] = ...) -> None: ...

class RescheduleJobsRequest(_message.Message):
    __slots__ = ("instance", "job_ids", "margin", "whole_days", "options")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    JOB_IDS_FIELD_NUMBER: _ClassVar[int]
    MARGIN_FIELD_NUMBER: _ClassVar[int]
    WHOLE_DAYS_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    instance: str
    job_ids: _containers.RepeatedScalarFieldContainer[str]
    margin: int
    whole_days: bool
    options: WriteOptions
    def __init__(self, instance: _Optional[str] = ..., job_ids: _Optional[_Iterable[str]] = ..., margin: _Optional[int] = ..., whole_days: bool = ..., options: _Optional[_Union[WriteOptions, _Mapping]] = ...) -> None: ...

class RescheduleJobsResponse(_message.Message):
    __slots__ = ("event",)
    EVENT_FIELD_NUMBER: _ClassVar[int]
    event: Event
    def __init__(self, event: _Optional[_Union[Event, _Mapping]] = ...) -> None: ...

class PinStepsRequest(_message.Message):
    __slots__ = ("instance", "machine", "steps", "until", "options")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    MACHINE_FIELD_NUMBER: _ClassVar[int]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    UNTIL_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    instance: str
    machine: str
    steps: _containers.RepeatedCompositeFieldContainer[StepRef]
    until: int
    options: WriteOptions
    def __init__(self, instance: _Optional[str] = ..., machine: _Optional[str] = ..., steps: _Optional[_Iterable[_Union[StepRef, _Mapping]]] = ..., until: _Optional[int] = ..., options: _Optional[_Union[WriteOptions, _Mapping]] = ...) -> None: ...

class PinStepsResponse(_message.Message):
    __slots__ = ("event",)
    EVENT_FIELD_NUMBER: _ClassVar[int]
    event: Event
    def __init__(self, event: _Optional[_Union[Event, _Mapping]] = ...) -> None: ...

class StartJobRequest(_message.Message):
    __slots__ = ("instance", "job_id", "time", "options", "machine", "step")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    MACHINE_FIELD_NUMBER: _ClassVar[int]
    STEP_FIELD_NUMBER: _ClassVar[int]
    instance: str
    job_id: str
    time: int
    options: WriteOptions
    machine: str
    step: str
    def __init__(self, instance: _Optional[str] = ..., job_id: _Optional[str] = ..., time: _Optional[int] = ..., options: _Optional[_Union[WriteOptions, _Mapping]] = ..., machine: _Optional[str] = ..., step: _Optional[str] = ...) -> None: ...

class StartJobResponse(_message.Message):
    __slots__ = ("event",)
    EVENT_FIELD_NUMBER: _ClassVar[int]
    event: Event
    def __init__(self, event: _Optional[_Union[Event, _Mapping]] = ...) -> None: ...

class PauseJobRequest(_message.Message):
    __slots__ = ("instance", "job_id", "time", "remaining", "options", "step")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    REMAINING_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    STEP_FIELD_NUMBER: _ClassVar[int]
    instance: str
    job_id: str
    time: int
    remaining: int
    options: WriteOptions
    step: str
    def __init__(self, instance: _Optional[str] = ..., job_id: _Optional[str] = ..., time: _Optional[int] = ..., remaining: _Optional[int] = ..., options: _Optional[_Union[WriteOptions, _Mapping]] = ..., step: _Optional[str] = ...) -> None: ...

class PauseJobResponse(_message.Message):
    __slots__ = ("event",)
    EVENT_FIELD_NUMBER: _ClassVar[int]
    event: Event
    def __init__(self, event: _Optional[_Union[Event, _Mapping]] = ...) -> None: ...

class CompleteJobRequest(_message.Message):
    __slots__ = ("instance", "job_id", "time", "options", "step")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    STEP_FIELD_NUMBER: _ClassVar[int]
    instance: str
    job_id: str
    time: int
    options: WriteOptions
    step: str
    def __init__(self, instance: _Optional[str] = ..., job_id: _Optional[str] = ..., time: _Optional[int] = ..., options: _Optional[_Union[WriteOptions, _Mapping]] = ..., step: _Optional[str] = ...) -> None: ...

class CompleteJobResponse(_message.Message):
    __slots__ = ("event",)
    EVENT_FIELD_NUMBER: _ClassVar[int]
    event: Event
    def __init__(self, event: _Optional[_Union[Event, _Mapping]] = ...) -> None: ...

class AdvanceClockRequest(_message.Message):
    __slots__ = ("instance", "time", "options", "allow_backwards")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    ALLOW_BACKWARDS_FIELD_NUMBER: _ClassVar[int]
    instance: str
    time: int
    options: WriteOptions
    allow_backwards: bool
    def __init__(self, instance: _Optional[str] = ..., time: _Optional[int] = ..., options: _Optional[_Union[WriteOptions, _Mapping]] = ..., allow_backwards: bool = ...) -> None: ...

class AdvanceClockResponse(_message.Message):
    __slots__ = ("event",)
    EVENT_FIELD_NUMBER: _ClassVar[int]
    event: Event
    def __init__(self, event: _Optional[_Union[Event, _Mapping]] = ...) -> None: ...

class SetCalendarRequest(_message.Message):
    __slots__ = ("instance", "calendar", "options", "expected_calendar")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    CALENDAR_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    EXPECTED_CALENDAR_FIELD_NUMBER: _ClassVar[int]
    instance: str
    calendar: Calendar
    options: WriteOptions
    expected_calendar: Calendar
    def __init__(self, instance: _Optional[str] = ..., calendar: _Optional[_Union[Calendar, _Mapping]] = ..., options: _Optional[_Union[WriteOptions, _Mapping]] = ..., expected_calendar: _Optional[_Union[Calendar, _Mapping]] = ...) -> None: ...

class SetCalendarResponse(_message.Message):
    __slots__ = ("event",)
    EVENT_FIELD_NUMBER: _ClassVar[int]
    event: Event
    def __init__(self, event: _Optional[_Union[Event, _Mapping]] = ...) -> None: ...

class ScheduledJob(_message.Message):
    __slots__ = ("job", "state", "start", "finish", "machine", "steps")
    JOB_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    FINISH_FIELD_NUMBER: _ClassVar[int]
    MACHINE_FIELD_NUMBER: _ClassVar[int]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    job: Job
    state: JobState
    start: int
    finish: int
    machine: str
    steps: _containers.RepeatedCompositeFieldContainer[ScheduledStep]
    def __init__(self, job: _Optional[_Union[Job, _Mapping]] = ..., state: _Optional[_Union[JobState, str]] = ..., start: _Optional[int] = ..., finish: _Optional[int] = ..., machine: _Optional[str] = ..., steps: _Optional[_Iterable[_Union[ScheduledStep, _Mapping]]] = ...) -> None: ...

class ScheduledStep(_message.Message):
    __slots__ = ("id", "state", "start", "finish", "machine", "changeover", "pinned")
    ID_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    FINISH_FIELD_NUMBER: _ClassVar[int]
    MACHINE_FIELD_NUMBER: _ClassVar[int]
    CHANGEOVER_FIELD_NUMBER: _ClassVar[int]
    PINNED_FIELD_NUMBER: _ClassVar[int]
    id: str
    state: StepState
    start: int
    finish: int
    machine: str
    changeover: int
    pinned: bool
    def __init__(self, id: _Optional[str] = ..., state: _Optional[_Union[StepState, str]] = ..., start: _Optional[int] = ..., finish: _Optional[int] = ..., machine: _Optional[str] = ..., changeover: _Optional[int] = ..., pinned: bool = ...) -> None: ...

class Bottleneck(_message.Message):
    __slots__ = ("time", "capacity", "mandatory_work", "shorter_work", "shortfall", "earliest_accepted_due")
    TIME_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_FIELD_NUMBER: _ClassVar[int]
    MANDATORY_WORK_FIELD_NUMBER: _ClassVar[int]
    SHORTER_WORK_FIELD_NUMBER: _ClassVar[int]
    SHORTFALL_FIELD_NUMBER: _ClassVar[int]
    EARLIEST_ACCEPTED_DUE_FIELD_NUMBER: _ClassVar[int]
    time: int
    capacity: int
    mandatory_work: int
    shorter_work: int
    shortfall: int
    earliest_accepted_due: int
    def __init__(self, time: _Optional[int] = ..., capacity: _Optional[int] = ..., mandatory_work: _Optional[int] = ..., shorter_work: _Optional[int] = ..., shortfall: _Optional[int] = ..., earliest_accepted_due: _Optional[int] = ...) -> None: ...

class Obstacle(_message.Message):
    __slots__ = ("kind", "machine", "since", "optional_weight", "work_centre", "step", "finish_alone")
    KIND_FIELD_NUMBER: _ClassVar[int]
    MACHINE_FIELD_NUMBER: _ClassVar[int]
    SINCE_FIELD_NUMBER: _ClassVar[int]
    OPTIONAL_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    WORK_CENTRE_FIELD_NUMBER: _ClassVar[int]
    STEP_FIELD_NUMBER: _ClassVar[int]
    FINISH_ALONE_FIELD_NUMBER: _ClassVar[int]
    kind: ObstacleKind
    machine: str
    since: int
    optional_weight: int
    work_centre: str
    step: str
    finish_alone: int
    def __init__(self, kind: _Optional[_Union[ObstacleKind, str]] = ..., machine: _Optional[str] = ..., since: _Optional[int] = ..., optional_weight: _Optional[int] = ..., work_centre: _Optional[str] = ..., step: _Optional[str] = ..., finish_alone: _Optional[int] = ...) -> None: ...

class GetJobRequest(_message.Message):
    __slots__ = ("instance", "job_id")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    instance: str
    job_id: str
    def __init__(self, instance: _Optional[str] = ..., job_id: _Optional[str] = ...) -> None: ...

class GetJobResponse(_message.Message):
    __slots__ = ("revision", "job", "bottleneck", "obstacle")
    REVISION_FIELD_NUMBER: _ClassVar[int]
    JOB_FIELD_NUMBER: _ClassVar[int]
    BOTTLENECK_FIELD_NUMBER: _ClassVar[int]
    OBSTACLE_FIELD_NUMBER: _ClassVar[int]
    revision: int
    job: ScheduledJob
    bottleneck: Bottleneck
    obstacle: Obstacle
    def __init__(self, revision: _Optional[int] = ..., job: _Optional[_Union[ScheduledJob, _Mapping]] = ..., bottleneck: _Optional[_Union[Bottleneck, _Mapping]] = ..., obstacle: _Optional[_Union[Obstacle, _Mapping]] = ...) -> None: ...

class GetScheduleRequest(_message.Message):
    __slots__ = ("instance", "limit")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    LIMIT_FIELD_NUMBER: _ClassVar[int]
    instance: str
    limit: int
    def __init__(self, instance: _Optional[str] = ..., limit: _Optional[int] = ...) -> None: ...

class GetScheduleResponse(_message.Message):
    __slots__ = ("revision", "jobs", "instance")
    REVISION_FIELD_NUMBER: _ClassVar[int]
    JOBS_FIELD_NUMBER: _ClassVar[int]
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    revision: int
    jobs: _containers.RepeatedCompositeFieldContainer[ScheduledJob]
    instance: Instance
    def __init__(self, revision: _Optional[int] = ..., jobs: _Optional[_Iterable[_Union[ScheduledJob, _Mapping]]] = ..., instance: _Optional[_Union[Instance, _Mapping]] = ...) -> None: ...

class QuoteRequest(_message.Message):
    __slots__ = ("instance", "processing_time", "margin", "release", "steps")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    PROCESSING_TIME_FIELD_NUMBER: _ClassVar[int]
    MARGIN_FIELD_NUMBER: _ClassVar[int]
    RELEASE_FIELD_NUMBER: _ClassVar[int]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    instance: str
    processing_time: int
    margin: int
    release: int
    steps: _containers.RepeatedCompositeFieldContainer[Step]
    def __init__(self, instance: _Optional[str] = ..., processing_time: _Optional[int] = ..., margin: _Optional[int] = ..., release: _Optional[int] = ..., steps: _Optional[_Iterable[_Union[Step, _Mapping]]] = ...) -> None: ...

class QuoteResponse(_message.Message):
    __slots__ = ("revision", "earliest_due_displacing_none", "earliest_due_as_mandatory")
    REVISION_FIELD_NUMBER: _ClassVar[int]
    EARLIEST_DUE_DISPLACING_NONE_FIELD_NUMBER: _ClassVar[int]
    EARLIEST_DUE_AS_MANDATORY_FIELD_NUMBER: _ClassVar[int]
    revision: int
    earliest_due_displacing_none: int
    earliest_due_as_mandatory: int
    def __init__(self, revision: _Optional[int] = ..., earliest_due_displacing_none: _Optional[int] = ..., earliest_due_as_mandatory: _Optional[int] = ...) -> None: ...

class ListCompletedJobsRequest(_message.Message):
    __slots__ = ("instance",)
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    instance: str
    def __init__(self, instance: _Optional[str] = ...) -> None: ...

class ListCompletedJobsResponse(_message.Message):
    __slots__ = ("revision", "jobs")
    REVISION_FIELD_NUMBER: _ClassVar[int]
    JOBS_FIELD_NUMBER: _ClassVar[int]
    revision: int
    jobs: _containers.RepeatedCompositeFieldContainer[CompletedJob]
    def __init__(self, revision: _Optional[int] = ..., jobs: _Optional[_Iterable[_Union[CompletedJob, _Mapping]]] = ...) -> None: ...

class CompletedJob(_message.Message):
    __slots__ = ("id", "time", "due", "start", "rescheduled_due", "labels", "has_labels")
    class LabelsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    ID_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    DUE_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    RESCHEDULED_DUE_FIELD_NUMBER: _ClassVar[int]
    LABELS_FIELD_NUMBER: _ClassVar[int]
    HAS_LABELS_FIELD_NUMBER: _ClassVar[int]
    id: str
    time: int
    due: int
    start: int
    rescheduled_due: int
    labels: _containers.ScalarMap[str, str]
    has_labels: bool
    def __init__(self, id: _Optional[str] = ..., time: _Optional[int] = ..., due: _Optional[int] = ..., start: _Optional[int] = ..., rescheduled_due: _Optional[int] = ..., labels: _Optional[_Mapping[str, str]] = ..., has_labels: bool = ...) -> None: ...

class GetDeliveriesRequest(_message.Message):
    __slots__ = ("instance", "since", "until")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    SINCE_FIELD_NUMBER: _ClassVar[int]
    UNTIL_FIELD_NUMBER: _ClassVar[int]
    instance: str
    since: int
    until: int
    def __init__(self, instance: _Optional[str] = ..., since: _Optional[int] = ..., until: _Optional[int] = ...) -> None: ...

class GetDeliveriesResponse(_message.Message):
    __slots__ = ("revision", "jobs", "incomplete_until", "job_count", "on_time_count")
    REVISION_FIELD_NUMBER: _ClassVar[int]
    JOBS_FIELD_NUMBER: _ClassVar[int]
    INCOMPLETE_UNTIL_FIELD_NUMBER: _ClassVar[int]
    JOB_COUNT_FIELD_NUMBER: _ClassVar[int]
    ON_TIME_COUNT_FIELD_NUMBER: _ClassVar[int]
    revision: int
    jobs: _containers.RepeatedCompositeFieldContainer[CompletedJob]
    incomplete_until: int
    job_count: int
    on_time_count: int
    def __init__(self, revision: _Optional[int] = ..., jobs: _Optional[_Iterable[_Union[CompletedJob, _Mapping]]] = ..., incomplete_until: _Optional[int] = ..., job_count: _Optional[int] = ..., on_time_count: _Optional[int] = ...) -> None: ...

class ListClosedPeriodsRequest(_message.Message):
    __slots__ = ("instance", "window", "machine")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    WINDOW_FIELD_NUMBER: _ClassVar[int]
    MACHINE_FIELD_NUMBER: _ClassVar[int]
    instance: str
    window: Interval
    machine: str
    def __init__(self, instance: _Optional[str] = ..., window: _Optional[_Union[Interval, _Mapping]] = ..., machine: _Optional[str] = ...) -> None: ...

class ListClosedPeriodsResponse(_message.Message):
    __slots__ = ("revision", "periods", "truncated")
    REVISION_FIELD_NUMBER: _ClassVar[int]
    PERIODS_FIELD_NUMBER: _ClassVar[int]
    TRUNCATED_FIELD_NUMBER: _ClassVar[int]
    revision: int
    periods: _containers.RepeatedCompositeFieldContainer[Interval]
    truncated: bool
    def __init__(self, revision: _Optional[int] = ..., periods: _Optional[_Iterable[_Union[Interval, _Mapping]]] = ..., truncated: bool = ...) -> None: ...

class WatchRequest(_message.Message):
    __slots__ = ("instance", "after_revision", "instance_uid")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    AFTER_REVISION_FIELD_NUMBER: _ClassVar[int]
    INSTANCE_UID_FIELD_NUMBER: _ClassVar[int]
    instance: str
    after_revision: int
    instance_uid: str
    def __init__(self, instance: _Optional[str] = ..., after_revision: _Optional[int] = ..., instance_uid: _Optional[str] = ...) -> None: ...

class WatchResponse(_message.Message):
    __slots__ = ("events", "revision", "instance_uid")
    EVENTS_FIELD_NUMBER: _ClassVar[int]
    REVISION_FIELD_NUMBER: _ClassVar[int]
    INSTANCE_UID_FIELD_NUMBER: _ClassVar[int]
    events: _containers.RepeatedCompositeFieldContainer[Event]
    revision: int
    instance_uid: str
    def __init__(self, events: _Optional[_Iterable[_Union[Event, _Mapping]]] = ..., revision: _Optional[int] = ..., instance_uid: _Optional[str] = ...) -> None: ...

class ImportOrdersRequest(_message.Message):
    __slots__ = ("file", "file_name", "flags", "lookup_file", "validate_only", "mapping")
    FILE_FIELD_NUMBER: _ClassVar[int]
    FILE_NAME_FIELD_NUMBER: _ClassVar[int]
    FLAGS_FIELD_NUMBER: _ClassVar[int]
    LOOKUP_FILE_FIELD_NUMBER: _ClassVar[int]
    VALIDATE_ONLY_FIELD_NUMBER: _ClassVar[int]
    MAPPING_FIELD_NUMBER: _ClassVar[int]
    file: bytes
    file_name: str
    flags: _containers.RepeatedCompositeFieldContainer[Flag]
    lookup_file: bytes
    validate_only: bool
    mapping: str
    def __init__(self, file: _Optional[bytes] = ..., file_name: _Optional[str] = ..., flags: _Optional[_Iterable[_Union[Flag, _Mapping]]] = ..., lookup_file: _Optional[bytes] = ..., validate_only: bool = ..., mapping: _Optional[str] = ...) -> None: ...

class Flag(_message.Message):
    __slots__ = ("name", "value")
    NAME_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    name: str
    value: str
    def __init__(self, name: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...

class ImportOrdersResponse(_message.Message):
    __slots__ = ("preview", "questions", "warnings", "account", "notes", "instances", "mapping", "remarks")
    PREVIEW_FIELD_NUMBER: _ClassVar[int]
    QUESTIONS_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    INSTANCES_FIELD_NUMBER: _ClassVar[int]
    MAPPING_FIELD_NUMBER: _ClassVar[int]
    REMARKS_FIELD_NUMBER: _ClassVar[int]
    preview: FilePreview
    questions: _containers.RepeatedCompositeFieldContainer[Question]
    warnings: _containers.RepeatedCompositeFieldContainer[Question]
    account: _containers.RepeatedScalarFieldContainer[str]
    notes: _containers.RepeatedScalarFieldContainer[str]
    instances: _containers.RepeatedCompositeFieldContainer[ImportedInstance]
    mapping: str
    remarks: _containers.RepeatedCompositeFieldContainer[Question]
    def __init__(self, preview: _Optional[_Union[FilePreview, _Mapping]] = ..., questions: _Optional[_Iterable[_Union[Question, _Mapping]]] = ..., warnings: _Optional[_Iterable[_Union[Question, _Mapping]]] = ..., account: _Optional[_Iterable[str]] = ..., notes: _Optional[_Iterable[str]] = ..., instances: _Optional[_Iterable[_Union[ImportedInstance, _Mapping]]] = ..., mapping: _Optional[str] = ..., remarks: _Optional[_Iterable[_Union[Question, _Mapping]]] = ...) -> None: ...

class FilePreview(_message.Message):
    __slots__ = ("sheet", "sheets", "header_row", "columns", "rows", "lookup_columns")
    SHEET_FIELD_NUMBER: _ClassVar[int]
    SHEETS_FIELD_NUMBER: _ClassVar[int]
    HEADER_ROW_FIELD_NUMBER: _ClassVar[int]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    LOOKUP_COLUMNS_FIELD_NUMBER: _ClassVar[int]
    sheet: str
    sheets: _containers.RepeatedScalarFieldContainer[str]
    header_row: int
    columns: _containers.RepeatedCompositeFieldContainer[FileColumn]
    rows: _containers.RepeatedCompositeFieldContainer[FileRow]
    lookup_columns: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, sheet: _Optional[str] = ..., sheets: _Optional[_Iterable[str]] = ..., header_row: _Optional[int] = ..., columns: _Optional[_Iterable[_Union[FileColumn, _Mapping]]] = ..., rows: _Optional[_Iterable[_Union[FileRow, _Mapping]]] = ..., lookup_columns: _Optional[_Iterable[str]] = ...) -> None: ...

class FileColumn(_message.Message):
    __slots__ = ("number", "name", "reference", "roles", "unit")
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    REFERENCE_FIELD_NUMBER: _ClassVar[int]
    ROLES_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    number: int
    name: str
    reference: str
    roles: _containers.RepeatedScalarFieldContainer[str]
    unit: str
    def __init__(self, number: _Optional[int] = ..., name: _Optional[str] = ..., reference: _Optional[str] = ..., roles: _Optional[_Iterable[str]] = ..., unit: _Optional[str] = ...) -> None: ...

class FileRow(_message.Message):
    __slots__ = ("number", "cells")
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    CELLS_FIELD_NUMBER: _ClassVar[int]
    number: int
    cells: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, number: _Optional[int] = ..., cells: _Optional[_Iterable[str]] = ...) -> None: ...

class Question(_message.Message):
    __slots__ = ("text", "answers")
    TEXT_FIELD_NUMBER: _ClassVar[int]
    ANSWERS_FIELD_NUMBER: _ClassVar[int]
    text: str
    answers: _containers.RepeatedCompositeFieldContainer[Answer]
    def __init__(self, text: _Optional[str] = ..., answers: _Optional[_Iterable[_Union[Answer, _Mapping]]] = ...) -> None: ...

class Answer(_message.Message):
    __slots__ = ("label", "flags")
    LABEL_FIELD_NUMBER: _ClassVar[int]
    FLAGS_FIELD_NUMBER: _ClassVar[int]
    label: str
    flags: _containers.RepeatedCompositeFieldContainer[Flag]
    def __init__(self, label: _Optional[str] = ..., flags: _Optional[_Iterable[_Union[Flag, _Mapping]]] = ...) -> None: ...

class ImportedInstance(_message.Message):
    __slots__ = ("name", "created", "added_count", "updated_count", "removed_count", "accepted_count", "rejected_count", "previous_accepted_count", "previous_rejected_count", "removed", "removed_promise_count", "completed_count", "revision", "machines", "work_centres", "late_running_count", "previous_late_running_count")
    NAME_FIELD_NUMBER: _ClassVar[int]
    CREATED_FIELD_NUMBER: _ClassVar[int]
    ADDED_COUNT_FIELD_NUMBER: _ClassVar[int]
    UPDATED_COUNT_FIELD_NUMBER: _ClassVar[int]
    REMOVED_COUNT_FIELD_NUMBER: _ClassVar[int]
    ACCEPTED_COUNT_FIELD_NUMBER: _ClassVar[int]
    REJECTED_COUNT_FIELD_NUMBER: _ClassVar[int]
    PREVIOUS_ACCEPTED_COUNT_FIELD_NUMBER: _ClassVar[int]
    PREVIOUS_REJECTED_COUNT_FIELD_NUMBER: _ClassVar[int]
    REMOVED_FIELD_NUMBER: _ClassVar[int]
    REMOVED_PROMISE_COUNT_FIELD_NUMBER: _ClassVar[int]
    COMPLETED_COUNT_FIELD_NUMBER: _ClassVar[int]
    REVISION_FIELD_NUMBER: _ClassVar[int]
    MACHINES_FIELD_NUMBER: _ClassVar[int]
    WORK_CENTRES_FIELD_NUMBER: _ClassVar[int]
    LATE_RUNNING_COUNT_FIELD_NUMBER: _ClassVar[int]
    PREVIOUS_LATE_RUNNING_COUNT_FIELD_NUMBER: _ClassVar[int]
    name: str
    created: bool
    added_count: int
    updated_count: int
    removed_count: int
    accepted_count: int
    rejected_count: int
    previous_accepted_count: int
    previous_rejected_count: int
    removed: _containers.RepeatedScalarFieldContainer[str]
    removed_promise_count: int
    completed_count: int
    revision: int
    machines: _containers.RepeatedCompositeFieldContainer[Machine]
    work_centres: _containers.RepeatedCompositeFieldContainer[WorkCentre]
    late_running_count: int
    previous_late_running_count: int
    def __init__(self, name: _Optional[str] = ..., created: bool = ..., added_count: _Optional[int] = ..., updated_count: _Optional[int] = ..., removed_count: _Optional[int] = ..., accepted_count: _Optional[int] = ..., rejected_count: _Optional[int] = ..., previous_accepted_count: _Optional[int] = ..., previous_rejected_count: _Optional[int] = ..., removed: _Optional[_Iterable[str]] = ..., removed_promise_count: _Optional[int] = ..., completed_count: _Optional[int] = ..., revision: _Optional[int] = ..., machines: _Optional[_Iterable[_Union[Machine, _Mapping]]] = ..., work_centres: _Optional[_Iterable[_Union[WorkCentre, _Mapping]]] = ..., late_running_count: _Optional[int] = ..., previous_late_running_count: _Optional[int] = ...) -> None: ...

class ExportPlanRequest(_message.Message):
    __slots__ = ("instance", "format", "plain_words", "completed", "since", "until")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    FORMAT_FIELD_NUMBER: _ClassVar[int]
    PLAIN_WORDS_FIELD_NUMBER: _ClassVar[int]
    COMPLETED_FIELD_NUMBER: _ClassVar[int]
    SINCE_FIELD_NUMBER: _ClassVar[int]
    UNTIL_FIELD_NUMBER: _ClassVar[int]
    instance: str
    format: PlanFormat
    plain_words: bool
    completed: bool
    since: int
    until: int
    def __init__(self, instance: _Optional[str] = ..., format: _Optional[_Union[PlanFormat, str]] = ..., plain_words: bool = ..., completed: bool = ..., since: _Optional[int] = ..., until: _Optional[int] = ...) -> None: ...

class ExportPlanResponse(_message.Message):
    __slots__ = ("revision", "content", "incomplete_until")
    REVISION_FIELD_NUMBER: _ClassVar[int]
    CONTENT_FIELD_NUMBER: _ClassVar[int]
    INCOMPLETE_UNTIL_FIELD_NUMBER: _ClassVar[int]
    revision: int
    content: bytes
    incomplete_until: int
    def __init__(self, revision: _Optional[int] = ..., content: _Optional[bytes] = ..., incomplete_until: _Optional[int] = ...) -> None: ...

class GetCallerRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class GetCallerResponse(_message.Message):
    __slots__ = ("name", "access", "instances")
    NAME_FIELD_NUMBER: _ClassVar[int]
    ACCESS_FIELD_NUMBER: _ClassVar[int]
    INSTANCES_FIELD_NUMBER: _ClassVar[int]
    name: str
    access: Access
    instances: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, name: _Optional[str] = ..., access: _Optional[_Union[Access, str]] = ..., instances: _Optional[_Iterable[str]] = ...) -> None: ...
