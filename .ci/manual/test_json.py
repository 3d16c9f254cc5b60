"""docs/json.md: the plant, run from the page's text."""

from harness import code_blocks
from programs import running


def test_the_plant_prints_what_the_page_says(daemon):
    (script,) = (block for block in code_blocks("json.md", "sh") if "CreateInstance" in block)
    (expected,) = code_blocks("json.md", "text")
    with running("sh", "-ec", script.replace("127.0.0.1:7468", daemon.address)) as lines:
        assert list(lines) == expected.splitlines()
