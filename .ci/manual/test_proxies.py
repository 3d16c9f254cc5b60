"""docs/proxies.md: every kind of client through its nginx block, with the certificates of its recipe."""

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pytest

from dueline import Client, Job, errors
from harness import BINARY, PATIENCE, Daemon
from nginx import nginx
from programs import read_until, running

SERVICE = "/dueline.v1.SchedulerService"
NOTE = {"note": "x" * 4000}

both_versions_of_http = pytest.mark.parametrize("version", ["--http1.1", "--http2"])


@dataclass
class Site:
    """A daemon behind nginx."""

    daemon: Daemon
    url: str
    token: str
    authority: Path

    def curl(self, path, *arguments):
        access = ["--cacert", self.authority, "--oauth2-bearer", self.token, "--noproxy", "*"]
        return ["curl", "--silent", "--show-error", "--no-buffer", *access, *arguments, self.url + path]

    def post(self, call, request, *arguments):
        command = self.curl(f"{SERVICE}/{call}", "--json", "@-", *arguments)
        return json.loads(subprocess.check_output(command, input=json.dumps(request).encode()))


@pytest.fixture
def site(new_daemon, certificates):
    daemon = new_daemon()
    token = daemon.add_token("erp")
    daemon.start("--tokens", "tokens.jsonl")
    with nginx(certificates, daemon.address) as url:
        yield Site(daemon, url, token, certificates / "ca.pem")


@pytest.fixture
def client(site):
    with Client(site.url, token=site.token, ca_cert=site.authority) as client:
        yield client


def test_grpc_streams_of_many_megabytes(mill):
    answers = mill.add_all(Job(f"{number}", 1, 2000, labels=NOTE) for number in range(1500))
    assert [event.revision for event in answers] == list(range(2, 1502))
    assert len(mill.plan().jobs) == len(next(mill.watch()).decisions) == 1500


def test_more_calls_than_nginx_takes_on_one_connection(mill):
    assert {mill.info().revision for _ in range(1100)} == {1}


def test_a_grpc_watch_across_a_kill(site, mill):
    watch = mill.watch(after=1)
    assert mill.add(Job("a", 1, 5)) == next(watch)
    site.daemon.stop()
    site.daemon.start("--tokens", "tokens.jsonl")
    assert mill.add(Job("b", 1, 5)) == next(watch)


def test_refusals_keep_their_reasons(site, mill):
    with pytest.raises(errors.MandatoryInfeasible):
        mill.add(Job("旋" * 85, 5, 3, mandatory=True))
    with pytest.raises(errors.LimitExceeded, match="--max-request-bytes"):
        mill.edit(add=[Job(f"{number}", 1, 5, labels=NOTE) for number in range(1500)])
    with Client(site.url, ca_cert=site.authority) as stranger, pytest.raises(errors.TokenRequired):
        stranger.instances()


def test_python_names_the_default_limit_of_nginx(new_daemon, certificates):
    with (
        nginx(certificates, new_daemon().start().address, ("client_max_body_size 0;", "")) as url,
        Client(url, ca_cert=certificates / "ca.pem") as client,
        pytest.raises(errors.ProtocolError, match="client_max_body_size"),
    ):
        client.create("mill", [Job(f"{number}", 1, 5, labels=NOTE) for number in range(500)])


def test_the_commands_import_a_large_file(site, client, tmp_path):
    rows = [f"{number},1,2000,{NOTE['note']}" for number in range(1500)]
    (tmp_path / "mill.csv").write_text("\n".join(["id,processing_time,due,note", *rows]))
    command = [BINARY, "import", "mill.csv", "--label", "note", "--due-as", "ticks"]
    access = {"DUELINE_SERVER": site.url, "DUELINE_TOKEN": site.token, "DUELINE_CA_CERT": os.fspath(site.authority)}
    subprocess.run(command, cwd=tmp_path, env=access, check=True)
    assert client.instance("mill").info().accepted_count == 1500


@both_versions_of_http
def test_json(site, mill, version):
    jobs = [{"id": f"{number}", "processingTime": 1, "due": 2000, "labels": NOTE} for number in range(500)]
    assert site.post("EditJobs", {"instance": "mill", "add": jobs}, version)["event"]["revision"] == "2"
    assert len(site.post("GetSchedule", {"instance": "mill"}, version)["jobs"]) == 500
    assert site.post("GetInstance", {"name": "none"}, version)["reason"] == "INSTANCE_NOT_FOUND"


@both_versions_of_http
def test_server_sent_events_come_at_once_and_resume(site, mill, version):
    watch = f"{SERVICE}/Watch?instance=mill"
    with running(*site.curl(watch, version)) as lines:
        read_until(lines, f"{mill.uid}:1")
        mill.add(Job("first", 1, 5))
        read_until(lines, "first")
    mill.add(Job("second", 1, 5))
    with running(*site.curl(watch, version, "--header", f"Last-Event-ID: {mill.uid}:2")) as lines:
        resumed = read_until(lines, "decisions")
    assert "second" in resumed and "first" not in resumed


def test_a_proxy_that_buffers_by_default_lets_a_watch_through(new_daemon, certificates):
    daemon = new_daemon().start()
    daemon.run("create", "mill")
    plain_http = [("grpc_pass grpc:", "proxy_pass http:"), ("grpc_set_header", "proxy_set_header")]
    with nginx(certificates, daemon.address, *plain_http) as url:
        site = Site(daemon, url, "unused", certificates / "ca.pem")
        with running(*site.curl(f"{SERVICE}/Watch?instance=mill", "--max-time", f"{PATIENCE}")) as lines:
            read_until(lines, "CAUSE_SNAPSHOT")


def test_the_board_follows_the_plan(site, mill):
    mill.add(Job("first", 1, 5))
    script = Path(__file__).with_name("visit_board.mjs")
    with running("node", script, f"{site.url}/#/mill", site.token, "first", "second") as shown:
        assert next(shown) == "first"
        mill.add(Job("second", 1, 5))
        assert list(shown) == ["second"]


def test_without_tokens_the_daemon_sees_the_name_that_the_client_used(new_daemon, certificates):
    daemon = new_daemon().start()
    with nginx(certificates, daemon.address) as url:
        site = Site(daemon, url, "unused", certificates / "ca.pem")
        assert "code" not in site.post("ListInstances", {}, "--header", f"Origin: {url}")
        assert site.post("ListInstances", {}, "--header", "Host: plan.example")["reason"] == "FOREIGN_HOST"
        daemon.stop()
        daemon.start("--allow-host", "plan.example")
        assert "code" not in site.post("ListInstances", {}, "--header", "Host: plan.example")
