"""Respell an order's words so that they can be read aloud: no abbreviations of units, and no symbols."""

import re

# The spelling alphabet of the International Code of Signals.
_LETTER_NAMES = (
    "Alfa Bravo Charlie Delta Echo Foxtrot Golf Hotel India Juliett Kilo Lima Mike November Oscar Papa "
    "Quebec Romeo Sierra Tango Uniform Victor Whiskey X-ray Yankee Zulu"
)
_NAME_OF_LETTER = {name[0]: name for name in _LETTER_NAMES.split()}
_MONTH_NAMES = "January February March April May June July August September October November December"
_NAME_OF_MONTH = {name[:3]: name for name in _MONTH_NAMES.split()}
_HEMISPHERES = {"N": "north", "S": "south", "E": "east", "W": "west"}

# Each unit's name for one, and for any other number.
_UNITS = {
    "NM": ("mile", "miles"),
    "kn": ("knot", "knots"),
    "ft": ("foot", "feet"),
    "km": ("kilometre", "kilometres"),
    "m": ("metre", "metres"),
    "h": ("hour", "hours"),
    "min": ("minute", "minutes"),
    "s": ("second", "seconds"),
}
_SYMBOLS = str.maketrans(
    {
        "×": " by ",
        "±": " plus or minus ",
        "°": " degrees ",
        "%": " percent",
        "&": " and ",
        "+": " plus ",
        "/": " stroke ",
        "–": " to ",
        "→": " to ",
        "<": " under ",
        ">": " over ",
        "≤": " at most ",
        "≥": " at least ",
        "~": " about ",
        "#": " number ",
        "…": " and so on",
        "(": ", ",
        ")": ", ",
        ";": ",",
        ":": ",",
    }
)

_POSITION = re.compile(r"(\d\d)-([\d.]+)([NS])/(\d{3})-([\d.]+)([EW])")
_BEARING = re.compile(r"\b(\d{3})°?T\b")
_DATE = re.compile(rf"(?<=\d )({'|'.join(_NAME_OF_MONTH)})(?= \d\d:)")
_CLOCK_TIME = re.compile(r"\b(\d\d):(\d\d)(?:\b|(?=Z))")
_QUANTITY = re.compile(rf"(\ba )?(\d+(?:\.\d+)?) ({'|'.join(_UNITS)})(?![\w/])")


def spoken(text: str) -> str:
    """Return a text on one line, with its positions, bearings, times, units and symbols as they are said.

    >>> spoken("0.50 NM on 030T (true), by 17:05")
    '0.5 miles on 030 degrees, true, by 1705'
    """
    text = _POSITION.sub(_spoken_position, text)
    text = _BEARING.sub(r"\1 degrees", text)
    text = _DATE.sub(lambda match: f"{_NAME_OF_MONTH[match[1]]},", text)
    text = _CLOCK_TIME.sub(r"\1\2", text)
    text = _QUANTITY.sub(_spoken_quantity, text)
    # A comma in place of a colon could run a warning into a list, and reverse its sense.
    text = re.sub(r": (\w)", lambda match: f". {match[1].upper()}", text)
    text = " ".join(text.translate(_SYMBOLS).split())

    # Brackets have become commas, which may stand beside other stops.
    text = re.sub(r" ?,[ ,]*(?= |$)", ",", text)
    text = re.sub(r", ?\.(?!\d)", ".", text)
    return text.strip(", ")


def spoken_area_name(name: str) -> str:
    """Return an area's name in the spelling alphabet: A-1B is Alfa 1 Bravo. Any other name is kept."""
    if not re.fullmatch(r"[A-Z]-\d+[A-Z]*", name):
        return name
    return " ".join(_NAME_OF_LETTER.get(part, part) for part in re.findall(r"[A-Z]|\d+", name))


def _spoken_position(match: re.Match[str]) -> str:
    north_deg, north_min, north_or_south, east_deg, east_min, east_or_west = match.groups()
    latitude = f"{north_deg} degrees {north_min} minutes {_HEMISPHERES[north_or_south]}"
    longitude = f"{east_deg} degrees {east_min} minutes {_HEMISPHERES[east_or_west]}"
    return f"{latitude}, {longitude}"


def _spoken_quantity(match: re.Match[str]) -> str:
    """Say a number without the zeros that end its decimals, and its unit in full: "a 2 metre sea"."""
    article, number, unit = match.groups("")
    if "." in number:
        number = number.rstrip("0").rstrip(".")
    one, several = _UNITS[unit]
    if article or number == "1":
        return f"{article}{number} {one}"
    return f"{number} {several}"
