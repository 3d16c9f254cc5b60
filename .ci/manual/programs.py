"""Programs that keep running while a test reads what they print."""

import os
import signal
import subprocess
from contextlib import contextmanager, suppress

from harness import ROOT

# Node finds npm's packages from here.
BOARD = ROOT / "board"


@contextmanager
def running(*command, cwd=None, **variables):
    """Gives the lines that the program prints. Afterwards it is killed, with the programs that it started."""
    # A web proxy of the environment would not reach loopback.
    environment = os.environ | {"no_proxy": "*"} | variables
    with subprocess.Popen(
        command, cwd=cwd, env=environment, stdout=subprocess.PIPE, text=True, start_new_session=True
    ) as process:
        try:
            yield (line.rstrip("\n") for line in process.stdout)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def read_until(lines, text):
    """The next line that holds the text."""
    passed = []
    for line in lines:
        if text in line:
            return line
        passed.append(line)
    raise AssertionError(f"the program ended without {text!r}, after {passed}")
