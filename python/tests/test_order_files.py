"""Order files in, and plans out."""

import csv
import io
import zipfile
from datetime import timedelta

import pytest

from dueline import Caller, Job, errors

ORDERS = "Order,Hours,Due date\n4711,3.5,2027-03-01\n4712,2,2027-03-02\n"
MILL = {"instance": "mill", "start": "2027-03-01 08:00"}


def test_a_file_names_its_instance(client, tmp_path):
    (tmp_path / "lathe.csv").write_text(ORDERS)
    report = client.import_orders(tmp_path / "lathe.csv", {"start": "2027-03-01 08:00"})
    (lathe,) = report.instances
    assert (lathe.name, lathe.created, lathe.added_count, lathe.accepted_count) == ("lathe", True, 2, 2)
    assert report.account
    assert client.instance("lathe").job("4711").job.processing_time == timedelta(hours=3.5)


def test_switches_numbers_and_repeated_flags(client):
    flags = MILL | {"shift": ["Mon 08:00-16:00", "Tue 08:00-12:00"], "machines": 2, "sync": True, "reopen": False}
    assert "Tue 08:00-12:00" in client.import_orders(ORDERS.encode(), flags).mapping
    info = client.instance("mill").info()
    assert (len(info.calendar.shifts), len(info.machines)) == (2, 2)

    (mill,) = client.import_orders(ORDERS.replace("4712,2,2027-03-02\n", "").encode(), flags).instances
    assert (mill.created, mill.removed_count, mill.previous_accepted_count, mill.accepted_count) == (False, 1, 2, 1)


def test_a_dry_run(client):
    assert client.import_orders(ORDERS.encode(), MILL, validate_only=True).instances[0].added_count == 2
    assert client.instances() == []


def test_an_import_that_is_tied_to_its_dry_run_removes_no_job_that_came_later(client):
    client.import_orders(ORDERS.encode(), MILL)
    sync = MILL | {"sync": True}
    trial = client.import_orders(ORDERS.encode(), sync, validate_only=True)
    mill = client.instance("mill")
    due = mill.job("4712").job.due
    mill.add(Job("stock", timedelta(hours=1), due - timedelta(days=1)))
    mill.add(Job("phone", timedelta(hours=1), due, mandatory=True))
    with pytest.raises(errors.RevisionMismatch):
        client.import_orders(ORDERS.encode(), {**sync, **trial.unchanged_since})

    trial = client.import_orders(ORDERS.encode(), sync, validate_only=True)
    (synced,) = client.import_orders(ORDERS.encode(), {**sync, **trial.unchanged_since}).instances
    assert (synced.removed, synced.removed_promise_count) == (("phone", "stock"), 1)


def test_a_mapping_keeps_the_choices_of_a_sync(client):
    mapping = client.import_orders(ORDERS.encode(), MILL | {"sync": True, "missing": "done"}).mapping.encode()
    shorter = ORDERS.replace("4712,2,2027-03-02\n", "").encode()
    assert client.import_orders(shorter, {"sync": True}, mapping=mapping).instances[0].completed_count == 1
    assert client.import_orders(ORDERS.encode(), {"reopen": ["4712"]}, mapping=mapping).instances[0].added_count == 1


def test_without_tokens_a_caller_may_write(client):
    assert client.caller() == Caller(name="", access="write", instances=())


def test_an_answer_settles_a_question(client):
    orders = b"Order,Hours,Due date\n4711,3.5,04/05/2027\n"
    with pytest.raises(errors.UnclearFile) as caught:
        client.import_orders(orders, MILL)
    (question,) = caught.value.questions
    assert str(caught.value) == question.text and client.instances() == []

    months = set()
    for flags in question.answers.values():
        client.import_orders(orders, {**MILL, **flags, "sync": True})
        months.add(client.instance("mill").job("4711").job.due.month)
    assert months == {4, 5}


def test_a_misspelt_flag_is_named(client):
    with pytest.raises(errors.InvalidField, match="snyc"):
        client.import_orders(ORDERS.encode(), MILL | {"snyc": True})


def test_an_export_of_several_chunks_is_whole(mill):
    mill.add_all(Job(f"{number}", 1, 2000, labels={"note": "x" * 4000}) for number in range(1200))
    assert len(list(csv.DictReader(io.StringIO(mill.export("csv").decode("utf-8-sig"))))) == 1200
    assert zipfile.ZipFile(io.BytesIO(mill.export())).testzip() is None
    with pytest.raises(ValueError, match="pdf"):
        mill.export("pdf")
