"""The examples in README.md and docs/ work. A block's language says how it is checked.

- `python`: run, with the page's earlier blocks, in the page's own empty folder.
- `console`: each `$ gtoc8 ...` line is run there and must succeed. Every line below it must be in
  its output, where `...` stands for any text.
- `toml`, `text`: if the first line is `# NAME`, it is saved under that name for later blocks. Any
  other `toml` is designed at quick effort, and must give a valid mission.
- `sh`: not run, and a comment above it says why. Its `gtoc8` lines must still be ones that the
  command line accepts.
"""

import re
import shlex
import tomllib
from pathlib import Path

import pytest
from click.testing import CliRunner

from gtoc8gui import api
from gtoc8gui.cli.program import program
from gtoc8gui.studies.registry import STUDIES

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
OF_FIGURES = ("performance.md", "strategies.md")
"""Their commands are those of long measurements, which is why they are not run."""
BLOCK = re.compile(r"^([^\n]*)\n```(\w+)\n(.*?)^```", re.M | re.S)
"""The line before it, its language and its text."""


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
    for before, language, block in BLOCK.findall(page.read_text("utf-8")):
        if language == "python":
            exec(compile(block, str(page), "exec"), names)
        elif language == "console":
            run_console(block)
        elif language == "sh":
            assert before.startswith("<!-- Not run by the tests") or page.name in OF_FIGURES, block
            check_shell(block, monkeypatch)
        elif name := re.match(r"# (\S+\.\w+)\n", block):
            Path(name[1]).write_text(block, "utf-8")
            if language == "toml":
                api.load_scenario(name[1])
        else:
            assert language == "toml", block
            keys = tomllib.loads(block)
            keys["search"] = keys.get("search", {}) | {"effort": "quick"}
            assert api.verify(api.design(keys)).valid


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text("utf-8")), re.M)
    return {re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists() and (not anchor or anchor in anchors_of(target)), (name, anchor)


def test_the_readme_lists_every_page_and_a_page_shows_every_picture():
    readme, *others = (page.read_text("utf-8") for page in PAGES)
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name}) |" not in readme] == []
    pictures = (ROOT / "docs" / "images").glob("*.png")
    assert [x.name for x in pictures if f"images/{x.name})" not in "".join([readme, *others])] == []


def test_the_manual_names_every_preset():
    text = (ROOT / "docs" / "command-line.md").read_text("utf-8")
    names = [path.stem for study in STUDIES.values() for path in study.preset_paths()]
    assert [name for name in names if f"`{name}`" not in text] == []
