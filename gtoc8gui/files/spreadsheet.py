"""CSV that spreadsheets read as it was meant."""

import csv
import io
from collections.abc import Iterable, Sequence


def inert(text: str) -> str:
    """Text that a spreadsheet would run as a formula gets the apostrophe that marks it as text."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def csv_bytes(headings: str, rows: Iterable[Sequence[object]]) -> bytes:
    """With a byte-order mark, without which Excel misreads names that are not ASCII."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(headings.split(","))
    writer.writerows([inert(x) if isinstance(x, str) else x for x in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")
