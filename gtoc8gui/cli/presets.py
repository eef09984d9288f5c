"""The presets and solved examples, by the names that the commands take."""

import difflib
from pathlib import Path

import click

from gtoc8gui.core.errors import InputError


def presets_by_study() -> dict[str, dict[str, Path]]:
    from gtoc8gui.studies.registry import STUDIES

    return {name: {x.stem: x for x in study.preset_paths()} for name, study in STUDIES.items()}


def preset_named(name: str) -> Path | None:
    return next((own[name] for own in presets_by_study().values() if name in own), None)


def example_named(name: str) -> Path | None:
    from gtoc8gui.studies.registry import STUDIES

    examples = (path for study in STUDIES.values() for path in study.example_paths())
    return next((path for path in examples if path.stem == name), None)


def no_such_preset(path: Path, what: str) -> InputError:
    """It names those that may have been meant: a study's, or any with a like name."""
    word, presets = str(path).lower(), presets_by_study()
    names = [name for own in presets.values() for name in own]
    meant = presets.get(word) or [name for name in names if word in name.split("-")]
    meant = meant or difflib.get_close_matches(word, names)
    hint = f"try {', '.join(meant)}" if meant else "`gtoc8 design --help` lists the presets"
    return InputError(f"no such {what}; {hint}", path)


class ListsPresets(click.Command):
    """Its help ends with them."""

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for study, own in presets_by_study().items():
            with formatter.section(f"Presets of the {study} study"):
                for name in own:  # a line each, since wrapping would break them at their hyphens
                    formatter.write_text(name)
