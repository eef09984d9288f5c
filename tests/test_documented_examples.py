"""The examples in README.md and docs/ work. A block's language says how it is checked.

- `python`: run, with the page's earlier blocks, in the page's own empty folder.
- `console`: each `$ gtoc8 ...` line is run there and must succeed. Every line below it must be in
  its output, where `...` stands for any text.
- `toml`: read as a scenario. If the first line is `# NAME.toml`, it is saved for later blocks.
- `sh`: not run, because it is slow or needs a window or a network. Its `gtoc8` lines must still
  be ones that the command line accepts.
"""

import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from gtoc8gui.cli.program import program
from gtoc8gui.files.scenario_file import parse_scenario
from gtoc8gui.studies.registry import STUDIES

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def run_console(block):
    for example in re.split(r"^\$ ", block, flags=re.M)[1:]:
        command, *expected = example.splitlines()
        name, *arguments = shlex.split(command, comments=True)
        result = CliRunner().invoke(program, arguments, catch_exceptions=False)
        assert (name, result.exit_code) == ("gtoc8", 0), result.output
        for line in expected:
            assert re.search(".*".join(map(re.escape, line.split("..."))), result.output), line


def check_shell(block, monkeypatch):
    """Parse each command, with nothing behind it."""
    commands = [*program.commands.values(), *program.commands["catalogue"].commands.values()]
    with monkeypatch.context() as patch:
        for command in commands:
            patch.setattr(command, "callback", lambda **options: None)
        for line in re.findall(r"^gtoc8\b(.*)", block.replace("\\\n", " "), re.M):
            result = CliRunner().invoke(program, shlex.split(line, comments=True))
            assert result.exit_code == 0, result.output


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_work(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    names = {}
    for language, block in re.findall(
        r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S
    ):
        if language == "python":
            exec(compile(block, str(page), "exec"), names)
        elif language == "console":
            run_console(block)
        elif language == "toml":
            parse_scenario(block.encode(), page, STUDIES)
            if name := re.match(r"# (\S+\.toml)\n", block):
                Path(name[1]).write_text(block, "utf-8")
        else:
            check_shell(block, monkeypatch)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
