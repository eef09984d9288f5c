"""Small real jobs that compile a study's kernels ahead of their use. A worker runs them: no Qt.

Each job that ends leaves a note among the kernels, so none is done twice on one computer.
"""

import functools
import hashlib
import os
import platform
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import llvmlite

import gtoc8gui
from gtoc8gui.astro import kernel_cache
from gtoc8gui.core.bundled import resource_path
from gtoc8gui.core.result import Listener, Progress
from gtoc8gui.files.scenario_file import read_scenario_of
from gtoc8gui.gui.state.reading import Reader, Studies, reader_for

_WHOLE = "whole"


@functools.cache
def _sources_digest() -> str:
    digest = hashlib.sha256()
    for path in sorted(Path(gtoc8gui.__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _note(study: str, job: str) -> str:
    tools = sys.version_info[:2], llvmlite.__version__, platform.machine()
    return kernel_cache.entry_name("rehearsed", study, job, _sources_digest(), tools)


def _is_done(study: str, job: str) -> bool:
    return kernel_cache.read_entry(_note(study, job)) is not None


def unrehearsed(studies: Studies) -> list[str]:
    """Their names. None if what is compiled could not be kept."""
    keeps = os.access(kernel_cache.cache_folder(), os.W_OK)
    return [name for name in studies if keeps and not _is_done(name, _WHOLE)]


def rehearse(name: str, studies: Studies, listener: Listener) -> None:
    """What the window shows comes first, then searches, then edits."""
    reader = reader_for(studies[name], studies, None)
    examples = reader.study.example_paths()
    scenarios = sorted(resource_path("rehearsals", name).glob("*.toml"))
    jobs: list[tuple[str, Callable[[Listener], object]]] = [
        ("examples and panels", partial(_show, reader, examples)),
        *(("searches", partial(_search, reader, path)) for path in scenarios),
        *(("edits", partial(_edit, reader, path)) for path in examples[:1]),
    ]

    def tell(index: int, event: object) -> None:
        if isinstance(event, Progress):
            listener(Progress(jobs[index][0], (index + event.fraction) / len(jobs)))

    for index, (_, job) in enumerate(jobs):
        if not _is_done(name, str(index)):
            tell(index, Progress("", 0.0))
            job(partial(tell, index))
            kernel_cache.write_entry(_note(name, str(index)), b"")
    kernel_cache.write_entry(_note(name, _WHOLE), b"")


def _show(reader: Reader, examples: list[Path], listener: Listener) -> None:
    for done, path in enumerate(examples, 1):
        mission = reader.load_mission(path)
        reader.show("", mission)
        if done == 1:
            reader.rehearse_panels(mission)
        listener(Progress("", done / len(examples)))


def _search(reader: Reader[Any, Any], path: Path, listener: Listener) -> None:
    reader.study.design(read_scenario_of(reader.study, path), 1, listener)


def _edit(reader: Reader, example: Path, listener: Listener) -> None:
    reader.rehearse_edits(reader.load_mission(example))
