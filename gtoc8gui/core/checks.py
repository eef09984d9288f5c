"""What a verifier says of a mission."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

from gtoc8gui.core import words


class Judgement(Protocol):
    """All that the workbench reads of a study's verdict."""

    @property
    def valid(self) -> bool:
        """No breach was found."""

    @property
    def headline(self) -> str: ...

    @property
    def breaches(self) -> Sequence[object]:
        """Each prints as a sentence."""

    @property
    def unchecked(self) -> str:
        """A sentence on what could not be checked, if anything."""


def headline_of(breach_count: int, unchecked: str) -> str:
    if not breach_count:
        return f"UNCONFIRMED: no breach found. {unchecked}" if unchecked else "VALID"
    return f"INVALID: {words.count(breach_count, 'breach', 'breaches')}. {unchecked}".strip(" .")


def with_unit(number: str, unit: str) -> str:
    return f"{number}{unit}" if unit in ("", "%") else f"{number} {unit}"


def quantity(value: float, unit: str, digits: int = 7) -> str:
    """A number with its unit, as verdicts print it."""
    if unit == "MJD":
        return f"MJD {value:.{digits + 3}g}"
    return with_unit(f"{value:,.{digits}g}", unit)


def told_apart(value: float, limit: float, unit: str) -> tuple[str, str]:
    """Both as text, with enough digits to show that they differ."""
    digits = 13 if quantity(value, unit) == quantity(limit, unit) else 7
    return quantity(value, unit, digits), quantity(limit, unit, digits)


@dataclass(frozen=True)
class Check:
    """One value against its limit. A value that is not a number fails."""

    rule: str
    subject: str
    """What was checked, such as "Leg 2" or "Spacecraft 1"."""
    value: float
    bound: Literal["at most", "at least"]
    limit: float
    unit: str = ""

    @property
    def room(self) -> float:
        """How far the value is on the right side of the limit."""
        return self.limit - self.value if self.bound == "at most" else self.value - self.limit

    @property
    def holds(self) -> bool:
        return bool(self.room >= 0)

    @property
    def message(self) -> str:
        value, limit = told_apart(self.value, self.limit, self.unit)
        return f"{self.subject}: {self.rule} is {value}; it must be {self.bound} {limit}."

    def __str__(self) -> str:
        return self.message


def checks_within(
    rule: str, subject: str, value: float, ends: Sequence[float] | None, unit: str = ""
) -> Iterator[Check]:
    """None if there are no ends."""
    if ends:
        yield Check(rule, subject, value, "at least", ends[0], unit)
        yield Check(rule, subject, value, "at most", ends[1], unit)


@dataclass(frozen=True)
class Checklist:
    """A verdict that is a list of checks."""

    checks: tuple[Check, ...]
    unchecked: str = ""

    @property
    def breaches(self) -> tuple[Check, ...]:
        return tuple(check for check in self.checks if not check.holds)

    @property
    def margins(self) -> tuple[Check, ...]:
        """For each rule, the check that holds by the least."""
        rules: dict[str, list[Check]] = {}
        for check in self.checks:
            if check.holds:
                rules.setdefault(check.rule, []).append(check)
        return tuple(min(checks, key=lambda check: check.room) for checks in rules.values())

    @property
    def valid(self) -> bool:
        return not self.breaches

    @property
    def headline(self) -> str:
        return headline_of(len(self.breaches), self.unchecked)


MARGIN_HEADINGS = ("Rule", "Where", "Nearest", "Limit")


def margin_cells(check: Check) -> tuple[str, ...]:
    limit = f"{check.bound} {quantity(check.limit, check.unit)}"
    digits = 3 if abs(check.value) < abs(check.limit) / 10 else 7
    return check.rule, check.subject, quantity(check.value, check.unit, digits), limit
