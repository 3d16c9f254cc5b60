"""The way to a daemon, and the calls that are not on one instance."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from . import _decode, _encode, _order_files, errors
from ._answers import Info
from ._caller import Caller, decode_caller
from ._channel import File, read, read_certificates
from ._connection import Connection
from ._instance import Instance
from ._model import Calendar, Job, Machine, Rescheduling, Time, WorkCentre
from ._order_files import Flags, ImportReport
from .v1 import scheduler_pb2 as pb

if TYPE_CHECKING:
    from typing_extensions import Self


class Client:
    """The way to a daemon, or to several that share a store. It connects when first used. Threads may share it.

    Every write carries a request id and the instance's uid, so the client can try it again when a daemon or its
    store is away: it happens once, and never to a new instance of the same name.

    Args:
        address: HOST:PORT or a URL, or a list of them. The next is tried when one fails.
        token: The bearer token, if the daemon asks for one.
        ca_cert: The authority that signed the daemon's certificate. Default: those of the system.
            With this or a client certificate, an address without a scheme means https://.
        client_cert: This client's certificate. Like the other two, it is a path, or the bytes in PEM.
        client_key: The key of that certificate.
        patience: For how many seconds a call is tried again while daemons are away.
    """

    def __init__(
        self,
        address: str | Iterable[str] = "127.0.0.1:7468",
        *,
        token: str | None = None,
        ca_cert: File | None = None,
        client_cert: File | None = None,
        client_key: File | None = None,
        patience: float = 30,
    ) -> None:
        addresses = [address] if isinstance(address, str) else list(address)
        self._connection = Connection(addresses, token, read_certificates(ca_cert, client_cert, client_key), patience)

    def close(self) -> None:
        """Closes the connections, and ends the watches."""
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def create(
        self,
        name: str,
        jobs: Iterable[Job] = (),
        *,
        time_zone: str | None = None,
        calendar: Calendar | None = None,
        clock: Time | None = None,
        follow_clock: bool = False,
        machines: Iterable[Machine | str] = (),
        work_centres: Iterable[WorkCentre | str] = (),
        rescheduling: Rescheduling | None = None,
        require_edd_order: bool = False,
        request_id: str = "",
    ) -> Instance:
        """Creates an instance, which is a plant if it has `work_centres`.

        With an IANA `time_zone` it works in datetimes and timedeltas, and else in ticks.
        """
        encode = _encode.Encoder(time_zone or "")
        request = pb.CreateInstanceRequest(
            name=name,
            jobs=[encode.job(job) for job in jobs],
            time_zone=time_zone,
            calendar=encode.calendar(calendar),
            clock=encode.time("clock", clock),
            follow_clock=follow_clock,
            machines=encode.machines(machines),
            work_centres=encode.work_centres(work_centres),
            rescheduling=encode.rescheduling(rescheduling),
            require_edd_order=require_edd_order,
            options=_encode.write_options({"request_id": request_id}, uid=""),
        )
        answer = self._connection.call(request, pb.CreateInstanceResponse)
        return Instance(self._connection, answer.instance)

    def instance(self, name: str) -> Instance:
        """The instance that has this name now."""
        answer = self._connection.call(pb.GetInstanceRequest(name=name), pb.GetInstanceResponse)
        return Instance(self._connection, answer.instance)

    def instances(self) -> list[Info]:
        """All instances, by name."""
        request = pb.ListInstancesRequest(page_size=1000)
        found: list[Info] = []
        while True:
            page = self._connection.call(request, pb.ListInstancesResponse)
            found.extend(map(_decode.info, page.instances))
            if not page.next_page_token:
                return found
            request.page_token = page.next_page_token

    def caller(self) -> Caller:
        """What this client's token may do."""
        return decode_caller(self._connection.call(pb.GetCallerRequest(), pb.GetCallerResponse))

    def import_orders(
        self,
        file: File,
        flags: Flags | None = None,
        *,
        mapping: File | None = None,
        lookup_file: File | None = None,
        validate_only: bool = False,
    ) -> ImportReport:
        """Does what `dueline import` does with an order file, given by its path or as bytes.

        Bytes have no file name to call the instance by, so they need the flag "instance" or "machine".
        The flags replace those of the same names in the `mapping` file.
        Raises UnclearFile, and changes nothing, if the file leaves questions open.
        """
        request = pb.ImportOrdersRequest(
            file=read(file),
            file_name=None if isinstance(file, bytes) else Path(file).name,
            flags=_order_files.encode_flags(flags or {}),
            mapping=None if mapping is None else read(mapping).decode("utf-8-sig"),
            lookup_file=None if lookup_file is None else read(lookup_file),
            validate_only=validate_only,
        )
        answer = self._connection.call(request, pb.ImportOrdersResponse)
        if answer.questions:
            raise errors.UnclearFile(_order_files.decode_questions(answer.questions))
        return _order_files.decode_report(answer)
