"""Jobs and settings: what a program sends. The proto file is the reference for every field."""

from __future__ import annotations

import operator
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from datetime import date, datetime, timedelta
from functools import reduce
from typing import TypeAlias, TypedDict

Time: TypeAlias = datetime | int
"""An aware datetime on an instance with a time zone, and ticks on any other."""

TimeOrDate: TypeAlias = datetime | date | int
"""A date alone is the end of that local day, or its start where something begins. Answers hold no plain date."""

Duration: TypeAlias = timedelta | int
"""A timedelta on an instance with a time zone, and ticks on any other."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Progress:
    """What the floor has reported of a step, and what its foreman has decided."""

    started: Time | None = None
    running_since: Time | None = None
    finished: Time | None = None
    machine: str | None = None
    """Where it runs, lies half made, or was done."""
    pinned_to: str | None = None
    original_processing_time: Duration | None = None
    """Once it has been paused with some work done: the length that it had at first."""


@dataclass(frozen=True, slots=True)
class Step:
    """One operation of an order in a plant. After a pause, `processing_time` is the work that is left."""

    work_centre: str
    processing_time: Duration
    _: KW_ONLY
    id: str = ""
    """Default: its position, from "1"."""
    wait: Duration | None = None
    """Real time between its end and the next step's start."""
    machines: Sequence[str] = ()
    """Those of the centre's machines that can do it. Empty means all."""
    family: str = ""
    labels: Mapping[str, str] = field(default_factory=dict, hash=False)
    progress: Progress = Progress()
    """A write ignores this."""

    def __post_init__(self) -> None:
        if isinstance(self.machines, str):
            raise TypeError(f"machines must be a list, such as [{self.machines!r}]")
        _freeze(self, "machines")

    def afresh(self) -> Step:
        """The same step for another order: at its full length, and with nothing reported."""
        original = self.progress.original_processing_time
        length = self.processing_time if original is None else original
        return replace(self, processing_time=length, progress=Progress())


@dataclass(frozen=True, slots=True)
class Job:
    """An order for a work centre or a plant. A mandatory one is promised, and so must be on time."""

    id: str
    processing_time: Duration
    due: TimeOrDate
    _: KW_ONLY
    mandatory: bool = False
    weight: int = 1
    release: TimeOrDate | None = None
    labels: Mapping[str, str] = field(default_factory=dict, hash=False)
    original_due: Time | None = None
    """If it has been rescheduled, the date that it had at first. A write ignores this."""
    steps: Sequence[Step] = ()
    """In a plant: its routing. A write then ignores `processing_time`."""
    started: Time | None = None
    """Outside a plant, once it has been paused with some work done: its first start. A write ignores this."""
    first_due: TimeOrDate | None = None
    """For a new job that was rescheduled elsewhere: this becomes its `original_due`."""

    def __post_init__(self) -> None:
        _freeze(self, "steps")

    @classmethod
    def routed(
        cls,
        id: str,
        steps: Sequence[Step],
        due: TimeOrDate,
        *,
        mandatory: bool = False,
        weight: int = 1,
        release: TimeOrDate | None = None,
        labels: Mapping[str, str] | None = None,
    ) -> Job:
        """A whole order for a plant. Its length is that of its steps."""
        if not steps:
            raise ValueError(f"steps of {id!r} is empty; an order needs at least one")
        length = reduce(operator.add, (step.processing_time for step in steps))
        return cls(
            id, length, due, steps=steps, mandatory=mandatory, weight=weight, release=release, labels=labels or {}
        )


@dataclass(frozen=True, slots=True)
class JobUpdate:
    """New values for some fields of a job. Labels are merged, and an empty value deletes its key."""

    id: str
    _: KW_ONLY
    processing_time: Duration | None = None
    due: TimeOrDate | None = None
    mandatory: bool | None = None
    weight: int | None = None
    release: TimeOrDate | None = None
    clear_release: bool = False
    labels: Mapping[str, str] = field(default_factory=dict, hash=False)
    remaining: bool = False
    """The lengths that are given are the work that is left at the clock, also for what is running."""
    steps: Sequence[Step] = ()
    """In a plant, if there are any: the new routing. Steps are matched by id and keep their progress."""
    step: str | None = None
    """In a plant: the step that `processing_time` is for."""
    complete_steps: Sequence[str] = ()
    """In a plant: the ids of steps to complete at the clock."""


@dataclass(frozen=True, slots=True)
class Machine:
    """One of an instance's machines. No work is planned on it before `down_until`."""

    name: str
    down_until: Time | None = None
    _: KW_ONLY
    work_centre: str | None = None
    """In a plant. If a write leaves it out, a machine that exists keeps its centre and its calendar."""
    calendar: Calendar | None = None
    """In a plant. Its shifts, if it has any, replace its centre's. All else adds up."""


@dataclass(frozen=True, slots=True)
class WorkCentre:
    """Machines that do the same kind of work in a plant. One that is given no machine gets one of its own name."""

    name: str
    _: KW_ONLY
    calendar: Calendar | None = None
    """Its shifts, if it has any, replace the plant's. All else adds up."""
    changeover: Duration | None = None
    """The working time that each of its machines needs between steps of two families."""
    unlimited: bool = False
    """It has no machines, and does any number of steps at once."""
    always_open: bool = False
    """It ignores the plant's calendar."""


@dataclass(frozen=True, slots=True)
class Rescheduling:
    """Gives a new date to each rejected job that is overdue by more than `after`, in real time."""

    after: Duration
    _: KW_ONLY
    margin: Duration | None = None
    whole_days: bool = False


@dataclass(frozen=True, slots=True)
class Interval:
    """From `start` up to `end`. With dates, both days are included."""

    start: TimeOrDate
    end: TimeOrDate


@dataclass(frozen=True, slots=True)
class Shift:
    """Weekly working hours in local HH:MM, up to 24:00. Monday is 1. An end at or before the start is the next day."""

    weekdays: Sequence[int]
    start: str
    end: str

    def __post_init__(self) -> None:
        _freeze(self, "weekdays")


@dataclass(frozen=True, slots=True, kw_only=True)
class Calendar:
    """When the machines work. Without shifts, that is around the clock."""

    shifts: Sequence[Shift] = ()
    holidays: Sequence[date] = ()
    overtime: Sequence[Interval] = ()
    downtime: Sequence[Interval] = ()

    def __post_init__(self) -> None:
        _freeze(self, "shifts", "holidays", "overtime", "downtime")


class WriteOptions(TypedDict, total=False):
    """The keywords that every write takes."""

    request_id: str
    """Default: a new one. Give your own to make a write happen once across runs of your program."""
    intent: str
    """A write with the same request id and intent is a repeat, even if its values have come out otherwise."""
    expected_revision: int
    """Refuse unless the instance is at this revision."""
    validate_only: bool
    """Answer as the write would, and change nothing."""
    forecast: bool
    """Give the event its `delays`, `advances` and `late_running_jobs`."""


def _freeze(value: object, *fields: str) -> None:
    """Makes tuples of sequences, so that a value equals the one that the daemon gives back."""
    for name in fields:
        object.__setattr__(value, name, tuple(getattr(value, name)))
