"""Every word of a header, a title or an attribute, accounted for."""

import re
from dataclasses import dataclass
from functools import lru_cache

from survsearch.notation.numbers import plain
from survsearch.notation.units import converted
from survsearch.notation.vocabulary import meaning, terms_of, words_of
from survsearch.notation.zones import OFFSET, REGION

USUAL_LEVEL = {"wind": "at 10 m", "current": "at the surface"}

_LONGEST_PHRASE = 5
_STATED_ZONE = re.compile(rf"(?:UTC|GMT|\bZ) ?{OFFSET}|{REGION}|(?<=[(\[])[+-]\d\d:?\d\d(?=[)\]])", re.I)
_SINCE = re.compile(r"[a-z]+ since \d[^)\]]*", re.I)
_DATE_FORM = re.compile(r"\b(dd?|mm?|yy|yyyy|jj|tt)[/.-](dd?|mm?)[/.-](dd?|yy|yyyy|aaaa|jjjj)\b", re.I)
RANGE = re.compile(
    r"(?:-\d{2,3}|\b[01]{1,3})°? ?(?:to|-|\.\.\.?|…) ?\+?(?:90|180|359|360)\b|± ?(?:90|180)", re.I
)
# A factor is "stated" where it could be meant either way, as in "kt x10".
_SCALES = (
    (re.compile(r"\b0[.,]1(?= ?[a-z°])|\b1/10\b(?:ths?)?|\btenths?\b", re.I), "0.1"),
    (re.compile(r"\b0[.,]01(?= ?[a-z°])|\b1/100\b(?:ths?)?|\bhundredths?\b", re.I), "0.01"),
    (re.compile(r"\b(?:10'?s|tens)(?: of)?(?= ?(?:deg|°))", re.I), "10"),
    (re.compile(r"(?:\bx|[×*/]) ?10+\b(?! ?(?:m|min)\b)|\b10+ ?(?:x\b|[×*])", re.I), "stated"),
)
_IDLE = re.compile(r"\([^()]{0,20}S/N: ?\d[^()]*\)|(?<=\[)units?=")  # a logger's serial numbers; [unit="m/s"]
_ZONE_IN_WORDS = re.compile(r"(UTC|GMT)[ _]*(?:(plus)|minus)[ _]*(?=\d)", re.I)
_SIGN = re.compile(r"(?<![\w*^])-(?= ?=|[A-Za-z]+\b)|(?<=\b[NSEW])-(?!\w)|(?<== )-|(?<==)-")


@dataclass(frozen=True)
class Header:
    text: str
    terms: tuple[tuple[str, str], ...]  # kinds and values, in the order written
    unknown: tuple[str, ...]  # words that are not in the vocabulary
    doubtful: tuple[str, ...]  # those of them that stand where a unit or a zone would: after the name

    def said(self, kind: str) -> list[str]:
        return list(dict.fromkeys(value for own, value in self.terms if own == kind))

    def first(self, kind: str) -> str:
        return next(iter(self.said(kind)), "")


@lru_cache(maxsize=5000)
def header_of(text: str) -> Header:
    rest, terms = plain(_IDLE.sub("", text[:400]).replace("º", "°").replace(", ø", ", °")), []
    rest = _ZONE_IN_WORDS.sub(lambda found: f" {found[1]}{'+' if found[2] else '-'}", rest)
    for pattern, factor in _SCALES:
        rest, n_found = pattern.subn(" ", rest)
        terms += [("scale", factor)] * n_found
    for kind, pattern in (("since", _SINCE), ("zone", _STATED_ZONE), ("order", _DATE_FORM)):
        for found in pattern.finditer(rest):
            order = "".join(part[0] for part in found.groups()).lower()
            terms.append((kind, ("dmy" if order[0] in "jt" else order) if order else found[0]))
        rest = pattern.sub(" ", rest)
    rest = _SIGN.sub(" negative ", RANGE.sub(" ", rest).replace("+/-", " ")).replace("+", " positive ")
    words = [word for written in re.split(r"[\s_]+", rest) for word in _words(written)]
    unknown, doubtful = [], []
    while words:
        length = _phrase_length(words)
        if words[0].isdigit() and length and _phrase_length(words[1:]) >= length:
            length = 0  # in "u10 (m/s)", the m is the speed's
        if length:
            phrase = " ".join(words[:length])
            terms += [
                (kind, phrase if kind == "level" else value) for kind, value in terms_of(phrase).items()
            ]
        elif words[0].isdigit():
            is_counted = {"duration", "angle"} & terms_of(" ".join(words[1:2])).keys()
            terms += [] if is_counted else [("number", words[0])]
        else:
            unknown.append(words[0])
            if any(kind in ("quantity", "short") for kind, _ in terms):
                doubtful.append(words[0])
        words = words[length or 1 :]
    return Header(text, tuple(terms), tuple(unknown), tuple(doubtful))


def _phrase_length(words: list[str]) -> int:
    most = min(_LONGEST_PHRASE, len(words))
    return next((n for n in range(most, 0, -1) if terms_of(" ".join(words[:n]))), 0)


