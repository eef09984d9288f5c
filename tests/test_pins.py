"""packaging/pins.txt fits pyproject.toml. If it does not, run packaging/pin."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
PINS = list(map(Requirement, (ROOT / "packaging" / "pins.txt").read_text("utf-8").splitlines()))
SYSTEMS = [("linux", "x86_64"), ("win32", "AMD64"), ("darwin", "arm64"), ("darwin", "x86_64")]


def test_the_pins_are_plain_versions():
    assert all([each.operator for each in pin.specifier] == ["=="] for pin in PINS)


@pytest.mark.parametrize(("platform", "machine"), SYSTEMS)
def test_every_dependency_has_a_pin_that_it_allows(platform, machine):
    system = {"sys_platform": platform, "platform_machine": machine}
    system |= {"python_version": "3.11", "python_full_version": "3.11.0"}

    def applying(requirements):
        return [each for each in requirements if not each.marker or each.marker.evaluate(system)]

    pinned = {pin.name: next(iter(pin.specifier)).version for pin in applying(PINS)}
    lists = PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()
    for wanted in applying(Requirement(line) for lines in lists for line in lines):
        version = pinned.get(canonicalize_name(wanted.name))
        assert version and version in wanted.specifier, f"{wanted}: run packaging/pin"
