"""Reading the message that a Cospas-Sarsat control centre sends about a 406 MHz beacon, called SIT 185.

Its layout differs between centres and over the years, and e-mail wraps and quotes its lines. So the text is
put on one line, and is read by its labels alone. The same labels stand again before the times of the next
satellite passes, so a label counts only where a position follows it.
"""

import math
import re
from collections.abc import Iterator
from datetime import UTC, datetime

from survsearch.drift.alert_position import AlertPosition
from survsearch.errors import InputError
from survsearch.notation.positions import parse_position
from survsearch.notation.times import parse_time
from survsearch.readers.alerts.alert import HALF_TO_95_PER_CENT, Alert
from survsearch.readers.alerts.sentences import QUOTING
from survsearch.readers.alerts.timing import Reference, Timed
from survsearch.sea.projection import METRES_PER_NM

CONFIRMED = "confirmed"
ENCODED = "encoded"
DOA = "DOA"
DOPPLER_A = "Doppler A"
DOPPLER_B = "Doppler B"
UNKNOWN_BEACON = "hex ID unknown"

# The radii that hold 95 % of the probability. docs/starts/alert.md has their sources.
_ENCODED_95_M = 500
_USER_LOCATION_95_M = 5250
_DOPPLER_95_M = 5000
_LARGEST_ERROR_NM = 200  # the most that a start may have

_A_IS_RIGHT = 0.95  # for a pair with no probabilities: the US Coast Guard's Addendum, 3.4.4
_LEAST_PROBABILITY = 0.01  # a message's 0 % has been rounded
_MONTHS = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"]
_FIRST_YEAR = 1980  # of the hundred that a two-digit year can mean; the first satellite flew in 1982

_TITLE = r"(?:DISTRESS|SHIP SECURITY|TEST)(?: TRACKING)? COSPAS[ -]*SARSAT"
_BETWEEN_MESSAGES = re.compile(rf"END OF MESSAGE|(?={_TITLE})")
# These words are a label only before a time. They also end "UPDATE TIME WITHIN 4 HOURS OF DETECTION TIME",
# which the next paragraph's number may follow.
_DETECTED = (
    r"(?<!LAST )(?<!FIRST )(?<!OF )\b(?:DETECTED AT|DETECTION TIME|TIME OF DETECTION)\b"
    r"(?=[ :-]*(?:\d|NIL|UNKNOWN))(?! \d\d?\. )"
)
_DETECTION_TIME = re.compile(
    r"""[ :-]* (?P<day>\d\d?) [ -]? (?P<month>[A-Z]{3})[A-Z]* [ -]? (?P<year>\d{4}|\d\d) ,? [ ] (?:AT[ ])?
    (?P<hour>\d\d) :? (?P<minute>\d\d) (?: :? (?P<second>\d\d) (?:\.\d+)? )? [ ]? (?:UTC|GMT|Z|BY|\d+\.)""",
    re.VERBOSE,
)
_OTHER_DETECTION_TIME = re.compile(r"[ :-]*(?P<time>\d{4}-.{8,24}?(?:UTC|Z))")
_HEX = r"(?P<hex>[0-9A-F]{12} ?[0-9A-F]{11}|[0-9A-F]{5} ?[0-9A-F]{5} ?[0-9A-F]{5})\b"
_HEX_ID = re.compile(rf"\b(?:HEX|BEACON) ID\b[ :-]*{_HEX}")
_HEX_AS_REFERENCE = re.compile(rf"\bREF(?: NO)?[ :-]*{_HEX}")
_HEX_DIGITS_OF_IDENTITY = 15  # a longer identity is also quoted by its first 15
_BEACON_CLASS = re.compile(r"(?:USER CLASS|BEACON TYPE)(?P<words>(?:(?! \d+\. |HEX ID).){0,100})")
_BEACON_KIND = re.compile(r"\b(?:PLB|PERSONAL|EPIRB|ELT)\b")

