"""The code in docs/python.md, run as one program."""

from harness import ROOT, code_blocks


def test_it_prints_what_the_page_says(daemon, certificates, monkeypatch, capsys):
    monkeypatch.chdir(certificates)
    (certificates / "examples").symlink_to(ROOT / "examples")
    (certificates / "erp.token").write_text("a token\n")
    program = "".join(code_blocks("python.md", "python")).replace("127.0.0.1:7468", daemon.address)
    exec(program, {})  # noqa: S102
    assert capsys.readouterr().out == "".join(code_blocks("python.md", "text"))
