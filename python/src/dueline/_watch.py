"""A watch that resumes by itself."""

from __future__ import annotations

import logging
import threading
from collections import deque
from collections.abc import Iterator
from typing import final

import grpc

from . import _status, errors
from ._answers import Event
from ._connection import Attempts, Connection, Stream
from ._decode import Decoder
from .v1 import scheduler_pb2 as pb

_log = logging.getLogger("dueline")

# The daemon speaks at least every 10 seconds, so this much silence means that the watch is dead.
_SILENCE = 30.0


@final
class Watch(Iterator[Event]):
    """Every event of one instance: in order, whole, once and without gaps, across restarts and daemons.

    An event whose cause is SNAPSHOT holds all open jobs: forget what you knew, and begin again from these.
    It raises only what waiting cannot mend, such as a deleted instance or a withdrawn token.
    """

    def __init__(
        self, connection: Connection, request: pb.WatchRequest, decoder: Decoder, across_restores: bool
    ) -> None:
        self._connection = connection
        # Kept up to date, so that it always asks for what has yet to be taken whole.
        self._request = request
        self._decoder = decoder
        self._across_restores = across_restores
        self._attempts = Attempts(connection, endless=True)
        self._stream: Stream[pb.WatchResponse] | None = None
        self._unfinished: pb.Event | None = None
        self._ready: deque[Event] = deque()
        self._interrupted = False
        self._closed = False

    def __next__(self) -> Event:
        while not self._is_closed():
            if self._ready:
                return self._ready.popleft()
            try:
                response = self._listen()
            except (grpc.RpcError, errors.Unreachable) as failure:
                if not self._is_closed():
                    self._recover(self._connection.explain(failure))
            except KeyboardInterrupt:
                # gRPC cannot go on with a read that was interrupted.
                self._drop_stream()
                raise
            except ValueError:
                # This is how a channel says that another thread has just closed it.
                if not self._is_closed():
                    raise
            else:
                self._take(response)
        self.close()
        raise StopIteration

    def close(self) -> None:
        """Ends the iteration, also from another thread. So does closing the client."""
        self._closed = True
        if stream := self._stream:
            stream.cancel()

    def __enter__(self) -> Watch:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _is_closed(self) -> bool:
        return self._closed or self._connection.closed.is_set()

    def _listen(self) -> pb.WatchResponse:
        if self._stream is None:
            self._stream = self._attempts.stub().stream(self._request, pb.WatchResponse)
        # gRPC has no timeout for one message of a stream.
        alarm = threading.Timer(_SILENCE, self._stream.cancel)
        alarm.daemon = True
        alarm.start()
        try:
            response = next(self._stream, None)
        except grpc.RpcError as failure:
            if failure.code() is grpc.StatusCode.CANCELLED:
                raise errors.Unreachable("the watch fell silent") from None
            raise
        finally:
            alarm.cancel()
        if response is None:
            raise errors.Unreachable("the watch ended")
        return response

    def _take(self, response: pb.WatchResponse) -> None:
        self._attempts.succeeded()
        for piece in response.events:
            event = self._join(piece)
            if event.continued:
                self._unfinished = event
                continue
            self._unfinished = None
            self._request.after_revision = event.revision
            self._request.instance_uid = response.instance_uid
            if event.HasField("instance"):
                # An instance that has replaced another may have another zone.
                self._decoder = Decoder(event.instance.time_zone)
            self._ready.append(self._decoder.event(event, response.instance_uid))
        if self._interrupted:
            _log.info("the watch of %s is back", self._request.instance)
            self._interrupted = False

    def _join(self, piece: pb.Event) -> pb.Event:
        event = self._unfinished
        if event is None:
            return piece
        event.decisions.extend(piece.decisions)
        event.broken_promises.extend(piece.broken_promises)
        event.continued = piece.continued
        return event

    def _drop_stream(self) -> None:
        if self._stream:
            self._stream.cancel()
        self._stream = None
        self._unfinished = None

    def _recover(self, error: errors.Error) -> None:
        self._drop_stream()
        if isinstance(error, errors.InstanceReplaced) and self._across_restores:
            self._request.ClearField("instance_uid")
            self._request.ClearField("after_revision")
        elif isinstance(error, errors.Refused) and error.reason in ("HISTORY_COMPACTED", "REVISION_AHEAD"):
            self._request.ClearField("after_revision")
        else:
            if _status.may_pass(error) and not self._interrupted:
                _log.warning("the watch of %s is interrupted, and keeps trying: %s", self._request.instance, error)
                self._interrupted = True
            self._attempts.failed(error)
