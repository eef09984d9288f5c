import re
import shutil
import tarfile
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from gtoc8gui.api import save_mission
from gtoc8gui.core.errors import InputError
from gtoc8gui.files.containers import MAX_FILE_BYTES
from gtoc8gui.studies.telescope.files.mission.storing import mission_bytes
from gtoc8gui.studies.telescope.files.opening import (
    OpenedMission,
    OpenedSolution,
    open_mission,
    open_path,
)
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.solution import solution_of
from gtoc8gui.studies.telescope.verify.judge import verify_mission
from tests.studies.telescope.file_steps import read_solution, write_solution


@pytest.fixture
def folder(sample, tmp_path):
    write_solution(solution_of(sample), tmp_path / "solution")
    return tmp_path / "solution"


def numbers(solution):
    return [table.rows.tolist() for table in (*solution.trajectories, solution.observations)]


def change_line(path, number, change):
    lines = path.read_text().split("\n")
    lines[number - 1] = change(lines[number - 1])
    path.write_text("\n".join(lines))


def test_written_numbers_have_sixteen_digits(folder, sample):
    first_row = (folder / "gtoc8_traj_1.txt").read_text().split("\n")[5].split()
    assert [len(re.sub(r"\D", "", cell.split("e")[0])) for cell in first_row] == [16] * 11
    for read, made in zip(
        numbers(read_solution(folder)), numbers(solution_of(sample)), strict=True
    ):
        np.testing.assert_allclose(read, made, rtol=6e-16)