_SOURCE_OF_LABEL = {
    "CONFIRMED": CONFIRMED,
    "RESOLVED": CONFIRMED,
    "MCCREFERENCE": CONFIRMED,
    "COMPOSITE": CONFIRMED,
    "DOPPLERA": DOPPLER_A,
    "DOPPLERB": DOPPLER_B,
    "DOA": DOA,
    "ENCODED": ENCODED,
    "GNSS": ENCODED,
}
_LABEL = re.compile(
    r"""\b (?P<label> CONFIRMED | RESOLVED | MCC[ ]REFERENCE | COMPOSITE
    | DOPPLER[ -]?[AB] | DOA | ENCODED | GNSS ) \b
    (?: [ ]?/[ ]?ALTITUDE | [ ]POSITION | [ ]LOCATION )? [ :=.-]*""",
    re.VERBOSE,
)
_ANGLE = r"""\d[\d .,:°'"′’-]*"""
_COORDINATES = re.compile(
    rf"(?P<latitude>{_ANGLE}[NS]|[NS] ?{_ANGLE})[ ,;/-]*(?P<longitude>{_ANGLE}[EW](?![A-Z])|[EW] ?\d+ [\d.]+)"
)
_LIKE_COORDINATES = re.compile(rf"{_ANGLE}[NSEW]\b|-?\d+[ -]?\d*\.\d")
_NEXT_PARAGRAPH = re.compile(r" \d\d?\. [A-Z]")
_PROBABILITY = re.compile(r"(?:PROB[A-Z.]*[ :=-]*|(?=\d+ ?(?:%|PERCENT)))(?P<per_cent>\d+(?:\.\d+)?)")
_STATED_ERROR = re.compile(
    r"(?:ACCURACY|ERROR)[ :=-]*(?:OVER |[<>] ?)?(?P<size>\d+(?:[.,]\d+)?) ?"
    r"(?P<unit>NM|NAUT|KM|KILOM|M\b|METRE|METER)"
)
_ROUNDING = re.compile(
    r"UNCERTAINTY[ :-]*(?:PLUS[ -]*(?:OR )?MINUS|\+/?-|±) ?(?P<size>\d+(?:\.\d+)?) (?P<unit>SEC|MIN|DEG)"
)
_NM_IN_ANGLE = {"SEC": 1 / 60, "MIN": 1.0, "DEG": 60.0}
_WARNINGS = {
    r"\bSUSPECT\b|\bUNRELIABLE\b|NOT RELIABLE": "The message says that some of its data are not reliable.",
    r"WITHIN 4 HOURS": "The message says that an encoded position may be up to 4 hours old.",
    r"\bTEST\b|\bEXERCISE\b": "The message speaks of a test or an exercise: check that the distress is real.",
}


def sit185_alerts(text: str, reference: Reference) -> list[Alert]:
    """Return an alert for each message, with every position that it has. `choice` chooses among those."""
    one_line = " ".join(QUOTING.sub("", text).upper().split())
    return [_alert_of(message, reference) for message in _messages_in(one_line)]


def _messages_in(text: str) -> Iterator[str]:
    """Cut a text into messages. A piece with no detection and no position, such as a subject, is none."""
    for piece in _BETWEEN_MESSAGES.split(text):
        parts = [piece]
        # Messages whose titles were not copied are cut at their numbers, or else at their times.
        for beginning in (r"\bMSG NO\b", _DETECTED):
            parts = [smaller for part in parts for smaller in _cut_if_several(part, beginning)]
        for part in parts:
            has_position = any(_COORDINATES.match(part, label.end()) for label in _LABEL.finditer(part))
            if has_position or re.search(_DETECTED, part):
                yield part


def _cut_if_several(text: str, beginning: str) -> list[str]:
    """Cut a text before each `beginning` but the first, if it tells of several detections."""
    if len(re.findall(_DETECTED, text)) < 2:
        return [text]
    cuts = [found.start() for found in re.finditer(beginning, text)][1:]
    return [text[start:end] for start, end in zip([0, *cuts], [*cuts, len(text)], strict=True)]


def _alert_of(message: str, reference: Reference) -> Alert:
    """Read one message, which is in capitals and on one line."""
    class_found = _BEACON_CLASS.search(message)
    beacon_class = class_found["words"] if class_found else ""
    beacon_kind = _BEACON_KIND.search(beacon_class) or _BEACON_KIND.search(message)
    kind = "406 MHz alert"
    if beacon_kind:
        kind += f" ({beacon_kind[0].replace('PERSONAL', 'PLB')})"

    identity = _HEX_ID.search(message) or _HEX_AS_REFERENCE.search(message)
    beacon = UNKNOWN_BEACON
    if identity:
        beacon = f"hex ID {identity['hex'].replace(' ', '')[:_HEX_DIGITS_OF_IDENTITY]}"

    detected = _detection_time(message)
    if detected:
        alert = Alert(kind, beacon, Timed(detected))
    else:
        timed = reference.when_received(None)
        alert = Alert(kind, beacon, timed)
    alert.is_personal = "PLB" in kind

    title = "".join(re.findall(rf"^{_TITLE}.{{0,60}}?(?:ALERT|MESSAGE| 2\. )", message))
    if re.search(r"\bTEST\b", f"{title} {beacon_class}"):
        alert.status = "test"
    if "CANCEL" in title or "USER CANCELLATION" in message:
        alert.status = "cancellation"

    alert.positions = _positions_in(message, beacon_class, alert.remarks)
    has_encoded = any(position.source == ENCODED for position in alert.positions)
    for pattern, warning in _WARNINGS.items():
        if re.search(pattern, message) and (has_encoded or ENCODED not in warning):
            alert.remarks.append(warning)
    return alert


