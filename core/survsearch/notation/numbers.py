"""Numbers as people type and read them, whatever their locale."""

import math
import re
import unicodedata
from collections.abc import Iterable

from survsearch.errors import InputError
from survsearch.notation.units import converted, kind_of
from survsearch.notation.vocabulary import meaning

_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_WITH_UNIT = re.compile(r"([+-]?[\d.,]*\d) ?([^\d\s.,+-].{0,30})")
# Text copied from a web page or a chat carries marks that cannot be seen.
_UNSEEN = "\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u2066\u2067\u2068\u2069\ufeff"
_PLAIN = str.maketrans(dict.fromkeys("−–—‐‑", "-") | dict.fromkeys(_UNSEEN, ""))


def plain(text: str) -> str:
    """Typographic dashes, wide digits and odd spaces as their plain forms."""
    return unicodedata.normalize("NFKC", text).translate(_PLAIN).strip()


def parse_number(
    text: str, least: float = -math.inf, most: float = math.inf, *, comma: bool = False
) -> float:
    """Either decimal mark, and no group separators. `comma` says that 1,234 is known to be a decimal."""
    text = plain(text)
    if not _NUMBER.fullmatch(text):
        if not text:
            raise InputError("a number is needed")
        hint = ": leave out thousands separators" if re.fullmatch(r"[+-]?\d+([.,' ]\d+)+", text) else ""
        raise InputError(f"'{text:.40}' is not a number{hint}")
    as_decimal, as_thousands = text.replace(",", "."), text.replace(",", "")
    # Where a thousand is out of range anyway, the comma can only be a decimal mark.
    if not comma and _MAYBE_THOUSANDS.fullmatch(text) and least <= float(as_thousands) <= most:
        raise InputError(f"'{text}' has two readings: write {as_decimal} or {as_thousands}")
    value = float(as_decimal)
    if not math.isfinite(value):
        raise InputError(f"'{text:.40}' is too large")
    if not least <= value <= most:
        span = f"{least:g} or more" if most == math.inf else f"from {least:g} to {most:g}"
        raise InputError(f"{text} is out of range: it must be {span}")
    return value


def parse_amount(text: str, least: float, most: float, unit: str, *, comma: bool = False) -> float:
    """In `unit`. It may be typed with that, or with another unit of its kind."""
    match = _WITH_UNIT.fullmatch(plain(text)) if unit else None
    if not match or _NUMBER.fullmatch(match[0]):
        return parse_number(text, least, most, comma=comma)
    given = meaning(match[2], kind_of(unit))
    # On a chart, M is a nautical mile.
    if not given or ((given, unit) == ("m", "NM") and "M" in match[2]):
        raise InputError(f"the unit '{match[2]}' is not understood here: give it in {unit}")
    if given in ("m", "ft", "yd") and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", match[1]):
        raise InputError(
            f"'{match[0]}' has two readings: leave out thousands separators, or the last decimal"
        )
    bounds = (least, most) if given == unit else ()
    value = float(f"{converted(parse_number(match[1], *bounds, comma=comma), given, unit):.10g}")
    if not least <= value <= most:
        raise InputError(f"{match[0]} is out of range: it must be from {least:g} to {most:g} {unit}")
    return value


def parse_whole(text: str, least: int, most: int) -> int:
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", plain(text)):
        raise InputError(f"'{text}' is not a plain whole number: leave out thousands separators")
    value = parse_number(text, least, most)
    if not value.is_integer():
        raise InputError(f"'{text}' is not a whole number")
    return int(value)


def uses_decimal_comma(texts: Iterable[str]) -> bool:
    """Whether some value in a column settles that its commas are decimal marks."""
    with_comma = (text for text in texts if "," in text)
    return any(_NUMBER.fullmatch(text) and not _MAYBE_THOUSANDS.fullmatch(text) for text in with_comma)


def exact(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value)).removesuffix(".0")


def figure(value: float) -> str:
    """A result, to the digits that the screen and the PDF both print."""
    if abs(value) < 1e-9:
        return "0"
    if abs(value) >= 0.9995:
        return f"{value:.2f}"
    return f"{value:.3f}" if abs(value) >= 0.01 else f"{value:.2g}"


def percent(share: float) -> str:
    """Rounding never makes a chance look certain, or impossible."""
    if 0.9995 <= share < 1 - 1e-12:
        return "> 99.9 %"
    return "< 0.1 %" if 1e-12 < share < 0.0005 else f"{100 * abs(share):.1f} %"


def chance(share: float) -> str:
    """A chance at sea, which is never known to better than a point."""
    if share >= 0.995:
        return "> 99 %"
    return "< 1 %" if 1e-12 < share < 0.005 else f"{100 * abs(share):.0f} %"


def lives(value: float) -> str:
    """A reward at sea, to the digits that its chances have."""
    return f"{value:.2f}" if abs(value) >= 0.095 else f"{value:.1g}" if abs(value) >= 0.001 else "0"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1].rstrip(" ,") + "…"


def rough(hours: float) -> str:
    return f"{hours:.0f}" if hours >= 9.95 else f"{hours:.2g}"


def abridged(name: str, most: int) -> str:
    """Its end is kept, since that often tells one unit from another."""
    return name if len(name) <= most else f"{name[: most - 5]}…{name[-4:]}"
