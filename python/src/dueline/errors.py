"""How a call can fail. Each of the daemon's reasons has a class of its name."""

from __future__ import annotations

from collections.abc import Mapping

from ._order_files import Question


class Error(Exception):
    """A call failed."""


class Unreachable(Error):
    """No daemon answered in time. A write may have happened all the same."""


class ProtocolError(Error):
    """The answer is not one that a Dueline daemon gives."""


class UnclearFile(Error):
    """An order file leaves `questions` open, so nothing was imported."""

    def __init__(self, questions: tuple[Question, ...]) -> None:
        super().__init__(questions)
        self.questions = questions

    def __str__(self) -> str:
        return "\n".join(question.text for question in self.questions)


class Refused(Error):
    """The daemon said no. A reason that is newer than this package has no subclass."""

    def __init__(self, reason: str, message: str, metadata: Mapping[str, str]) -> None:
        super().__init__(reason, message, metadata)
        self.reason = reason
        self.message = message
        self.metadata = metadata

    def __str__(self) -> str:
        return self.message


class InvalidField(Refused):
    """The metadata's `field` is missing, malformed or out of range."""


class RequestIdReused(Refused):
    """The request id belongs to another write."""


class InstanceNotFound(Refused):
    """No instance has this name. This also ends the watches of a deleted one."""


class JobNotFound(Refused):
    """No open job has this id."""


class InstanceExists(Refused):
    """An instance has this name already."""


class JobExists(Refused):
    """An open job has this id already."""


class MandatoryInfeasible(Refused):
    """A promise would be late. The metadata has `job_id`, `due`, `shortfall` and `proven`."""


class OutOfEddOrder(Refused):
    """The instance requires due-date order, and the job is due before an open one."""


class MachineBusy(Refused):
    """The machine is running a job or is down."""


class ClockBackwards(Refused):
    """The time is before the instance's clock."""


class InstanceReplaced(Refused):
    """The name now belongs to another instance."""


class RevisionMismatch(Refused):
    """The instance is not at the expected revision, but at the metadata's `revision`."""


class CalendarChanged(Refused):
    """The calendar is not the expected one."""


class LimitExceeded(Refused):
    """The call is over the metadata's `limit`, which the daemon's `flag` sets."""


class RequestIncomplete(Refused):
    """The rest of the request did not reach the daemon."""


class TokenRequired(Refused):
    """The daemon asks for a token."""


class TokenUnknown(Refused):
    """The token is not in the daemon's file."""


class TokenForbids(Refused):
    """The token is read-only, or for other instances."""


class ForeignHost(Refused):
    """The daemon does not answer to this host name. Its `--allow-host` adds one."""


class ShuttingDown(Refused):
    """The daemon is stopping, and no other has answered in time."""


class StoreUnavailable(Refused):
    """The store stayed out of reach. A write may have happened all the same."""


class StoreDamaged(Refused):
    """A checksum of the instance failed."""
