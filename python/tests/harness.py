"""Real daemons on loopback, as fixtures. DUELINE_BIN names the binary."""

import os
import re
import signal
import subprocess
import time
from pathlib import Path

import pytest

import dueline

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("DUELINE_BIN", ROOT / "target/debug/dueline")).resolve()

# Long enough for a busy computer. Only a failing test waits this long.
PATIENCE = 30


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.01)


def code_blocks(page, language):
    """The text of each block in that language on a page of the manual."""
    text = (ROOT / "docs" / page).read_text()
    return re.findall(rf"^```{language}\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)


class Daemon:
    """Daemons in the same folder take turns on one store."""

    def __init__(self, folder):
        self.folder = folder
        # It stays the same across restarts.
        self.address = "127.0.0.1:0"
        self.process = None

    def start(self, *flags):
        log = self.folder / "daemon.log"
        with log.open("w") as output:
            serve = [BINARY, "serve", "--listen", self.address, "--store", "store.db", *flags]
            self.process = subprocess.Popen(serve, cwd=self.folder, env={}, stderr=output)

        def listening():
            assert self.process.poll() is None, log.read_text()
            return re.search(r"listening on https?://(127\.0\.0\.1:\d+)\s", log.read_text())

        wait_until(listening)
        self.address = listening()[1]
        return self

    def stop(self, how=signal.SIGKILL):
        self.process.send_signal(how)
        self.process.wait()

    def freeze(self):
        self.process.send_signal(signal.SIGSTOP)
        os.waitpid(self.process.pid, os.WUNTRACED)

    def run(self, *arguments):
        """Runs a command of `dueline` in the daemon's folder, and returns what it prints."""
        env = {"DUELINE_SERVER": self.address}
        return subprocess.check_output([BINARY, *arguments], cwd=self.folder, env=env, text=True).strip()

    def add_token(self, name, *flags):
        return self.run("token", "add", name, "--tokens", "tokens.jsonl", *flags)


@pytest.fixture
def new_daemon(tmp_path):
    """Makes daemons that have yet to be started, and kills them after the test."""
    daemons = []

    def make(subfolder="."):
        (tmp_path / subfolder).mkdir(exist_ok=True)
        daemons.append(Daemon(tmp_path / subfolder))
        return daemons[-1]

    yield make
    for daemon in daemons:
        if daemon.process:
            daemon.stop()


@pytest.fixture
def daemon(new_daemon):
    return new_daemon().start()


@pytest.fixture
def client(daemon):
    with dueline.Client(daemon.address) as client:
        yield client


@pytest.fixture
def mill(client):
    """An empty instance that works in ticks."""
    return client.create("mill")


@pytest.fixture
def certificates(tmp_path):
    """The folder of the files that the manual's recipe makes. The server is localhost and 127.0.0.1."""
    recipe = code_blocks("proxies.md", "sh")[0].replace("plan.example", "localhost").replace("192.0.2.10", "127.0.0.1")
    subprocess.run(["sh", "-ec", recipe], cwd=tmp_path, check=True)
    return tmp_path
