"""The bodies that a scenario means, from whichever of the user's files it names."""

from gtoc8gui.core.bodies import BodySystem
from gtoc8gui.core.errors import InputError
from gtoc8gui.files.places import typed_path
from gtoc8gui.studies.transfer.files.own_system import read_system
from gtoc8gui.studies.transfer.files.small_bodies.opening import catalogue_at
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.model.small_bodies.facts import orbits_of
from gtoc8gui.studies.transfer.model.system import (
    built_in_system,
    elements_epoch_mjd,
    with_altitudes,
    with_small_bodies,
)


def system_of(scenario: TransferScenario) -> BodySystem:
    """With the small bodies that it names. Raises `InputError` if a file cannot be read."""
    system = _own_system(scenario) if scenario.system.is_own else built_in_system(scenario)
    if not scenario.catalogue:
        return system
    names = [*scenario.given_bodies, *(x.body for x in (scenario.target, scenario.comet) if x)]
    if not (names := [name for name in dict.fromkeys(names) if name not in system]):
        return system
    catalogue, rule = catalogue_at(scenario.catalogue), scenario.system.perturbed
    bodies = (catalogue.bodies.body(catalogue.find(name), rule, name) for name in names)
    return with_small_bodies(system, bodies)


def _own_system(scenario: TransferScenario) -> BodySystem:
    files = scenario.system
    if files.spk or not (files.elements and files.constants):
        raise InputError("your own system needs system.elements and system.constants, and no spk")
    constants, elements = typed_path(files.constants), typed_path(files.elements)
    system = read_system(constants, elements, elements_epoch_mjd(scenario), scenario.launch.origin)
    for name in scenario.limits.min_altitude_km or ():
        system[name]  # a name that it lacks is refused, not passed over
    return with_altitudes(system, scenario)


def catalogue_notes(mission: TransferMission) -> tuple[str, ...]:
    """What was wrong with the catalogue that a search has just used."""
    if not orbits_of(mission):
        return ()
    catalogue = catalogue_at(mission.scenario.catalogue)
    return tuple(f"{catalogue.source}: {warning}" for warning in catalogue.warnings)
