"""The channel to one daemon: its address, TLS and keepalive."""

import os
import ssl
from contextlib import suppress
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import grpc

File: TypeAlias = str | PathLike[str] | bytes
"""A file's path, or its content."""

# A daemon that has been silent for this long is pinged, and has as long to answer.
_KEEPALIVE_MS = 4000

# The longest pause between tries to connect, give or take a fifth.
_BACKOFF_MS = 500

# In a folder of authorities, OpenSSL trusts only the files that are named after a hash.
_HASHED_NAME = "[0-9a-f]" * 8 + ".[0-9]*"

_OPTIONS = [
    ("grpc.keepalive_time_ms", _KEEPALIVE_MS),
    ("grpc.keepalive_timeout_ms", _KEEPALIVE_MS),
    ("grpc.http2.ping_timeout_ms", _KEEPALIVE_MS),
    ("grpc.http2.max_pings_without_data", 0),
    # Despite its name, this is how long connecting may take.
    ("grpc.min_reconnect_backoff_ms", _KEEPALIVE_MS),
    # By default, gRPC waits up to two minutes before it tries a daemon again.
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", _BACKOFF_MS),
    # A client has connections of its own, so that a new one does not inherit another's failures.
    ("grpc.use_local_subchannel_pool", 1),
    # Like the commands, it does not send calls to the web proxy that the environment may name.
    ("grpc.enable_http_proxy", 0),
]


def read(file: File) -> bytes:
    return file if isinstance(file, bytes) else Path(file).read_bytes()


@dataclass(frozen=True)
class Certificates:
    """The authority to trust, and the client's certificate and key, each in PEM."""

    authority: bytes | None
    client: bytes | None
    key: bytes | None = field(repr=False)


def read_certificates(authority: File | None, client: File | None, key: File | None) -> Certificates:
    if (client is None) != (key is None):
        raise ValueError("client_cert and client_key go together")
    return Certificates(_pem("ca_cert", authority), _pem("client_cert", client), _pem("client_key", key))


def open_channel(address: str, certificates: Certificates) -> grpc.Channel:
    """It connects when it is first used."""
    scheme, _, host = address.strip().rpartition("://")
    host = host.removesuffix("/")
    if scheme not in ("", "http", "https") or not host or any(mark in host for mark in "/, "):
        raise ValueError(f"{address!r} is not HOST:PORT or an http(s) URL without a path; give several as a list")
    has_certificates = certificates.authority or certificates.client
    if scheme == "http" and has_certificates:
        raise ValueError(f"{address!r} would not use the certificates; write https://")
    if scheme == "https" or has_certificates:
        authority = certificates.authority or _system_authorities()
        credentials = grpc.ssl_channel_credentials(authority, certificates.key, certificates.client)
        return grpc.secure_channel(f"dns:///{host}", credentials, _OPTIONS)
    # Without a port, gRPC would take that of https.
    has_port = host.rpartition(":")[2].isdigit()
    return grpc.insecure_channel(f"dns:///{host}" if has_port else f"dns:///{host}:80", _OPTIONS)


def reconnect(channel: grpc.Channel) -> None:
    """Waits a moment for a channel that has lost its daemon to connect again.

    Until then, ordinary calls fail at once. Many versions of grpcio drive a handshake only while some call is
    waiting, so without this one they would never get through.
    """
    check_health = channel.unary_unary("/grpc.health.v1.Health/Check", bytes, bytes)
    with suppress(grpc.RpcError):
        check_health(b"", wait_for_ready=True, timeout=1.5 * _BACKOFF_MS / 1000)


def _pem(name: str, file: File | None) -> bytes | None:
    content = None if file is None else read(file)
    if content is not None and b"-----BEGIN " not in content:
        raise ValueError(f"{name} is not in PEM")
    return content


def _system_authorities() -> bytes | None:
    """If Python finds none, gRPC takes the public ones that it comes with."""
    context = ssl.create_default_context()
    # OpenSSL reads a folder of authorities only on demand, and so would list none of them.
    paths = ssl.get_default_verify_paths()
    folders = os.environ.get(paths.openssl_capath_env, paths.openssl_capath).split(os.pathsep)
    for file in (file for folder in folders if folder for file in Path(folder).glob(_HASHED_NAME)):
        with suppress(OSError):
            context.load_verify_locations(file)
    authorities = context.get_ca_certs(binary_form=True)
    pem = "".join(map(ssl.DER_cert_to_PEM_cert, authorities))
    return pem.encode() or None
