import math

import pytest

from gtoc8gui import api
from tests.studies.transfer.test_routes import design

MU, RADII_KM = 1.2e8, {"ash": 1.8e6, "birch": 1.1e6, "cedar": 6.5e5}
CONSTANTS = f"body,centre,mu_km3_s2,radius_km,min_altitude_km\nOak,,{MU},70000,\n" + "".join(
    f"{name},Oak,9000.5,2500,100\n" for name in RADII_KM
)
ELEMENTS = "body,element,c0,c1\n" + "".join(
    f"{name},a_km,{km}\n{name},e,0\n{name},i_deg,0\n{name},node_deg,0\n{name},argp_deg,0\n"
    f"{name},M_deg,10,{math.degrees(math.sqrt(MU / km**3)) * 86400 * 36525}\n"
    for name, km in RADII_KM.items()
)


def keys(folder, constants=CONSTANTS, elements=ELEMENTS, encoding="utf-8"):
    tables = {"constants": constants, "elements": elements}
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text, encoding)
    system = {name: str(folder / f"{name}.csv") for name in tables}
    return {"system": system, "launch": {"from": "Ash", "dates": ["2030-01-01", "2030-01-25"]}}


def as_spreadsheet(text):
    return text.replace(",", ";").replace(".", ",")


def test_circles_cost_what_hohmann_says_and_a_flyby_saves(tmp_path):
    own = keys(tmp_path, as_spreadsheet(CONSTANTS), as_spreadsheet(ELEMENTS), "utf-16")
    far, near = RADII_KM["ash"], RADII_KM["cedar"]
    hohmann = sum(
        abs(math.sqrt(MU * (2 / r - 2 / (far + near))) - math.sqrt(MU / r)) for r in (far, near)
    )
    assert design(**own, leg=[{"to": "cedar"}]).cost_km_s == pytest.approx(hohmann, rel=2e-3)
    mission = design(**own, target={"body": "cedar", "max_flybys": 2, "via": "birch"})
    assert mission.cost_km_s < 0.9 * hohmann
    api.save_mission(mission, tmp_path / "m.gtoc8")
    for name in own["system"]:
        (tmp_path / f"{name}.csv").unlink()
    again = api.load_mission(tmp_path / "m.gtoc8")
    assert api.verify(again).headline == "VALID"
    assert "REF_FRAME = USER" in api.export(again, tmp_path / "o", "oem")[0].read_text()


@pytest.mark.parametrize(
    ("table", "old", "new", "cause"),
    [
        ("constants", "9000.5", "heavy", "line 3: mu_km3_s2 is 'heavy'"),
        ("constants", "2500", "-1", "line 3: radius_km of ash"),
        ("constants", "birch", "ash", "line 4: 'ash' is listed twice"),
        ("constants", "centre", "parent", "line 1: needs one column 'centre'"),
        ("elements", "ash,e,0", "ash,e,1.2", "line 3: e is 1.2"),
        ("elements", "ash,e,0", "ash,q,0", "line 3: the element is 'q'"),
        ("elements", "ash,e,0\n", "", "ash lacks e"),
    ],
)
def test_a_bad_table_is_refused_by_file_line_and_cause(tmp_path, table, old, new, cause):
    text = {"constants": CONSTANTS, "elements": ELEMENTS}[table].replace(old, new, 1)
    with pytest.raises(api.InputError, match=rf"{table}\.csv.* {cause}"):
        design(**keys(tmp_path, **{table: text}), leg=[{"to": "cedar"}])


def test_an_unknown_planet_is_refused_with_its_line(tmp_path):
    (path := tmp_path / "s.toml").write_text('study = "transfer"\n[target]\nbody = "Satrun"\n')
    with pytest.raises(api.InputError, match=r"line 3: target\.body: .*did you mean 'saturn'"):
        api.load_scenario(path)
