"""The kernels for rows of numbers, against Python's own conversions."""

import numpy as np
import pytest

from gtoc8gui.studies.telescope.files.solution.decimals import dated_rows_text, plain_rows


def awkward_numbers():
    random = np.random.default_rng(0)
    tens = np.array([float(f"1e{power}") for power in range(-97, 98)])
    beside_tens = [tens, np.nextafter(tens, 0), np.nextafter(tens, np.inf)]
    ties = (2 * random.integers(2**16, 2**19, 2000) + 1) / 2.0**16
    anywhere = random.normal(size=50_000) * 10.0 ** random.integers(-90, 90, 50_000)
    return np.concatenate([[0.0, -0.0], *beside_tens, ties, anywhere])


def test_rows_are_written_as_python_writes_them():
    values = awkward_numbers()
    dates = np.random.default_rng(1).uniform(15_020, 88_069, len(values))
    dates[:4096] = 58_849 + np.arange(4096) / 4096  # half of them are ties
    rows = np.column_stack([dates, values])
    wanted = [f"{mjd:.11f} {value:22.15e}" for mjd, value in rows]
    assert dated_rows_text(rows).decode().splitlines() == wanted


@pytest.mark.parametrize(
    "row", [(6e4, np.nan), (6e4, -np.inf), (6e4, 1e-100), (9e3, 1), (1e5, 1), (np.nan, 1)]
)
def test_rows_of_another_width_are_left_to_python(row):
    assert dated_rows_text(np.array([(6e4, 1.0), row])) is None


@pytest.mark.parametrize("layout", [".15e", "+.16E", ".12g", ".3f"])
def test_numbers_are_read_as_python_reads_them(layout):
    cells = [f"{value:{layout}}" for value in awkward_numbers() if abs(value) < 1e14]
    rows, _ = plain_rows("\n".join(cells) + "\n", 1, 10**5, 100)
    assert rows.tobytes() == np.array([float(cell) for cell in cells]).tobytes()


def test_comments_and_blank_lines_count_as_lines():
    rows, lines = plain_rows("# é\n\n 1 .5\t\n  # 3 4\n-2. 1e2\n", 2, 5, 100)
    assert rows.tolist() == [[1, 0.5], [-2, 100]] and lines.tolist() == [3, 5]


@pytest.mark.parametrize(
    "line",
    [
        *("1", "1 2 3", "1 2x", "1-2", "1 -", "1 .", "1 1e", "1 e1", "1 1.2.3", "1 nan", "1,2"),
        *("1 1e999", "1 1e18446744073709551617", "1 18446744073709551617", "1 9007199254740993"),
        *("1 2 # 3", "1 2\n1 2\n1 2", "1" + " " * 100 + "2"),
    ],
)
def test_anything_else_is_left_to_the_general_reader(line):
    assert plain_rows(f"1 2\n{line}\n", 2, 3, 100) is None


def test_a_text_that_may_be_cut_short_is_left_too():
    assert plain_rows("1 2\n1 2", 2, 3, 100) is None
