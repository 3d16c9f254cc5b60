"""Jobs and settings: what a program sends. The proto file is the reference for every field."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import date, datetime, timedelta
from typing import TypeAlias, TypedDict

Time: TypeAlias = datetime | int
"""An aware datetime on an instance with a time zone, and ticks on any other."""

TimeOrDate: TypeAlias = datetime | date | int
"""A date alone is the end of that local day, or its start where something begins. Answers hold no plain date."""

Duration: TypeAlias = timedelta | int
"""A timedelta on an instance with a time zone, and ticks on any other."""


@dataclass(frozen=True, slots=True)
class Job:
    """An order for a work centre. A mandatory one is promised, and so must be on time."""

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


@dataclass(frozen=True, slots=True)
class Machine:
    """One of an instance's machines. No work is planned on it before `down_until`."""

    name: str
    down_until: Time | None = None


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


def _freeze(value: object, *fields: str) -> None:
    """Makes tuples of sequences, so that a value equals the one that the daemon gives back."""
    for name in fields:
        object.__setattr__(value, name, tuple(getattr(value, name)))
