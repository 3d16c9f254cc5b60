"""docs/proxies.md: what it says of gRPC libraries, tried with grpcio."""

from contextlib import suppress

import grpc
import pytest

from dueline.v1 import scheduler_pb2 as pb
from dueline.v1.scheduler_pb2_grpc import SchedulerServiceStub
from harness import PATIENCE, code_blocks

NO_PROXY = ("grpc.enable_http_proxy", 0)


def names(channel, **options):
    answer = SchedulerServiceStub(channel).ListInstances(pb.ListInstancesRequest(), timeout=PATIENCE, **options)
    return [instance.name for instance in answer.instances]


def test_the_channel_with_several_addresses(new_daemon, certificates, monkeypatch):
    first, second = new_daemon("first").start(), new_daemon("second").start()
    for daemon in first, second:
        daemon.run("create", daemon.folder.name)
        daemon.stop()
        daemon.start("--tls-cert", "../cert.pem", "--tls-key", "../key.pem")

    (program,) = code_blocks("proxies.md", "python")
    program = program.replace("192.0.2.10:7468", first.address).replace("192.0.2.11:7468", second.address)
    monkeypatch.chdir(certificates)
    monkeypatch.setenv("no_proxy", "*")
    variables = {}
    exec(program.replace("plan.example", "localhost"), variables)  # noqa: S102

    with variables["channel"] as channel:
        assert names(channel) == ["first"]
        first.stop()
        # The channel may need this call to find out that its daemon is gone.
        with suppress(grpc.RpcError):
            names(channel)
        assert names(channel, wait_for_ready=True) == ["second"]


def test_several_addresses_fail_without_an_authority(daemon):
    target = f"ipv4:{daemon.address},{daemon.address}"
    with grpc.insecure_channel(target, [NO_PROXY]) as channel, pytest.raises(grpc.RpcError):
        names(channel)


def test_gzip(daemon, mill):
    with grpc.insecure_channel(daemon.address, [NO_PROXY], grpc.Compression.Gzip) as channel:
        job = pb.Job(id="a", processing_time=1, due=1, labels={"note": "x" * 4000})
        assert SchedulerServiceStub(channel).AddJob(pb.AddJobRequest(instance="mill", job=job)).event.revision == 2


def test_another_name(daemon, mill):
    options = [NO_PROXY, ("grpc.default_authority", "plan.example")]
    with grpc.insecure_channel(daemon.address, options) as channel, pytest.raises(grpc.RpcError, match="--allow-host"):
        names(channel)
    daemon.stop()
    daemon.start("--allow-host", "plan.example")
    with grpc.insecure_channel(daemon.address, options) as channel:
        assert names(channel, wait_for_ready=True) == ["mill"]