FORMS = {
    "Fortran": lambda text: re.sub(r"e([+-]\d)", r"D\1", text).encode(),
    "tabs": lambda text: re.sub(r"(?<=\d) +", "\t", text).encode(),
    "commas": lambda text: re.sub(r"(?<=\d) +", ", ", text).encode(),
    "decimal commas": lambda text: re.sub(r"(?<=\d) +", ";", text).replace(".", ",").encode(),
    "Windows": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "bare headings": lambda text: text.replace("# ", "").encode("utf-8-sig"),
    "no final newline": lambda text: text.replace("\n", "\n\n").strip().encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_other_tools_forms_and_names_give_the_same_numbers(folder, form):
    clean = numbers(read_solution(folder))
    for path, name in zip(
        sorted(folder.iterdir()), ["log.dat", "z.out", "m", "a.txt"], strict=True
    ):
        (folder / name).write_bytes(FORMS[form](path.read_text()))
        path.unlink()
    (folder / "README.txt").write_text("1 2 3 is how we count\n")
    assert numbers(read_solution(folder)) == clean


@pytest.mark.parametrize("kind", ["zip", "tar", "gztar", "bztar", "xztar"])
def test_archives_open_like_folders_unless_cut_short(folder, tmp_path, kind):
    (folder / "._gtoc8_obs.txt").write_bytes(b"\0\5\x16\7")
    archive = tmp_path / shutil.make_archive(tmp_path / "packed", kind, tmp_path, folder.name)
    assert numbers(read_solution(archive)) == numbers(read_solution(folder))
    archive.write_bytes(archive.read_bytes()[:5000])
    with pytest.raises(InputError, match="cut short"):
        read_solution(archive)


@pytest.mark.parametrize(
    ("line", "change", "cause"),
    [
        (9, lambda line: line[:100], "columns, but 11 are needed"),
        (9, lambda line: line + " 1.0", "has 12 columns"),
        (9, lambda line: line.replace("e+", "x+", 1), "column 2"),
        (6, lambda line: "nan " + line.split(" ", 1)[1], "column 1"),
        (9, lambda line: "24" + line, "is not an MJD"),
        (9, lambda line: "7" + line[1:], "past the limit of 7,305 days"),
        (2, lambda line: "# Spacecraft Number 1", "and so does"),
    ],
)
def test_a_fault_names_file_line_and_cause(folder, line, change, cause):
    change_line(folder / "gtoc8_traj_2.txt", line, change)
    with pytest.raises(InputError, match=cause) as caught:
        read_solution(folder)
    assert (caught.value.path, caught.value.line) == (str(folder / "gtoc8_traj_2.txt"), line)


def test_a_file_cut_within_its_last_number_is_refused(folder):
    path = folder / "gtoc8_obs.txt"
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(InputError, match="cut short"):
        read_solution(folder)


def test_a_missing_file_is_reported(folder):
    (folder / "gtoc8_traj_2.txt").unlink()
    with pytest.raises(InputError, match="three trajectory files"):
        read_solution(folder)


def test_archives_that_unpack_too_large_are_refused_unread(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("traj.txt", bytes(MAX_FILE_BYTES + 1))
    entry = tarfile.TarInfo("traj.txt")
    entry.size = 10**12
    (tmp_path / "a.tar").write_bytes(entry.tobuf(tarfile.GNU_FORMAT) + bytes(1024))
    for name in ("a.zip", "a.tar"):
        with pytest.raises(InputError, match="limit of 64 MB"):
            read_solution(tmp_path / name)


def test_a_breach_has_the_line_of_the_file_and_the_solution_still_opens(folder, sample):
    save_mission(sample, folder / "mission.gtoc8")
    assert open_mission(folder).mission.phases == sample.phases
    change_line(folder / "gtoc8_traj_1.txt", 30, lambda line: line.replace("e+03", "e+02"))
    opened = open_mission(folder)
    assert {(breach.spacecraft, breach.line) for breach in opened.verdict.breaches} == {
        (1, 30),
        (1, 31),
    }
    assert opened.mission.phases == ()
    assert opened.mission.score_km == pytest.approx(sample.score_km)


def test_an_imported_mission_has_the_controls_that_were_exported(folder, sample):
    opened = open_mission(folder, scenario=sample.scenario)
    assert opened.catalogue.kind == "stand-in"  # it points at no catalogue that is at hand
    assert verify_mission(replace(opened.mission, catalogue=sample.catalogue)).valid
    for imported, flown in zip(opened.mission.trajectories, sample.trajectories, strict=True):
        for kind in ("impulse", "flyby"):
            assert imported.jump_epochs_mjd(kind) == pytest.approx(flown.jump_epochs_mjd(kind))
        dates = np.linspace(sample.start_mjd, sample.end_mjd, 50)
        assert imported.states_at(dates) == pytest.approx(flown.states_at(dates), abs=0.01)


def test_the_reference_imports_as_a_small_valid_mission(outside_file, official_path):
    mission = open_mission(outside_file("reference_solution.tar.xz"), official_path).mission
    assert round(mission.score_km) == 208_144_355
    assert verify_mission(mission).valid
    assert len(mission_bytes(mission)) < 2_000_000


def test_paths_are_told_apart_by_content(folder, sample_path, tmp_path):
    (tmp_path / "sky.txt").write_text("1 2 3")
    shutil.copy(sample_path, tmp_path / "renamed")
    kinds = {
        tmp_path / "sky.txt": Catalogue,
        tmp_path / "renamed": OpenedMission,
        folder: OpenedSolution,
        folder / "gtoc8_obs.txt": OpenedSolution,
    }
    assert {path: type(open_path(path)) for path in kinds} == kinds


def test_the_organisers_templates_may_lie_beside_a_solution(folder, sample, outside_file, tmp_path):
    (only_mission := tmp_path / "mission").mkdir()
    for place in (folder, only_mission):
        save_mission(sample, place / "mission.gtoc8")
        for name in ("gtoc8_traj_format.txt", "gtoc8_obs_format.txt"):
            shutil.copy(outside_file(name), place)
        assert open_mission(place).verdict.headline == "VALID"


def test_a_template_is_known_by_its_dots_and_a_solution_with_dots_is_none(folder):
    dots = "  ".join(["....."] * 11) + "\n"
    (folder / "traj.txt").write_text(
        "# Spacecraft Number N\n" + "1.0 " * 11 + "\n" + dots, "utf-16"
    )
    assert len(read_solution(folder).trajectories) == 3
    change_line(folder / "gtoc8_traj_1.txt", 30, lambda line: dots)
    with pytest.raises(InputError, match=r"gtoc8_traj_1\.txt, line 30"):
        read_solution(folder)
