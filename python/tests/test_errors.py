"""Refusals as exceptions."""

import pickle
import re

import pytest

from dueline import Client, Job, _status, errors
from harness import ROOT

# A watch deals with the first two itself, and the package sends no origin, deadline or JSON.
NEVER_RAISED = {"HISTORY_COMPACTED", "REVISION_AHEAD", "FOREIGN_ORIGIN", "DEADLINE_EXCEEDED", "NO_SUCH_CALL"}


def test_each_reason_in_the_manual_has_a_class():
    table = (ROOT / "docs/api.md").read_text().partition("## Errors")[2].partition("\n## ")[0]
    first_cells = " ".join(re.findall(r"^\|(.*?)\|", table, re.MULTILINE))
    reasons = set(re.findall(r"`(\w+)`", first_cells)) - NEVER_RAISED
    assert {type(_status.refusal(reason, "", {})) for reason in reasons} == set(errors.Refused.__subclasses__())


def test_a_reason_that_is_newer_than_the_package():
    error = _status.refusal("NEW_REASON", "no", {})
    assert (type(error), error.reason) == (errors.Refused, "NEW_REASON")


def test_a_refusal_has_its_facts(mill):
    with pytest.raises(errors.MandatoryInfeasible, match="Rüst") as caught:
        mill.add(Job("Rüst", 5, 3, mandatory=True))
    assert caught.value.reason == "MANDATORY_INFEASIBLE"
    assert caught.value.metadata == {"job_id": "Rüst", "due": "3", "shortfall": "2", "proven": "true"}


def test_an_error_can_cross_to_another_process(mill):
    with pytest.raises(errors.InvalidField) as caught:
        mill.add(Job("a", -1, 3))
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), str(copy), copy.metadata) == (errors.InvalidField, str(caught.value), caught.value.metadata)


def test_a_request_that_is_too_large_names_the_flag(new_daemon):
    daemon = new_daemon().start("--max-request-bytes", "100000")
    with Client(daemon.address) as client, pytest.raises(errors.LimitExceeded) as caught:
        client.create("mill", [Job(f"{number}", 1, 1, labels={"note": "x" * 4000}) for number in range(500)])
    assert caught.value.metadata["flag"] == "--max-request-bytes"


@pytest.mark.parametrize("address", ["", [], "a:1,b:2", "ftp://a:1", "http://a:1/path"])
def test_a_malformed_address(address):
    with pytest.raises(ValueError):
        Client(address)


def test_a_closed_client(client):
    client.close()
    with pytest.raises(ValueError, match="closed"):
        client.instances()
