"""The stock of spirals to the Moon's two nodes, from which formations are drawn."""

from collections.abc import Iterator

from gtoc8gui.astro import steering
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model.scenario import LaunchChoice
from gtoc8gui.studies.telescope.model.world import Node
from gtoc8gui.studies.telescope.search.moon.launch import Launch, SpiralFunction, aim_at_moon
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.apogee import NumericalSteering
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.settings import GlasgowJenaSettings

_STEP_DEG = 8.0
_MOST_EXTRA_REVOLUTIONS = 20


def stock_launches(run: TelescopeRun, settings: GlasgowJenaSettings) -> list[Launch]:
    """By each law to each node, ever longer and so ever faster; or the scenario's own launch."""
    if run.scenario.launch:
        return [aim_at_moon(run.rules, run.scenario.launch)]
    laws: dict[str, SpiralFunction] = {
        "analytical": steering.spiral,
        "numerical": NumericalSteering(settings.eccentricity_exponent, run.rules.min_range_km),
    }
    launches: list[Launch] = []
    refusals: list[InfeasibleError] = []
    names: list[str] = list(laws) if settings.steering == "both" else [settings.steering]
    for name in names:
        for node in ("ascending", "descending"):
            with run.stage(f"Raising the apogee by the {name} law", 0.5 / len(names)):
                launches += _ever_longer(run, settings, laws[name], node, refusals)
    if not launches:
        raise refusals[0]
    return launches


def _ever_longer(
    run: TelescopeRun,
    settings: GlasgowJenaSettings,
    law: SpiralFunction,
    node: Node,
    refusals: list[InfeasibleError],
) -> Iterator[Launch]:
    longest_days = settings.longest_spiral_share * run.rules.duration_days
    for extra in range(0, _MOST_EXTRA_REVOLUTIONS + 1, run.by_effort(2, 1, 1)):
        run.check_stop()
        choice = LaunchChoice(node=node, extra_revolutions=extra)
        try:
            launch = aim_at_moon(run.rules, choice, step_deg=_STEP_DEG, follow=law)
        except InfeasibleError as refusal:
            refusals.append(refusal)
            return
        if extra and launch.arrival_mjd - launch.launch_mjd > longest_days:
            return
        yield launch
