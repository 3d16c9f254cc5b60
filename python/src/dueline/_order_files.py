"""What an import is told and what it tells, with their conversions from and to the wire."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from .v1 import scheduler_pb2 as pb

Flags: TypeAlias = Mapping[str, bool | int | float | str | Sequence[str]]
"""Flags of `dueline import` without their dashes: True for a switch, and a list for one that is repeated."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Question:
    """Something that a file leaves open. Without answers, the text says what to mend or give."""

    text: str
    answers: Mapping[str, Flags] = field(hash=False)
    """By its label, each way to settle it: the flags for the next import, in place of any of the same names."""


@dataclass(frozen=True, slots=True, kw_only=True)
class ImportedInstance:
    """What an import does to one instance."""

    name: str
    created: bool
    added_count: int
    updated_count: int
    removed_count: int
    accepted_count: int
    rejected_count: int
    previous_accepted_count: int
    previous_rejected_count: int
    removed: tuple[str, ...] = ()
    """The ids of the first 1,000 removed jobs. The promised ones come first."""
    removed_promise_count: int = 0
    completed_count: int = 0
    """The jobs that had left the file, and were completed for that."""
    revision: int = 0
    """The one that it had before; 0 if it is created."""


@dataclass(frozen=True, slots=True, kw_only=True)
class ImportReport:
    """How a file was read, and what it changed."""

    instances: tuple[ImportedInstance, ...]
    warnings: tuple[Question, ...]
    """Warnings about a result that may well be right."""
    account: tuple[str, ...]
    """How the file was read, in sentences."""
    notes: tuple[str, ...]
    """What was assumed or left alone, in sentences."""
    mapping: str
    """The flags that describe the file and the calendar, as a file for `dueline import --mapping`."""

    @property
    def unchanged_since(self) -> Flags:
        """Of a dry run: flags with which the import raises RevisionMismatch if anyone has written in between."""
        return {"expect-revision": [f"{instance.name}={instance.revision}" for instance in self.instances]}


def encode_flags(flags: Flags) -> Iterator[pb.Flag]:
    for name, value in flags.items():
        if isinstance(value, bool):
            if value:
                yield pb.Flag(name=name)
        elif isinstance(value, str | int | float):
            yield pb.Flag(name=name, value=str(value))
        else:
            yield from (pb.Flag(name=name, value=each) for each in value)


def decode_report(wire: pb.ImportOrdersResponse) -> ImportReport:
    return ImportReport(
        instances=tuple(map(_decode_instance, wire.instances)),
        warnings=decode_questions(wire.warnings),
        account=tuple(wire.account),
        notes=tuple(wire.notes),
        mapping=wire.mapping,
    )


def decode_questions(wire: Iterable[pb.Question]) -> tuple[Question, ...]:
    return tuple(
        Question(text=question.text, answers={answer.label: _decode_flags(answer.flags) for answer in question.answers})
        for question in wire
    )


def _decode_flags(wire: Iterable[pb.Flag]) -> Flags:
    flags: dict[str, list[str]] = {}
    for flag in wire:
        flags.setdefault(flag.name, []).append(flag.value)
    # A switch has an empty value.
    return {name: values if len(values) > 1 else (values[0] or True) for name, values in flags.items()}


def _decode_instance(wire: pb.ImportedInstance) -> ImportedInstance:
    return ImportedInstance(
        name=wire.name,
        created=wire.created,
        added_count=wire.added_count,
        updated_count=wire.updated_count,
        removed_count=wire.removed_count,
        accepted_count=wire.accepted_count,
        rejected_count=wire.rejected_count,
        previous_accepted_count=wire.previous_accepted_count,
        previous_rejected_count=wire.previous_rejected_count,
        removed=tuple(wire.removed),
        removed_promise_count=wire.removed_promise_count,
        completed_count=wire.completed_count,
        revision=wire.revision,
    )
