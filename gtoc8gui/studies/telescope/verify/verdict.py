"""What the verifier finds: breaches, margins and the score."""

from dataclasses import dataclass
from typing import Literal

from gtoc8gui.core.checks import headline_of, told_apart

ThrustModel = Literal["held", "interpolated"]

RULES: dict[str, tuple[str, str]] = {
    "finite numbers": ("", "a number is not finite"),
    "size": ("lines", "the flight would take {value} to list; at most {limit} are checked"),
    "parking position": ("km", "the first line is {value} off the parking orbit; {limit} allowed"),
    "parking velocity": (
        "km/s",
        "the first line is {value} off the parking orbit; {limit} allowed",
    ),
    "initial mass": ("kg", "the first line is {value} off the initial mass; {limit} allowed"),
    "earliest start": ("MJD", "propulsion starts at {value}, before {limit}"),
    "latest start": ("MJD", "propulsion starts at {value}, after {limit}"),
    "first line": ("MJD", "the first line is at {value}, but the mission starts at {limit}"),
    "duration": ("days", "the observation is {value} into the mission; the limit is {limit}"),
    "maximum thrust": ("N", "thrust is {value}; the limit is {limit}"),
    "minimum mass": ("kg", "mass is {value}, below {limit}"),
    "minimum range": ("km", "on the way to this line range falls to {value}, below {limit}"),
    "maximum range": ("km", "on the way to this line range rises to {value}, above {limit}"),
    "impulse size": ("km/s", "the impulse is {value}; the limit is {limit}"),
    "impulse first": ("", "an impulse follows earlier propulsion"),
    "impulse mass": ("kg", "mass is {value} off the rocket equation; {limit} allowed"),
    "flyby distance": ("km", "velocity jumps {value} from the Moon's centre; {limit} allowed"),
    "flyby speed change": ("km/s", "the flyby changes v-infinity by {value}; {limit} allowed"),
    "minimum v-infinity": ("km/s", "v-infinity is {value}, below {limit}"),
    "flyby altitude": ("km", "the turn needs an altitude of {value}, below {limit}"),
    "time order": ("days", "time steps by {value}; it must not run backwards"),
    "position jump": ("km", "position jumps by {value} between lines of one date"),
    "thrust before a jump": ("N", "velocity jumps after a line with {value} of thrust, not zero"),
    "thrust switch": ("N", "thrust of {value} goes on or off without a doubled line"),
    "coast lines": ("", "the line lies inside a coast, which must be just two lines"),
    "smallest line angle": ("deg", "the line is {value} from the one before, less than {limit}"),
    "largest line angle": ("deg", "the line is {value} from the one before, more than {limit}"),
    "replayed position": ("km", "position is {value} off the flown one; {limit} allowed"),
    "replayed velocity": ("km/s", "velocity is {value} off the flown one; {limit} allowed"),
    "replayed mass": ("kg", "mass is {value} off the flown one; {limit} allowed"),
    "observation spacing": ("days", "the observation is {value} after the last, under {limit}"),
    "observation covered": ("days", "the observation is {value} outside a trajectory's dates"),
    "known source": ("", "the catalogue has no source {value}"),
    "minimum h": ("km", "h is {value}, below {limit}"),
    "pointing": ("deg", "the normal misses the source by {value}; the limit is {limit}"),
    "listed positions": ("km", "a listed position is {value} off the flown one; {limit} allowed"),
    "listed h": ("km", "the listed h is {value} off the triangle's; {limit} allowed"),
    "listed direction": ("deg", "the listed direction is {value} off; the limit is {limit}"),
    "unit direction": ("", "the listed direction's length is {value} off 1; {limit} allowed"),
    "listed P": ("", "P is listed as {value}, but is {limit}"),
}
"""Each rule's unit, and the words for a breach of it."""


@dataclass(frozen=True)
class Breach:
    """`spacecraft` is 1 to 3, or None for the observation file.

    `line` is the line of the file that was read; for a mission, the row that its export would list.
    """

    rule: str
    spacecraft: int | None
    line: int
    mjd: float
    value: float
    limit: float
    unit: str

    def __str__(self) -> str:
        return self.message

    @property
    def message(self) -> str:
        where = f"Spacecraft {self.spacecraft}" if self.spacecraft else "Observations"
        value, limit = told_apart(self.value, self.limit, self.unit)
        cause = RULES[self.rule][1].format(value=value, limit=limit)
        if self.rule.startswith("replayed") and self.value != self.value:
            cause = "the flight to this line cannot be followed"
        return f"{where}, line {self.line} (MJD {self.mjd:.5f}): {cause}."


@dataclass(frozen=True)
class Margin:
    """Where a rule that holds comes nearest to its limit."""

    rule: str
    spacecraft: int | None
    mjd: float
    value: float
    limit: float
    unit: str

    @property
    def room(self) -> float:
        """The distance to the limit; in days where the unit is MJD."""
        return abs(self.limit - self.value)


@dataclass(frozen=True)
class Verdict:
    """`valid` says that no breach was found. Show `headline`, which also says what is unchecked."""

    valid: bool
    score_km: float
    breaches: tuple[Breach, ...]
    margins: tuple[Margin, ...]
    thrust_model: ThrustModel = "held"
    """Which reading of the thrust between lines fits the listed states."""
    unchecked: str = ""
    """A sentence on what could not be checked, if anything."""
    unlisted_breaches: int = 0
    """Those past the first thousand of one rule in one file."""

    @property
    def headline(self) -> str:
        return headline_of(len(self.breaches) + self.unlisted_breaches, self.unchecked)
