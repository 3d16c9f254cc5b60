"""A watch has every event once, whatever happens to the daemon."""

import random
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta, timezone
from itertools import islice

import pytest

from dueline import Cause, Client, Job, State, _watch, errors
from harness import wait_until


def test_a_snapshot_and_what_follows(mill):
    mill.add(Job("a", 1, 5))
    with mill.watch() as watch:
        snapshot = next(watch)
        assert (snapshot.cause, snapshot.revision, snapshot.info) == (Cause.SNAPSHOT, 2, mill.info())
        assert [decision.job.id for decision in snapshot.decisions] == ["a"]
        added = mill.add(Job("b", 1, 5))
        assert next(watch) == added
    assert list(watch) == []


def test_history(mill):
    added = mill.add(Job("a", 1, 5))
    assert [event.cause for event in islice(mill.watch(after=0), 2)] == [Cause.INSTANCE_CREATED, Cause.JOB_ADDED]
    assert next(mill.watch(after=1)) == added


def test_large_events_are_whole(mill):
    mill.add_all(Job(f"{number}", 1, 2000, mandatory=True, labels={"note": "x" * 4000}) for number in range(1200))
    watch = mill.watch()
    assert len(next(watch).decisions) == 1200
    answer, event = mill.advance_clock(3000), next(watch)
    assert answer.continued and len(answer.decisions) < 1200
    assert (event.continued, len(event.decisions), len(event.broken_promises)) == (False, 1200, 1200)


def test_a_kill_in_the_middle_of_a_snapshot(daemon, mill, monkeypatch):
    mill.add_all(Job(f"{number}", 1, 9000, labels={"note": "x" * 4000}) for number in range(6000))
    watch = mill.watch()
    take = watch._take

    def take_and_kill(response):
        take(response)
        if response.events:
            monkeypatch.undo()
            daemon.stop()
            daemon.start()

    monkeypatch.setattr(watch, "_take", take_and_kill)
    assert sorted(int(decision.job.id) for decision in next(watch).decisions) == list(range(6000))


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_restarts_under_a_writer_and_a_watcher(daemon, mill, how):
    seeded, enough = random.Random(1), threading.Event()
    written, seen = [], []

    def write():
        while not enough.is_set():
            written.append(mill.add(Job(f"{len(written)}", seeded.randint(1, 9), seeded.randint(1, 200))))

    def follow():
        for event in watch:
            seen.append(event)  # noqa: PERF402 (another thread reads the list as it grows)

    def wait_for_more_events():
        goal = len(seen) + 20
        wait_until(lambda: len(seen) >= goal or writer.done() or follower.done())

    with ThreadPoolExecutor() as threads, mill.watch(after=1) as watch:
        follower = threads.submit(follow)
        writer = threads.submit(write)
        try:
            for _ in range(4):
                wait_for_more_events()
                daemon.stop(how)
                daemon.start()
        finally:
            enough.set()
        writer.result()
        wait_until(lambda: len(seen) >= len(written) or follower.done())

    follower.result()
    assert seen == written
    assert [event.revision for event in seen] == list(range(2, len(seen) + 2))
    states = {decision.job.id: decision.state for event in seen for decision in event.decisions}
    assert states == {place.job.id: place.state for place in mill.plan().jobs}


def test_a_watch_outlasts_the_patience_of_calls(daemon, mill, caplog):
    caplog.set_level("INFO", "dueline")
    with ThreadPoolExecutor() as threads, Client(daemon.address, patience=0) as impatient:
        watch = impatient.instance("mill").watch(after=1)
        daemon.stop()
        event = threads.submit(next, watch)
        wait_until(lambda: "is interrupted" in caplog.text)
        daemon.start()
        assert mill.add(Job("a", 1, 5)) == event.result()
    assert [record.levelname for record in caplog.records] == ["WARNING", "INFO"]


def test_a_silent_watch_is_opened_again(mill, monkeypatch, caplog):
    monkeypatch.setattr(_watch, "_SILENCE", 0.2)
    with ThreadPoolExecutor() as threads, mill.watch(after=1) as watch:
        event = threads.submit(next, watch)
        wait_until(lambda: "fell silent" in caplog.text)
        assert mill.add(Job("a", 1, 5)) == event.result()


def test_a_snapshot_stands_in_for_history_that_is_gone(new_daemon):
    with Client(new_daemon().start("--history", "10").address) as client:
        mill = client.create("mill")

        def is_compacted():
            revision = mill.info().revision
            mill.add_all(Job(f"{revision}/{number}", 1, 5) for number in range(500))
            return next(mill.watch(after=1)).cause is Cause.SNAPSHOT

        wait_until(is_compacted)


def test_a_snapshot_stands_in_for_a_revision_that_is_ahead(mill):
    assert next(mill.watch(after=99)).cause is Cause.SNAPSHOT


def test_a_restore(daemon, mill):
    mill.add(Job("kept", 1, 5))
    daemon.run("backup", "backup.db", "--store", "store.db")
    mill.add(Job("lost", 1, 5))
    tied, following = mill.watch(), mill.watch(across_restores=True)
    assert next(tied).revision == next(following).revision == 3
    daemon.stop()
    daemon.run("restore", "backup.db", "--store", "store.db", "--replace")
    daemon.start()

    with pytest.raises(errors.InstanceReplaced):
        next(tied)
    snapshot = next(following)
    assert [(decision.job.id, decision.state) for decision in snapshot.decisions] == [("kept", State.ACCEPTED)]
    assert snapshot.cause is Cause.SNAPSHOT and snapshot.info.uid != mill.uid
    assert snapshot.instance_uid == snapshot.info.uid


def test_a_position_that_was_kept_from_an_earlier_instance(client, mill):
    mill.delete()
    due = datetime(2100, 1, 1, tzinfo=timezone.utc)
    new = client.create("mill", [Job("a", timedelta(hours=1), due)], time_zone="UTC")
    with pytest.raises(errors.InstanceReplaced):
        next(new.watch(after=1, uid=mill.uid))
    assert next(mill.watch(after=1, across_restores=True)).decisions[0].job.due == due


def test_deleting_the_instance_ends_its_watch(mill):
    watch = mill.watch()
    next(watch)
    mill.delete()
    with pytest.raises(errors.InstanceNotFound):
        next(watch)


@pytest.mark.parametrize("daemon_is_away", [False, True])
@pytest.mark.parametrize("closed", ["watch", "client"])
def test_closing_from_another_thread(daemon, client, mill, closed, daemon_is_away):
    watch = mill.watch()
    next(watch)
    if daemon_is_away:
        daemon.stop()
    with ThreadPoolExecutor() as threads:
        rest = threads.submit(list, watch)
        wait_until(rest.running)
        {"watch": watch, "client": client}[closed].close()
        assert rest.result(timeout=3) == []


def test_a_watch_goes_on_after_ctrl_c(mill):
    watch = mill.watch()
    next(watch)
    ctrl_c = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        ctrl_c.start()
        next(watch)
    assert mill.add(Job("a", 1, 5)) == next(watch)
