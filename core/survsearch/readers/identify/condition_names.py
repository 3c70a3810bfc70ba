"""Tell whether a column or a variable holds the water's temperature, the sea's height or the visibility.

Forecasts hold many near misses, such as the air's temperature, the height of the swell alone, or the waves'
period. So a name must match as a whole, once its unit and some harmless words are taken out.
"""

import re

from survsearch.drift.condition_series import ConditionName
from survsearch.notation.vocabulary import meaning

_NAMES: dict[ConditionName, re.Pattern[str]] = {
    "water_temperature_c": re.compile(
        r"(sea ?)?(sea|water|ocean) ?temp(erature)?|temp(erature)? (sea )?(water|sea)"
        r"|sst|wtmp|otmp|thetao|tos|votemper|sosstsst"
        r"|wassertemperatur|température (de )?(l eau|eau|la mer|mer)|(sjø|vann)temperatur"
    ),
    "sea_height_m": re.compile(
        r"(sea )?waves? ?(height|ht|hgt)?|height waves?"
        r"|height (wind )?waves? swell|(wind )?waves? swell height"
        r"|seas?|sea (height|ht)|swh|wvht|hs|hsig|hwave|v?hm0|htsgw(sfc)?"
        r"|wellenhöhe|bølgehøyde|hauteur (des )?vagues"
    ),
    "visibility_nm": re.compile(
        r"(horizontal )?visibility( air)?|vis(sfc)?|vsby|visibilité|sicht(weite)?|sikt"
    ),
}
_HARMLESS_WORDS = re.compile(
    r"surface|significant|sig|combined|total|spectral|potential|conservative|foundation|(sub)?skin|analysed"
    r"|forecast|hourly|of|and|in|at|the|deg(rees?)?"
)
_TEMPERATURE_UNITS = {
    "°C": re.compile(r"(deg(rees?)?)?c|celsius|centigrade"),
    "°F": re.compile(r"(deg(rees?)?)?f|fahrenheit"),
    "K": re.compile(r"(deg(rees?)?)?k|kelvins?"),
}
STATUTE_MILES = "statute miles"
_STATUTE_MILE_WORDS = re.compile(r"mi|sm|miles?|statute")
_WORD = re.compile(r"[^\W_]+")
_CAPITAL_WITHIN_WORD = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")  # as in "waveHeight"


def condition_named(text: str) -> ConditionName | None:
    """Return the condition that a header or a variable's name stands for, if any."""
    words = [word for word in _words(text) if not _HARMLESS_WORDS.fullmatch(word) and not _unit_of(word)]
    bare_name = " ".join(words)
    if bare_name in ("sea", "sea height") and "surface" in text.lower():
        return None  # the height of the sea's surface is its level
    for name, pattern in _NAMES.items():
        if pattern.fullmatch(bare_name):
            return name
    return None


def unit_in(text: str) -> str:
    """Return the first unit of temperature or of length that a text names, or "" if it names none."""
    for word in _words(text):
        unit = _unit_of(word)
        if unit:
            return unit
    return ""


def _words(text: str) -> list[str]:
    spaced = _CAPITAL_WITHIN_WORD.sub(" ", text).replace("º", "°").replace("℃", "°C").replace("℉", "°F")
    return _WORD.findall(spaced.lower())


def _unit_of(word: str) -> str:
    """Return the unit that one word stands for, or ""."""
    for unit, pattern in _TEMPERATURE_UNITS.items():
        if pattern.fullmatch(word):
            return unit
    if word == "nautical":
        return "NM"
    if _STATUTE_MILE_WORDS.fullmatch(word):
        return STATUTE_MILES
    return meaning(word, "length")
