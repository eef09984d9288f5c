"""What the commands print. Results go to standard output, and progress to standard error."""

import dataclasses
import json
import math
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from gtoc8gui.core.checks import Checklist, Judgement, margin_cells, quantity

BREACHES_SHOWN = 20
_LOG_WIDTH = 160


def print_facts(facts: Mapping[str, str]) -> None:
    for name, value in facts.items():
        click.echo(f"{name}: {value}")


def print_note(note: str) -> None:
    print(f"Note: {note}", file=sys.stderr)  # unlike click's, this goes above a progress bar


def as_json(record: Any) -> dict[str, Any]:
    """A dataclass's fields. JSON has no NaN or infinity, so those become null."""
    return {
        key: None if isinstance(value, float) and not math.isfinite(value) else value
        for key, value in dataclasses.asdict(record).items()
    }


def print_json(content: Mapping[str, Any]) -> None:
    click.echo(json.dumps(content, indent=2))


def print_verdict(verdict: Judgement, every_breach: bool = False, score: str = "") -> None:
    shown = verdict.breaches if every_breach else verdict.breaches[:BREACHES_SHOWN]
    for breach in shown:
        click.echo(breach)
    if hidden := len(verdict.breaches) - len(shown):
        click.echo(f"... and {hidden:,} more, which `gtoc8 verify --all` lists")
    if score:
        click.echo(score)
    colour = "red" if not verdict.valid else "yellow" if verdict.unchecked else "green"
    click.secho(verdict.headline, fg=colour, bold=True)


def print_written(paths: list[Path]) -> None:
    click.echo(f"Wrote {', '.join(path.name for path in paths)} in {paths[0].parent}")


def print_margins(verdict: Checklist) -> None:
    """In the order of the telescope's columns."""
    rows = []
    for check in verdict.margins:
        rule, where, nearest, limit = margin_cells(check)
        room = quantity(float(f"{check.room:.4g}"), check.unit.replace("MJD", "days"))
        rows.append((rule, nearest, limit, room, where))
    print_table(("Rule", "Nearest", "Limit", "Margin", "Where"), rows)


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """The first column is set to the left, and the others to the right."""
    rows = list(rows)
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else _LOG_WIDTH
    sizes = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]
    pads = [str.rjust if index else str.ljust for index in range(len(sizes))]
    lines = [
        "  ".join(pad(cell, size) for pad, cell, size in zip(pads, row, sizes, strict=True))
        for row in (headings, *rows)
    ]
    if all(len(line) <= width and line.isascii() and line.isprintable() for line in lines):
        click.echo("\n".join([click.style(lines[0], bold=True), *lines[1:]]))
    else:
        _print_folded(headings, rows, width)


def _print_folded(headings: Sequence[str], rows: Iterable[Sequence[str]], width: int) -> None:
    """rich folds cells and measures any script, but takes a tenth of `gtoc8 verify` to load."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=None, pad_edge=False)
    for index, heading in enumerate(headings):
        table.add_column(heading, justify="right" if index else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    console = Console(width=width)
    with console.capture() as text:  # on a closed pipe, rich itself would exit with status 1
        console.print(table)
    click.echo(text.get(), nl=False)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """Yields `show(text, fraction)`: a bar on a terminal, and in a log a line for each new text."""
    from rich import progress as bars
    from rich.console import Console

    console = Console(stderr=True)
    columns = (
        bars.SpinnerColumn(),
        bars.BarColumn(20),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
        bars.TextColumn("{task.description}", markup=False),
    )
    bar = bars.Progress(*columns, console=console, transient=True, refresh_per_second=4)
    task = bar.add_task("Starting", total=1)

    def show(text: str, fraction: float) -> None:
        if not console.is_terminal and text != bar.tasks[0].description:
            click.echo(f"[{fraction:4.0%} {bar.tasks[0].elapsed:4.0f} s] {text}", err=True)
        bar.update(task, description=text, completed=fraction)

    if console.is_terminal:
        with bar:
            yield show
    else:
        yield show
