"""A client for Dueline, which keeps the most of a machine's jobs on time. Begin with `Client`."""

from . import errors
from ._answers import (
    Bottleneck,
    Cause,
    Completion,
    Decision,
    Delays,
    Deliveries,
    Delivery,
    Event,
    Info,
    JobReport,
    NewDate,
    Obstacle,
    ObstacleKind,
    Plan,
    Quote,
    ScheduledJob,
    ScheduledStep,
    Setup,
    State,
    StepState,
)
from ._caller import Caller
from ._client import Client
from ._instance import Instance
from ._model import Calendar, Interval, Job, JobUpdate, Machine, Progress, Rescheduling, Shift, Step, WorkCentre
from ._order_files import ImportedInstance, ImportReport, Question
from ._watch import Watch

__all__ = [
    "Bottleneck",
    "Calendar",
    "Caller",
    "Cause",
    "Client",
    "Completion",
    "Decision",
    "Delays",
    "Deliveries",
    "Delivery",
    "Event",
    "ImportReport",
    "ImportedInstance",
    "Info",
    "Instance",
    "Interval",
    "Job",
    "JobReport",
    "JobUpdate",
    "Machine",
    "NewDate",
    "Obstacle",
    "ObstacleKind",
    "Plan",
    "Progress",
    "Question",
    "Quote",
    "Rescheduling",
    "ScheduledJob",
    "ScheduledStep",
    "Setup",
    "Shift",
    "State",
    "Step",
    "StepState",
    "Watch",
    "WorkCentre",
    "errors",
]
