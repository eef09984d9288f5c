"""What a small body is called. Its title is the catalogue's, and its name is short and unique."""

import re

_PROVISIONAL = re.compile(r"\(?(\d{4} (?:[A-Z]{2}\d*|P-L|T-\d)|A\d{3} [A-Z]{2})\)?$")
_NUMBERED = re.compile(r"\(?(\d+)\)?(?: |$)")
_PERIODIC = re.compile(r"(\d+[PDI](?:-[A-Z]{1,2})?)(?:/.*?(-[A-Z]{1,2})?)?$")
_UNNUMBERED_COMET = re.compile(r"([PCDXAI]/.*?)(?: \(.*)?$")


def name_of(title: str) -> str:
    """Its number or designation, in small letters: 433, 2021 jg10, 73p-b, c/1995 o1."""
    for pattern in (_PROVISIONAL, _NUMBERED, _PERIODIC, _UNNUMBERED_COMET):
        if match := pattern.match(title):
            return "".join(match.groups("")).lower()
    return title.lower()


def is_comet(title: str) -> bool:
    return bool(_PERIODIC.match(title) or _UNNUMBERED_COMET.match(title))


def plain(text: str) -> str:
    """As names are compared."""
    return " ".join(text.lower().replace("(", "").replace(")", "").split())


def answers_to(name: str, title: str, word: str) -> bool:
    """Whether the word is the body's number, designation, proper name or whole title."""
    main = re.sub(r"\(.*?\)", "", title).strip()
    proper = re.sub(r"^(\d+ (?=\D[^\dA-Z])|\d+[PDI][^/]*/|Practice )", "", main)
    return plain(word) in map(plain, (name, title, main, proper, *re.findall(r"\(.*?\)", title)))
