"""docs/api.md: the program in each language, run from the page's text."""

import sys

import pytest

from dueline import Job
from harness import BINARY, ROOT, code_blocks
from programs import BOARD, read_until, running


def program(language, daemon):
    (text,) = code_blocks("api.md", language)
    assert "127.0.0.1:7468" in text
    return text.replace("127.0.0.1:7468", daemon.address)


def curl(daemon):
    return running("sh", "-ec", program("sh", daemon))


def python(daemon):
    return running(sys.executable, "-u", "-c", program("python", daemon), PYTHONPATH=str(ROOT / "python/src"))


def node(daemon):
    return running("node", "--input-type=module", "--eval", program("js", daemon), cwd=BOARD)


def rust(daemon):
    return running(BINARY.parent / "examples/remote", daemon.address)


def test_the_rust_program_is_the_example_without_its_heading():
    _heading, example = (ROOT / "examples/remote.rs").read_text().split("\n\n", 1)
    assert code_blocks("api.md", "rust") == [example]


@pytest.mark.parametrize("start", [curl, python, node, rust])
def test_it_adds_a_job_and_follows_the_decisions(daemon, mill, start):
    with start(daemon) as lines:
        assert read_until(lines, "shaft is ").lower().endswith("accepted")
        if start is not curl:
            daemon.stop()
            daemon.start()
        mill.add(Job("rush", 3, 3, mandatory=True))
        decisions = [next(lines).lower().replace("job_state_", "") for _ in range(2)]
    assert decisions == ["rush is accepted", "shaft is rejected"]
