"""What a client's token may do."""

from dataclasses import dataclass
from typing import Literal

from .v1 import scheduler_pb2 as pb


@dataclass(frozen=True, slots=True, kw_only=True)
class Caller:
    """A token and its rights."""

    name: str
    """Empty if the daemon asks for no tokens."""
    access: Literal["read", "floor", "write"]
    instances: tuple[str, ...]
    """If there are any: the only ones that it is for."""


def decode_caller(wire: pb.GetCallerResponse) -> Caller:
    access: Literal["read", "floor", "write"] = "read"
    if wire.access == pb.ACCESS_WRITE:
        access = "write"
    elif wire.access == pb.ACCESS_FLOOR:
        access = "floor"
    return Caller(name=wire.name, access=access, instances=tuple(wire.instances))