def _detection_time(message: str) -> datetime | None:
    """Read when the beacon was detected. Return None if the message does not say."""
    label = re.search(rf"{_DETECTED}(?=[ :-]*\d)", message)
    if label is None:
        return None
    rest = message[label.end() :] + " UTC"
    if other_form := _OTHER_DETECTION_TIME.match(rest):
        return parse_time(other_form["time"])

    refusal = InputError(f"the time of detection, '{rest[:22].strip(' :-')}', is not like 06 APR 27 1440 UTC")
    found = _DETECTION_TIME.match(rest)
    if found is None:
        raise refusal
    year = int(found["year"])
    if year < 100:
        year = _FIRST_YEAR + (year - _FIRST_YEAR) % 100
    try:
        month = _MONTHS.index(found["month"]) + 1
        second = int(found["second"] or 0)
        return datetime(
            year, month, int(found["day"]), int(found["hour"]), int(found["minute"]), second, 0, UTC
        )
    except ValueError:
        raise refusal from None


def _positions_in(message: str, beacon_class: str, remarks: list[str]) -> list[AlertPosition]:
    """Read the first position under each label, with its error and, in a Doppler pair, its probability."""
    positions: dict[str, AlertPosition] = {}
    stated_probabilities: dict[str, float] = {}
    labels = list(_LABEL.finditer(message))
    ends = [label.start() for label in labels[1:]] + [len(message)]
    for label, end in zip(labels, ends, strict=False):
        source = _SOURCE_OF_LABEL[re.sub("[ -]", "", label["label"])]
        words = message[label.end() : end]
        coordinates = _COORDINATES.match(words)
        if coordinates is None:
            if _LIKE_COORDINATES.match(words):
                raise InputError(
                    f"the {source} position, '{words[:30].strip()}', is not like 07 00.1 S 098 42.2 E"
                )
            continue
        if source in positions:
            continue

        try:
            where = parse_position(f"{coordinates['latitude'].strip(' -')} {coordinates['longitude']}")
        except InputError as error:
            raise InputError(f"the {source} position cannot be right: {error}") from None
        details, *_ = _NEXT_PARAGRAPH.split(words[coordinates.end() :])
        error_95_nm, basis = _error_95_nm(source, details, beacon_class, message)
        error_nm = min(round(HALF_TO_95_PER_CENT * error_95_nm, 2), _LARGEST_ERROR_NM)
        basis = f"the 50 % radius for {basis}"
        positions[source] = AlertPosition(source=source, position=where, error_nm=error_nm, error_basis=basis)
        if probability := _PROBABILITY.search(details):
            stated_probabilities[source] = float(probability["per_cent"]) / 100

    if DOPPLER_A in positions and DOPPLER_B in positions:
        of_a = _probability_of_a(stated_probabilities, remarks)
        positions[DOPPLER_A] = positions[DOPPLER_A].changed(probability=of_a)
        positions[DOPPLER_B] = positions[DOPPLER_B].changed(probability=round(1 - of_a, 6))
    return list(positions.values())


def _probability_of_a(stated: dict[str, float], remarks: list[str]) -> float:
    """Return the probability that A is the true one of a Doppler pair, from those stated for A and B."""
    if any(probability > 1 for probability in stated.values()):
        raise InputError("a Doppler position has a probability of over 100 %")
    if not any(stated.values()):
        remarks.append("The message gives no probabilities, so Doppler A has its usual 95 %.")
        return _A_IS_RIGHT
    of_a = stated.get(DOPPLER_A, 1 - stated.get(DOPPLER_B, 0))
    of_b = stated.get(DOPPLER_B, 1 - of_a)
    share = of_a / ((of_a + of_b) or 1)
    return round(min(max(share, _LEAST_PROBABILITY), 1 - _LEAST_PROBABILITY), 6)


def _error_95_nm(source: str, details: str, beacon_class: str, message: str) -> tuple[float, str]:
    """Return the radius that holds 95 % of a position's probability, and words for where it came from."""
    finest_nm = _ENCODED_95_M / METRES_PER_NM
    stated = _STATED_ERROR.search(details)
    if stated:
        size_nm = float(stated["size"].replace(",", "."))
        if stated["unit"].startswith("K"):
            size_nm *= 1000 / METRES_PER_NM
        elif stated["unit"].startswith("M"):
            size_nm /= METRES_PER_NM
        if size_nm >= finest_nm:
            return size_nm, f"the message's {size_nm:.3g} NM, taken as 95 %"

    if source in (DOPPLER_A, DOPPLER_B):
        return _DOPPLER_95_M / METRES_PER_NM, "the usual 5 km at 95 %"
    if source != ENCODED:
        return _DOPPLER_95_M / METRES_PER_NM, "an assumed 5 km at 95 %, as for a Doppler position"

    # The beacon rounds its position, so the truth may be as far off as the corner of a square.
    rounding = _ROUNDING.search(message)
    if rounding:
        corner_nm = math.sqrt(2) * float(rounding["size"]) * _NM_IN_ANGLE[rounding["unit"]]
        if corner_nm > finest_nm:
            return corner_nm, f"the message's uncertainty of {rounding['size']} {rounding['unit'].lower()}"
    elif re.search(r"\bUSER\b", beacon_class):
        return _USER_LOCATION_95_M / METRES_PER_NM, "the 5.25 km of the user-location protocol"
    return finest_nm, "the usual 500 m of a beacon's own fix"
