"""Compiling in the background on a first start."""

import multiprocessing

import pytest

from gtoc8gui.astro import kernel_cache
from gtoc8gui.core.bundled import resource_path
from gtoc8gui.gui.state import rehearsals
from gtoc8gui.studies.registry import STUDIES
from tests.gui.driving import finish, settle, wait_until
from tests.gui.hohmann.study import STUDY

ONE = {"hohmann": STUDY}


@pytest.fixture
def new_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    kernel_cache.cache_folder.cache_clear()
    yield tmp_path / "cache"
    kernel_cache.cache_folder.cache_clear()


@pytest.fixture
def start(new_cache, open_window):
    def start():
        window, ready = open_window(STUDY.example_paths()[0], studies=ONE), []
        window.workbench.compiler.main_study_ready.connect(lambda: ready.append(True))
        window.workbench.compiler.start()
        settle(window)
        return window, window.workbench.compiler, ready

    return start


def test_it_shows_progress_gives_way_to_a_search_and_runs_only_once(start):
    window, compiler, ready = start()
    bar = window.statusBar()
    assert compiler.job.busy and bar.isVisible() and not ready
    assert STUDY.title in compiler.progress.stage
    window.session.design()
    assert not compiler.job.busy and "paused" in compiler.progress.stage
    finish(window)
    wait_until(lambda: ready)
    assert not bar.isVisible() and bar.meter.value() > 0
    window.shut_down()
    window.hide()

    window, compiler, ready = start()
    assert ready and not compiler.job.busy and not window.statusBar().isVisible()


def test_it_ends_with_the_window_and_is_left_for_the_next_start(start):
    window, compiler, _ = start()
    wait_until(lambda: compiler.job.worker.pid)
    window.close()
    assert not multiprocessing.active_children()
    assert rehearsals.unrehearsed(ONE) == ["hohmann"]


def test_nothing_is_compiled_ahead_that_could_not_be_kept(new_cache):
    new_cache.write_text("a file")
    assert rehearsals.unrehearsed(ONE) == []


@pytest.mark.parametrize("name", STUDIES)
def test_every_study_can_be_rehearsed(name, monkeypatch):
    assert list(resource_path("rehearsals", name).glob("*.toml"))
    heard = []
    with monkeypatch.context() as patch:
        patch.setattr(rehearsals, "_is_done", lambda study, job: False)
        rehearsals.rehearse(name, STUDIES, heard.append)
    fractions = [each.fraction for each in heard]
    assert fractions == sorted(fractions) and 0.5 < fractions[-1] <= 1
    assert name not in rehearsals.unrehearsed(STUDIES)
    rehearsals.rehearse(name, STUDIES, heard.append)
    assert len(heard) == len(fractions)
