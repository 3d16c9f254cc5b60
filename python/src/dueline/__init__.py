"""A client for Dueline, which keeps the most of a machine's jobs on time. Begin with `Client`."""

from . import errors
from ._answers import (
    Bottleneck,
    Cause,
    Completion,
    Decision,
    Deliveries,
    Delivery,
    Event,
    Info,
    JobReport,
    Obstacle,
    ObstacleKind,
    Plan,
    Quote,
    ScheduledJob,
    Setup,
    State,
)
from ._client import Client
from ._instance import Instance
from ._model import Calendar, Interval, Job, JobUpdate, Machine, Rescheduling, Shift
from ._order_files import ImportedInstance, ImportReport, Question
from ._watch import Watch

__all__ = [
    "Bottleneck",
    "Calendar",
    "Cause",
    "Client",
    "Completion",
    "Decision",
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
    "Obstacle",
    "ObstacleKind",
    "Plan",
    "Question",
    "Quote",
    "Rescheduling",
    "ScheduledJob",
    "Setup",
    "Shift",
    "State",
    "Watch",
    "errors",
]
