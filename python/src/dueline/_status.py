"""From gRPC's statuses to this package's errors."""

from collections.abc import Mapping

import grpc
from google.rpc.error_details_pb2 import ErrorInfo
from google.rpc.status_pb2 import Status

from . import errors

_REFUSALS = {refusal.__name__: refusal for refusal in errors.Refused.__subclasses__()}

# Without a reason of the daemon's, these come from the connection or a proxy.
_LOST = {
    grpc.StatusCode.UNAVAILABLE,
    grpc.StatusCode.UNKNOWN,
    grpc.StatusCode.CANCELLED,
    grpc.StatusCode.INTERNAL,
    grpc.StatusCode.DEADLINE_EXCEEDED,
}


def refusal(reason: str, message: str, metadata: Mapping[str, str]) -> errors.Refused:
    """JOB_EXISTS makes a JobExists."""
    class_name = reason.title().replace("_", "")
    return _REFUSALS.get(class_name, errors.Refused)(reason, message, metadata)


def explain(failure: grpc.RpcError, addresses: str) -> errors.Error:
    message = failure.details() or ""
    if info := _error_info(failure):
        return refusal(info.reason, message, dict(info.metadata))
    # Only its message tells which HTTP status gRPC got.
    if "status: 413" in message:
        return errors.ProtocolError(
            f"a proxy at {addresses} refuses a request of this size; raise its limit, in nginx client_max_body_size"
        )
    if failure.code() in _LOST:
        return errors.Unreachable(f"no daemon answers at {addresses} ({message})")
    return errors.ProtocolError(f"the answer from {addresses} makes no sense: {failure.code().name} {message}")


def may_pass(error: errors.Error) -> bool:
    """Whether trying again, perhaps at another daemon, may help."""
    if isinstance(error, errors.LimitExceeded):
        return "retry" in error.metadata or error.metadata.get("flag") == "--max-connections"
    return isinstance(error, errors.Unreachable | errors.ShuttingDown | errors.StoreUnavailable)


def _error_info(failure: grpc.RpcError) -> ErrorInfo | None:
    for trailer in failure.trailing_metadata() or ():
        if trailer.key == "grpc-status-details-bin":
            for detail in Status.FromString(trailer.value).details:
                info = ErrorInfo()
                if detail.Unpack(info) and info.domain == "dueline":
                    return info
    return None
