"""Numbers as people type them, in the user's locale.

A lone point is a decimal point everywhere, because that is how the window writes numbers.
"""

import re


def decimal_comma() -> bool:
    from PySide6.QtCore import QLocale  # not sooner: the first file is read without Qt

    return QLocale().decimalPoint() == ","


def plain_number(text: str) -> str:
    """As `int` and `float` read it. Marks between thousands go only where they are rightly set."""
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    comma = decimal_comma()
    if not (comma and text.count(".") == 1 and "," not in text):
        mark, decimal = (r"[.\s']", ",") if comma else (r"[,\s']", r"\.")
        if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}({mark}\d{{3}})+({decimal}\d*)?", text):
            text = re.sub(mark, "", text)
    return text.replace(",", ".") if comma else text


def parse_number(text: str) -> float:
    """Raises `ValueError`, in words for the user."""
    try:
        return float(plain_number(text))
    except ValueError:
        raise ValueError(f"“{text.strip()}” is not a number") from None


def split_list(text: str, decimals: bool) -> list[str]:
    """At semicolons and commas, but with `decimals` not at a comma that is part of a number."""
    pattern = r";|(?<!\d),|,(?!\d)" if decimals and decimal_comma() else "[;,]"
    return [entry.strip() for entry in re.split(pattern, text) if entry.strip()]


def number_words(text: str, decimals: bool = True) -> list[str]:
    """Of a list of numbers, which spaces may part too."""
    return [word for entry in split_list(text, decimals) for word in entry.split()]
