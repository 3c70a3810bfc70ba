"""The one vocabulary of headers, units, zones and months. It is kept in tables/vocabulary.csv.

Each row gives a kind of meaning, its value, and a pattern over words as `words_of` spells them."""

import csv
import re
import unicodedata
from collections.abc import Mapping
from functools import cache, lru_cache

from survsearch_resources import read_text


@cache
def _rows() -> list[tuple[str, str, re.Pattern[str]]]:
    rows = csv.DictReader(read_text("tables/vocabulary.csv").splitlines())
    return [(row["kind"], row["value"], re.compile(row["pattern"])) for row in rows]


def unaccented(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.replace("ø", "o"))
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))


def words_of(text: str) -> list[str]:
    """Its words and numbers, in lower case and without accents."""
    text = unaccented(re.sub("[°º˚]", " deg ", text[:400])).replace("%", " percent ")
    return re.findall(r"[^\W\d_]+|\d+", text.casefold())


@lru_cache(maxsize=20_000)
def terms_of(phrase: str) -> Mapping[str, str]:
    """What these words, joined by spaces, can mean: a value for each kind."""
    return {kind: value for kind, value, pattern in reversed(_rows()) if pattern.fullmatch(phrase)}


def meaning(text: str, kind: str) -> str:
    """What the whole text means as this kind of thing, or nothing."""
    return terms_of(" ".join(words_of(text))).get(kind, "")