def _words(written: str) -> list[str]:
    """BaseDateTime and windspeed are several words."""
    words = []
    for run in re.findall(r"[^\W\d_]+|\d+|[°%]", written):
        if terms_of(" ".join(words_of(run))) and not re.fullmatch("[A-Z][a-z]+[A-Z][a-z]+", run):
            words += words_of(run)
            continue
        for word in words_of(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", run)):
            words += _split(word, 3) or [word]
    return words


def _split(word: str, most_parts: int) -> list[str]:
    if terms_of(word):
        return [word]
    for cut in range(len(word) - 2, 2, -1) if most_parts > 1 and len(word) < 30 else ():
        if terms_of(word[:cut]) and (rest := _split(word[cut:], most_parts - 1)):
            return [word[:cut], *rest]
    return []


def role_of(header: Header) -> str:
    """What a column or a variable holds, by its words alone; or nothing."""
    said, angles = set(header.said("quantity")), set(header.said("angle"))
    is_flow = bool({"wind", "current"} & set(header.said("subject")))
    if "status" in said and not said & {"time", "latitude", "longitude"}:
        return "status"
    if (header.said("aside") and not said & {"time", "variation"}) or "elapsed" in header.text.lower():
        return ""
    if len(header.terms) and not said and not header.unknown and len(header.said("short")) == 1:
        said = set(header.said("short")) if not (is_flow or header.said("length")) else said
    for role in ("half", "variation", "stream", "flood", "ebb"):
        if role in said:
            return role
    if "zone" in said and not said & {"time", "date"}:
        return "zone"
    if {"latitude", "longitude"} <= said:
        return "position"
    for axis in said & {"latitude", "longitude"}:
        parts = angles & {"minutes", "seconds"}
        return f"{axis}_{parts.pop()}" if len(parts) == 1 and "degrees" not in angles else axis
    for role in ("time", "date", "year", "month", "day"):
        if role in said:
            return role
    if header.said("since") or (header.said("zone") and not said and not header.unknown):
        return "time"
    if "unit" in said and not (is_flow and header.said("speed")):
        return "unit"
    if role := _flow_role(header, said, is_flow):
        return role
    for role in ("hour", "position", "id", "label"):
        if role in said:
            return role
    if not header.unknown and not said and angles in ({"minutes"}, {"seconds"}):
        return angles.pop().removesuffix("s")
    return (
        "label"
        if header.said("subject") == ["craft"] and re.match("ship|vessel|boat", header.text, re.I)
        else ""
    )


def _flow_role(header: Header, said: set[str], is_flow: bool) -> str:
    is_speed = "speed" in said or bool(header.said("speed"))
    if "direction" in said:
        return "flow" if "speed" in said else "direction"
    for component in said & {"east", "north"}:
        return component
    sides = {side for side in header.said("side") if side != "either"}
    if sides and (is_flow or "speed" in said) and (sides := sides & {"E", "N"}):
        return "east" if "E" in sides else "north"
    if is_speed and re.match(r"\W*(west|south)\b", header.text, re.I):
        return "east" if "W" in header.said("side") else "north"
    if is_speed:
        return "speed"
    if header.said("temperature"):
        return ""
    if header.said("convention") or (is_flow and header.said("angle") == ["degrees"]):
        return "direction"
    return "flow" if is_flow and not header.unknown and not header.said("length") else ""


def names_only_a_medium(header: Header) -> bool:
    """Air or Tide, over plain numbers, is a temperature or a height."""
    kinds = [kind for kind, _ in header.terms]
    return kinds.count("medium") == kinds.count("subject") > 0


def is_usual_level(metres: float, subject: str) -> bool:
    """An anemometer is seldom at just 10 m, nor a model's top layer at 0."""
    return 2 <= metres <= 20 if subject == "wind" else abs(metres) <= 3


def off_level(header: Header, subject: str) -> bool:
    """Whether it names a height or a depth at which nobody drifts."""
    if subject not in USUAL_LEVEL or not header.said("level"):
        return subject in USUAL_LEVEL and bool(header.said("deep"))
    number, unit = header.first("level").split(" ", 1)
    in_metres = meaning(unit, "length")
    return not in_metres or not is_usual_level(converted(int(number), in_metres, "m"), subject)


def numbered_off_level(header: Header, subject: str) -> bool:
    """As in speed_850. A small number counts sensors, and a large one names a station."""
    numbers = [int(number) for number in header.said("number") if number.isascii()]
    return subject in USUAL_LEVEL and any(3 < n <= 1000 and not is_usual_level(n, subject) for n in numbers)


def is_magnetic(text: str) -> bool:
    return "magnetic" in header_of(text).said("north") or bool(re.search(r"[(\[ _]M[)\]]?$", text))


def component_sign(text: str, role: str) -> int:
    """−1 for a component that is counted toward the west or the south."""
    own, opposite = ("east", "west") if role == "east" else ("north", "south")
    header, words = header_of(text), text.casefold()
    is_opposite = opposite in words and own not in words and "erly" not in words
    return (
        -1
        if is_opposite and "-" not in header.said("sign") and "from" not in header.said("convention")
        else 1
    )


def is_prose(text: str) -> bool:
    """Whether its "from" or "to" leads on to something else, as in "from the buoy"."""
    for word in re.findall(r"\b(?:from|to)[ _]+(?!which|where|in\b)([^\W\d_]+)", text, re.I):
        terms = terms_of(word.casefold())
        if not terms.keys() & {"angle", "north", "side"} and terms.get("quantity") != "direction":
            return True
    return False
