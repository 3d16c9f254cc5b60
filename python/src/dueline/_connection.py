"""Calls to the daemons, and trying again."""

from __future__ import annotations

import random
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Protocol, TypeVar

import grpc

from . import _status, errors
from ._channel import Certificates, open_channel, reconnect
from .v1 import scheduler_pb2 as pb

if TYPE_CHECKING:
    from typing_extensions import Self

Answer = TypeVar("Answer", bound="Response")
Chunk_co = TypeVar("Chunk_co", covariant=True)
Result = TypeVar("Result")

# A daemon that has never answered gets only so many seconds, since the address is probably wrong.
_FIRST_CONTACT = 1.0


class Request(Protocol):
    def SerializeToString(self, *, deterministic: bool) -> bytes: ...


class Response(Protocol):
    @classmethod
    def FromString(cls, s: bytes, /) -> Self: ...


class Stream(Iterator[Chunk_co], Protocol):
    def cancel(self) -> bool: ...


class Stub:
    """The calls of one daemon. A call is known by its response: an AddJobResponse comes from AddJob."""

    def __init__(self, channel: grpc.Channel, token: str | None) -> None:
        self.channel = channel
        self.lost = False
        self._metadata = (("authorization", f"Bearer {token}"),) if token else ()

    def unary(self, request: Request, response: type[Answer]) -> Answer:
        method = self.channel.unary_unary(_path(response), _serialize, response.FromString)
        return method(request, metadata=self._metadata)

    def stream(self, request: Request, response: type[Answer]) -> Stream[Answer]:
        method = self.channel.unary_stream(_path(response), _serialize, response.FromString)
        return method(request, metadata=self._metadata)

    def pipeline(self, requests: Iterator[Request], response: type[Answer]) -> Stream[Answer]:
        method = self.channel.stream_stream(_path(response), _serialize, response.FromString)
        return method(requests, metadata=self._metadata)


class Connection:
    """The way to one daemon, or to several that share a store."""

    def __init__(
        self, addresses: Sequence[str], token: str | None, certificates: Certificates, patience: float
    ) -> None:
        if not addresses:
            raise ValueError("a client needs an address")
        token = token.strip() if token else None
        if token and not (token.isascii() and token.isprintable()):
            raise ValueError("the token holds characters that no token does")
        self.stubs = [Stub(open_channel(address, certificates), token) for address in addresses]
        self.addresses = ", ".join(addresses)
        self.patience = patience
        self.current = 0
        self.reached = False
        self.closed = threading.Event()

    def call(self, request: Request, response: type[Answer]) -> Answer:
        return self._retry(lambda stub: stub.unary(request, response))

    def gather(self, request: Request, response: type[Answer]) -> list[Answer]:
        """All chunks of an answer. If it is cut off, it is read again from its start."""
        return self._retry(lambda stub: list(stub.stream(request, response)))

    def add_all(self, requests: Sequence[pb.StreamJobsRequest]) -> Iterator[pb.Event | errors.Refused]:
        """One answer for each request. If the stream fails, a new one goes on from the first unanswered."""
        answered = 0
        attempts = Attempts(self)
        while answered < len(requests):
            stream = attempts.stub().pipeline(iter(requests[answered:]), pb.StreamJobsResponse)
            try:
                while answered < len(requests):
                    yield _outcome(next(stream, None))
                    answered += 1
                    attempts.succeeded()
            except (grpc.RpcError, errors.Error) as failure:
                attempts.failed(failure)
            finally:
                stream.cancel()

    def explain(self, failure: grpc.RpcError | errors.Error) -> errors.Error:
        return failure if isinstance(failure, errors.Error) else _status.explain(failure, self.addresses)

    def close(self) -> None:
        self.closed.set()
        for stub in self.stubs:
            stub.channel.close()

    def _retry(self, call: Callable[[Stub], Result]) -> Result:
        attempts = Attempts(self)
        while True:
            try:
                result = call(attempts.stub())
            except grpc.RpcError as failure:
                attempts.failed(failure)
            else:
                attempts.succeeded()
                return result


class Attempts:
    """The tries of one call since it last made progress."""

    def __init__(self, connection: Connection, *, endless: bool = False) -> None:
        self._connection = connection
        self._endless = endless
        self._tried = 0
        self._failures = 0
        self._failing_since = 0.0

    def stub(self) -> Stub:
        if self._connection.closed.is_set():
            raise ValueError("the client is closed")
        self._tried = self._connection.current
        stub = self._connection.stubs[self._tried]
        if stub.lost:
            reconnect(stub.channel)
            stub.lost = False
        return stub

    def succeeded(self) -> None:
        self._connection.reached = True
        self._failures = 0

    def failed(self, failure: grpc.RpcError | errors.Error) -> None:
        """Moves on to the next daemon, and pauses once all have been tried. Or gives up, and raises the error."""
        connection = self._connection
        error = connection.explain(failure)
        if isinstance(error, errors.Refused):
            connection.reached = True
        if isinstance(error, errors.Unreachable):
            connection.stubs[self._tried].lost = True
        if not _status.may_pass(error):
            raise error from None
        # Another thread may have moved on already.
        if connection.current == self._tried:
            connection.current = (self._tried + 1) % len(connection.stubs)
        if self._failures == 0:
            self._failing_since = time.monotonic()
        self._failures += 1
        rounds, within_round = divmod(self._failures, len(connection.stubs))
        if rounds > 0 and self._is_out_of_patience():
            raise error from None
        if within_round == 0:
            backoff = 0.01 * 2 ** min(rounds, 6)
            # The random part spreads out clients that lost their daemon together.
            connection.closed.wait(backoff * random.uniform(1, 1.5))

    def _is_out_of_patience(self) -> bool:
        patience = self._connection.patience
        if not self._connection.reached:
            patience = min(patience, _FIRST_CONTACT)
        return not self._endless and time.monotonic() - self._failing_since >= patience


def _path(response: type[Response]) -> str:
    return f"/dueline.v1.SchedulerService/{response.__name__.removesuffix('Response')}"


def _serialize(request: Request) -> bytes:
    # Labels go in the same order each time, so that a repeat is the same request.
    return request.SerializeToString(deterministic=True)


def _outcome(response: pb.StreamJobsResponse | None) -> pb.Event | errors.Refused:
    if response is None:
        raise errors.Unreachable("the stream of jobs ended early")
    if response.HasField("event"):
        return response.event
    refusal = _status.refusal(response.refusal.reason, response.refusal.message, {})
    if _status.may_pass(refusal):
        raise refusal
    return refusal
