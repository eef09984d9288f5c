"""Words and table rows that the report and the command line share."""

from gtoc8gui.core.checks import quantity
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.verify.verdict import Verdict

THRUST_READINGS = {
    "held": "The engine was taken to keep each listed thrust until the next.",
    "interpolated": "The engine was taken to change smoothly from each listed thrust to the next.",
}
"""A solution's files give thrust only at some dates, and do not say what it does in between."""


def describe_rules(rules: Rules) -> str:
    changes = ", ".join(f"{key} = {getattr(rules, key):.10g}" for key in rules.departures())
    return f"not the official ones: {changes}" if changes else "the official ones"


def margin_rows(verdict: Verdict) -> list[tuple[str, ...]]:
    """Rule, nearest value, limit, margin, spacecraft and date."""
    return [
        (
            margin.rule,
            quantity(margin.value, margin.unit, 3 if margin.value < margin.limit / 10 else 7),
            quantity(margin.limit, margin.unit),
            quantity(
                float(f"{margin.room:.4g}") if margin.room > 1e-12 else 0,
                margin.unit.replace("MJD", "days"),
            ),
            str(margin.spacecraft or ""),
            f"{margin.mjd:.3f}",
        )
        for margin in verdict.margins
    ]
