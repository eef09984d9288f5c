"""Phases and propellant of a mission that names no phases, as an imported one."""

from dataclasses import replace
from itertools import pairwise

import pytest

from gtoc8gui.studies.telescope.model.flight_facts import phases_of, propellant_budget_kg


def test_made_up_phases_cover_the_mission_and_share_all_its_propellant(example):
    bare = replace(example, phases=())
    phases = phases_of(bare)
    assert phases[0].name == "Spiral" and len(phases) == 4
    assert (phases[0].start_mjd, phases[-1].end_mjd) == (example.start_mjd, example.end_mjd)
    assert all(one.end_mjd == other.start_mjd for one, other in pairwise(phases))
    used_kg = [kg for _, kg in propellant_budget_kg(bare)]
    assert 4000 - sum(used_kg) == pytest.approx(example.final_masses_kg)
    assert all((kg > 0).all() for kg in used_kg)
