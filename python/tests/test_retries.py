"""Calls while daemons fail."""

import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from dueline import Client, Job, errors
from harness import wait_until
from relay import Relay


@pytest.fixture
def nobody():
    """An address that refuses connections."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{reserved.getsockname()[1]}"


@pytest.fixture
def spare(new_daemon):
    """A daemon with a store of its own, which is known by its one instance."""
    daemon = new_daemon("spare").start()
    daemon.run("create", "spare")
    return daemon


@pytest.mark.parametrize(
    "add", [lambda mill, job: mill.add(job), lambda mill, job: mill.add_all([job])[0]], ids=["add", "add_all"]
)
def test_a_write_whose_answer_is_lost_happens_once(daemon, mill, add):
    job = Job("a", 1, 5, labels={key: "x" for key in "abcdefgh"})
    with closing(Relay(daemon.address)) as relay, Client(relay.address) as client, ThreadPoolExecutor() as threads:
        relayed = client.instance("mill")
        relay.losing = True
        answer = threads.submit(add, relayed, job)
        wait_until(lambda: mill.info().revision == 2)
        relay.cut()
        assert answer.result().revision == mill.info().revision == 2


def test_add_all_goes_on_after_a_kill(daemon, mill):
    with ThreadPoolExecutor() as threads:
        answers = threads.submit(mill.add_all, [Job(f"{number}", 1, 100) for number in range(5000)])
        wait_until(lambda: mill.info().revision > 100)
        daemon.stop()
        assert not answers.done()
        daemon.start()
        assert [event.revision for event in answers.result()] == list(range(2, 5002))


def test_calls_and_watches_move_to_the_next_address(new_daemon, nobody):
    second = new_daemon().start()
    second.stop()
    first = new_daemon().start()
    with Client([nobody, first.address, second.address]) as client:
        mill = client.create("mill")
        watch = mill.watch()
        next(watch)
        first.stop()
        second.start()
        assert mill.add(Job("a", 1, 5)) == next(watch)


def test_a_frozen_daemon_is_left(daemon, spare):
    with Client([daemon.address, spare.address]) as client:
        assert client.instances() == []
        daemon.freeze()
        assert [info.name for info in client.instances()] == ["spare"]


def test_a_daemon_with_too_many_connections_is_left(new_daemon, spare):
    full = new_daemon().start("--max-connections", "1")
    with Client(full.address) as occupant, Client([full.address, spare.address]) as client:
        assert occupant.instances() == []
        assert [info.name for info in client.instances()] == ["spare"]


def test_a_wrong_address_fails_soon(nobody):
    began = time.monotonic()
    with Client(nobody, patience=100) as client, pytest.raises(errors.Unreachable, match=nobody):
        client.instances()
    assert time.monotonic() - began < 20


def test_patience_runs_out_and_the_client_recovers(daemon):
    with Client(daemon.address, patience=1.5) as client:
        mill = client.create("mill")
        daemon.stop()
        began = time.monotonic()
        with pytest.raises(errors.Unreachable):
            mill.add(Job("a", 1, 5))
        assert time.monotonic() - began >= 1.5
        daemon.start()
        assert mill.add(Job("a", 1, 5)).revision == 2


def test_threads_share_a_client(mill):
    with ThreadPoolExecutor(8) as threads:
        events = threads.map(mill.add, [Job(f"{number}", 1, 5) for number in range(200)])
    assert sorted(event.revision for event in events) == list(range(2, 202))
