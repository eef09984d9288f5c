"""Whatever is done to a file, it opens or gives an InputError.

Set GTOC8_FUZZ_ROUNDS to try more than the few rounds that every run of the tests does.
"""

import contextlib
import lzma
import os
import random
import re
import shutil

import pytest

from gtoc8gui.core.errors import InputError
from gtoc8gui.files.scenario_file import parse_scenario
from gtoc8gui.studies.registry import STUDIES
from gtoc8gui.studies.telescope.files.mission.storing import mission_bytes, parse_mission
from gtoc8gui.studies.telescope.files.opening import open_mission
from gtoc8gui.studies.telescope.model.solution import solution_of
from gtoc8gui.studies.telescope.verify.judge import verify_mission
from tests.studies.telescope.file_steps import parse_catalogue, read_solution, write_solution
from tests.studies.telescope.files.catalogue_samples import SAMPLES

ROUNDS = int(os.environ.get("GTOC8_FUZZ_ROUNDS", 100))
PIECES = [
    *(bytes([mark]) for mark in b"\0\xff\n\r\t \"',;:#%-.[]{}=\\|"),
    *(b"nan", b"1e999", b"\xef\xbb\xbf", b"9" * 5000, "\u0663\u00b2\u2028".encode(), b"ra", b"dec"),
]
NUMBERS = [b"0", b"-1", b"0.5", b"1e-320", b"1e14", b"-1e14", b"1e300", b"58850", b"66000", b"7"]


def mutants(content, count):
    for seed in range(count):
        draw, mutant = random.Random(seed), content
        for _ in range(draw.randint(1, 3)):
            start = draw.randrange(len(mutant) + 1)
            end, lines = start + draw.choice([0, 1, 9, len(mutant)]), mutant.split(b"\n")
            kind = draw.randrange(4)
            if kind < 2 and (number := re.compile(rb"-?\d[\d.e+-]*").search(mutant, start)):
                mutant = mutant[: number.start()] + draw.choice(NUMBERS) + mutant[number.end() :]
            elif kind == 2:
                lines.insert(draw.randrange(len(lines)), draw.choice(lines))
                mutant = b"\n".join(lines)
            else:
                mutant = mutant[:start] + draw.choice(PIECES) + mutant[end:]
        yield mutant


def count_opened(contents, read):
    opened = 0
    for content in contents:
        with contextlib.suppress(InputError):
            read(content)
            opened += 1
    return opened


@pytest.mark.parametrize(
    "clean",
    [
        b"% Source RA (deg) DEC (deg)\n1 10.5 -20.25\n2 350 80\n",
        b'Title\nName;RA;Dec;id\n"a;b";12:30:01,5;-00 30 10;1\nc;5h3m;+4d;2\n',
    ],
    ids=["official layout", "spreadsheet"],
)
def test_catalogues(clean):
    assert 0 < count_opened(mutants(clean, 10 * ROUNDS), read_sound_catalogue) < 10 * ROUNDS


@pytest.mark.parametrize("layout", SAMPLES)
def test_astronomers_catalogues(layout):
    assert 0 < count_opened(mutants(SAMPLES[layout], ROUNDS), read_sound_catalogue) < ROUNDS


def read_sound_catalogue(content):
    catalogue = parse_catalogue(content, "sky").catalogue
    assert len(set(catalogue.ids)) == len(catalogue) > 0
    assert (abs(catalogue.dec_deg) <= 90).all() and (abs(catalogue.ra_deg - 180) <= 180).all()


def test_scenarios():
    clean = (
        b'name = "a"\n[rules]\nmax_thrust_n = 0.08\n[sky]\nrequired = [1, 2]\npatch.ra_deg = 3\n'
    )
    contents = mutants(clean + b"[settings.tsinghua]\npolish = false\n", 5 * ROUNDS)
    assert 0 < count_opened(contents, lambda x: parse_scenario(x, "s", STUDIES)) < 5 * ROUNDS


def test_mission_files_with_a_sound_checksum(sample_path):
    first_line, _, packed = sample_path.read_bytes().partition(b"\n")

    def read(payload):
        verify_mission(parse_mission(first_line + b"\n" + lzma.compress(payload, preset=0), "m"))

    assert 0 < count_opened(mutants(lzma.decompress(packed), ROUNDS), read) < ROUNDS


@pytest.mark.parametrize("name", ["gtoc8_traj_1.txt", "gtoc8_traj_3.txt", "gtoc8_obs.txt"])
def test_solution_files(sample, tmp_path, name):
    write_solution(solution_of(sample), tmp_path)

    def read(content):
        (tmp_path / name).write_bytes(content)
        opened = open_mission(tmp_path)
        assert all(map(str, opened.verdict.breaches))
        verify_mission(parse_mission(mission_bytes(opened.mission), "m"))

    assert (
        0 < count_opened(mutants((tmp_path / name).read_bytes(), ROUNDS // 2), read) < ROUNDS // 2
    )


@pytest.mark.parametrize("kind", ["zip", "tar", "gztar"])
def test_archives(sample, tmp_path, kind):
    write_solution(solution_of(sample), tmp_path / "solution")
    path = tmp_path / shutil.make_archive(tmp_path / "packed", kind, tmp_path / "solution")

    def read(content):
        path.write_bytes(content)
        read_solution(path)

    assert count_opened(mutants(path.read_bytes(), ROUNDS), read) < ROUNDS
