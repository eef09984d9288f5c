"""What a form shows of a value reads back as that value."""

from datetime import date
from typing import Annotated, Literal

import pytest
from pydantic import Field

from gtoc8gui.gui.kit.annotations import text_of, value_of


@pytest.mark.parametrize(
    ("annotation", "values"),
    [
        (float | None, [None, 0.1, 2e-9]),
        (date | None, [None, date(2031, 6, 30)]),
        (int | tuple[int, int], [0, (0, 2)]),
        (int | Literal["any"], [3, "any"]),
        (tuple[Annotated[float, Field(gt=0)], ...], [(), (1.5,), (1.5, 2.5)]),
        (tuple[str, ...], [(), ("2004 MN4", "Ceres")]),
        (dict[str, float], [{}, {"Ceres": 2.5, "2004 MN4": 0.5}]),
    ],
)
def test_text_reads_back(annotation, values):
    assert [value_of(text_of(value), annotation) for value in values] == values


@pytest.mark.parametrize(("text", "annotation"), [("1,5", float), ("", int), ("30/6/31", date)])
def test_text_that_is_no_value_is_refused(text, annotation):
    with pytest.raises(ValueError, match=r"a number|a date"):
        value_of(text, annotation)
