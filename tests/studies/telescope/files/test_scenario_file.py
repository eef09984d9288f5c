import pytest

from gtoc8gui.core.errors import InputError
from gtoc8gui.files.scenario_file import (
    parse_scenario,
    read_scenario,
    write_scenario,
)
from gtoc8gui.studies.registry import STUDIES
from gtoc8gui.studies.telescope.model.formation import polar_ring
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import LaunchChoice, Patch, Scenario, SkyChoice
from gtoc8gui.studies.telescope.study import STUDY

TEXT = 'name = "Café"\n[rules]\nmax_thrust_n = 0.08\nduration_days = 900\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_files_from_windows_editors_read_alike(encoding, ending):
    scenario = parse_scenario(TEXT.replace("\n", ending).encode(encoding), "s", STUDIES)
    assert scenario == Scenario(name="Café", rules=Rules(max_thrust_n=0.08, duration_days=900))


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("[rules]\n\nmax_trust_n = 0.1", 3, "did you mean max_thrust_n?"),
        ("[rule]\nmax_thrust_n = 0.1", 1, "did you mean rules?"),
        ("duration_days = 900", 1, "belongs under [rules]"),
        ("[search]\nseed = 1\n[sky.patch]\nradius = 3", 4, "did you mean radius_deg?"),
        ("[settings.act-isas]\npolsh = true", 2, "did you mean polish?"),
        ("[settings.actisas]\npolish = true", 1, "did you mean act-isas?"),
        ("[rules]\nmax_thrust_n = -1", 2, "max_thrust_n is -1, but should be greater"),
        ("[rules]\nmax_thrust_n = nan", 2, "max_thrust_n is nan"),
        ('[rules]\nmax_thrust_n = "0.1"', 2, "valid number"),
        ("[rules]\nduration_days = 1e9", 2, "less than or equal to 3653"),
        ("[rules]\nmin_mass_kg = 5000", 1, "less than initial_mass_kg"),
        ('[search]\neffort = "fast"', 2, "'quick', 'standard' or 'thorough'"),
        (
            "[[formation]]\n[[formation]]\neccentricity = 2\n[[formation]]\neccentricity = 0",
            3,
            "is 2",
        ),
        ("[[formation]]\n[[formation]]", 1, "wrong number of [[formation]] tables"),
        ("[formation]", 1, "each headed [[formation]]"),
        ('name = "x"\nstudy = "telescop"', 2, "should be 'telescope'"),
        ("rules = 3", 1, "must be a table"),
        ("[rules]\nmax_thrust_n = 0,08", 2, "decimal point"),
        ("[rules]\nmax_thrust_n = 0.08 N", 2, "leave out the unit"),
        ("name = \u201cmine\u201d", 1, "straight quotes"),
        ('catalogue = "C:\\data\\sky.csv"', 1, "single quotes"),
        ("[rules]\nmax_thrust_n =", 2, "not TOML"),
        ("a = " + "[" * 5000, None, "nested too deeply"),
        ("a." * 5000 + "a = 1", 1, "nested too deeply"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_fault_gets_its_line_and_a_way_to_mend_it(text, line, words):
    with pytest.raises(InputError) as caught:
        parse_scenario(text.encode(), "s.toml", STUDIES)
    assert (caught.value.path, caught.value.line) == ("s.toml", line)
    assert words in str(caught.value)


def test_a_written_scenario_reads_back_the_same(tmp_path, rules):
    scenario = Scenario(
        name='a "b"\n\\ é',
        rules=Rules(max_thrust_n=0.1 + 1e-16, duration_days=700),
        sky=SkyChoice(required=(3, 4), patch=Patch()),
        launch=LaunchChoice(),
        formation=polar_ring(rules),
        settings={"tsinghua": {"polish": False}},
    )
    write_scenario(STUDY, scenario, tmp_path / "s.toml")
    assert read_scenario(tmp_path / "s.toml", STUDIES) == scenario


def test_a_catalogue_is_looked_for_beside_the_scenario(tmp_path):
    (tmp_path / "s.toml").write_text("catalogue = 'skies\\mine.csv'")
    scenario = read_scenario(tmp_path / "s.toml", STUDIES)
    assert scenario.catalogue == str(tmp_path / "skies" / "mine.csv")


def test_presets_are_named_and_the_first_is_official():
    presets = [read_scenario(path, STUDIES) for path in STUDY.preset_paths()]
    assert len({preset.name for preset in presets}) == len(presets) >= 4
    assert presets[0].rules == Rules()
