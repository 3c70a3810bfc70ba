"""Reading digital selective calls (DSC), with the expansions (DSE) that give the fractions of a minute.

A distress call comes from the casualty. A relay or an acknowledgement comes from another station, and
repeats the casualty's identity, position and time. A casualty cancels by acknowledging its own call.
"""

import re
from collections.abc import Sequence
from datetime import time
from typing import NamedTuple

from survsearch.drift.alert_position import AlertPosition
from survsearch.errors import InputError
from survsearch.notation.numbers import counted
from survsearch.readers.alerts.alert import GNSS_ERROR_BASIS, GNSS_ERROR_NM, PERSONAL_MMSI_PREFIX, Alert
from survsearch.readers.alerts.sentences import Sentence
from survsearch.readers.alerts.timing import Reference

_DISTRESS = "12"  # as a format, and as a category
_ACKNOWLEDGEMENT = "10"  # as a telecommand
_PERSON_OVERBOARD = "10"  # as a nature of distress
_FINER_POSITION = "00"  # as the code of an expansion
_NO_POSITION = "9999999999"
_NO_TIME = "8888"
_UNKNOWN_MMSI = "999999999"
_MMSI_DIGITS = 9  # the field has a tenth, which is no part of the identity
_NATURES = {
    "00": "fire or explosion",
    "01": "flooding",
    "02": "collision",
    "03": "grounding",
    "04": "listing",
    "05": "sinking",
    "06": "disabled and adrift",
    "07": "undesignated",
    "08": "abandoning ship",
    "09": "piracy",
    "10": "person overboard",
    "12": "EPIRB",
}

_POSITION = re.compile(
    r"(?P<quadrant>[0-3]) (?P<north>\d\d) (?P<north_min>[0-5]\d) (?P<east>\d{3}) (?P<east_min>[0-5]\d)", re.X
)
_SOUTHERN_QUADRANTS = "23"
_WESTERN_QUADRANTS = "13"
_TIME = re.compile(r"(?P<hour>[01]\d|2[0-3])(?P<minute>[0-5]\d)")
_FRACTIONS = re.compile(r"(?P<north>\d{4})(?P<east>\d{4})")  # in ten-thousandths of a minute
# Half of a square of one minute lies within √(2/π) NM of its corner, which is all that a bare call gives.
_WHOLE_MINUTES_ERROR_NM = 0.8


class _Call(NamedTuple):
    """The fields of a DSC sentence, in their order."""

    format: str = ""
    sender: str = ""
    category: str = ""
    nature_or_telecommand: str = ""
    communication: str = ""
    position: str = ""
    time: str = ""
    casualty: str = ""  # in a relay or an acknowledgement
    relayed_nature: str = ""


def dsc_alerts(sentences: Sequence[Sentence], reference: Reference, notes: list[str]) -> list[Alert]:
    """Return an alert for each call about a distress. Add to `notes` what else there was."""
    calls = [sentence for sentence in sentences if sentence.kind in ("DSC", "DSE")]
    alerts = []
    n_other_calls = 0
    for index, sentence in enumerate(calls):
        if sentence.kind == "DSE":
            continue
        call = _Call(*sentence.fields[: len(_Call._fields)])
        if call.format.endswith(_DISTRESS) or call.category.endswith(_DISTRESS):
            fractions = _fractions_for(call, calls[index + 1 :])
            alerts.append(_alert_of(call, fractions, sentence, reference))
        else:
            n_other_calls += 1

    if n_other_calls:
        notes.append(f"Passed over, as not about a distress: {counted(n_other_calls, 'DSC call')}.")
    if calls and calls[0].kind == "DSE":
        notes.append(
            f"The DSE expansion on line {calls[0].line_number} is passed over: no call comes before it."
        )
    return alerts


def _fractions_for(call: _Call, later: Sequence[Sentence]) -> re.Match[str] | None:
    """Find the fractions of a minute in the expansion that follows a call, before its sender's next call."""
    sender = call.sender[:_MMSI_DIGITS]
    for sentence in later:
        if sentence.kind == "DSC":
            if _Call(*sentence.fields[:2]).sender.startswith(sender):
                return None
            continue

        # After two counts and a flag come the sender, and then pairs of a code and its data.
        address = "".join(sentence.fields[3:4])[:_MMSI_DIGITS]
        data_by_code = dict(zip(sentence.fields[4::2], sentence.fields[5::2], strict=False))
        if address == sender and _FINER_POSITION in data_by_code:
            return _FRACTIONS.fullmatch(data_by_code[_FINER_POSITION])
    return None


def _alert_of(
    call: _Call, fractions: re.Match[str] | None, sentence: Sentence, reference: Reference
) -> Alert:
    """Return the alert in a distress call, a relay, an acknowledgement or a cancellation."""
    sender = call.sender[:_MMSI_DIGITS]
    casualty = call.casualty[:_MMSI_DIGITS]
    is_own_call = call.format.endswith(_DISTRESS)
    is_acknowledgement = not is_own_call and call.nature_or_telecommand.endswith(_ACKNOWLEDGEMENT)
    is_cancellation = casualty == sender and (is_own_call or is_acknowledgement)

    nature = call.relayed_nature[-2:]
    if is_own_call:
        kind = "DSC distress call"
        casualty = casualty or sender
        nature = call.nature_or_telecommand[-2:]
    elif is_acknowledgement:
        kind = f"DSC acknowledgement by {sender} of a distress call"
    else:
        kind = f"DSC relay by {sender} of a distress call"
    if nature in _NATURES:
        kind += f" ({_NATURES[nature]})"
    if casualty in ("", _UNKNOWN_MMSI):
        casualty = "unknown"

    clock = _TIME.fullmatch(call.time)
    if clock:
        timed = reference.at_time_of_day(time(int(clock["hour"]), int(clock["minute"])), sentence.stamp)
    elif call.time in ("", _NO_TIME):
        timed = reference.when_received(sentence.stamp)
    else:
        raise InputError(f"the DSC call on line {sentence.line_number} has no such time as '{call.time:.20}'")

    alert = Alert(kind, f"MMSI {casualty}", timed)
    alert.is_personal = nature == _PERSON_OVERBOARD or casualty.startswith(PERSONAL_MMSI_PREFIX)
    if is_cancellation:
        alert.status = "cancellation"
    if call.position not in ("", _NO_POSITION):
        alert.positions = [_position_of(call, fractions, sentence.line_number)]
    return alert


def _position_of(call: _Call, fractions: re.Match[str] | None, line_number: int) -> AlertPosition:
    """Read a call's ten digits of position, made finer by any fractions of a minute."""
    refusal = InputError(f"the DSC call on line {line_number} has no such position as '{call.position:.20}'")
    digits = _POSITION.fullmatch(call.position)
    if digits is None:
        raise refusal

    def degrees(axis: str) -> float:
        minutes = float(digits[f"{axis}_min"])
        if fractions:
            minutes += float(f"0.{fractions[axis]}")
        return int(digits[axis]) + minutes / 60

    latitude = degrees("north")
    longitude = degrees("east")
    if latitude > 90 or longitude > 180:
        raise refusal
    if digits["quadrant"] in _SOUTHERN_QUADRANTS:
        latitude = -latitude
    if digits["quadrant"] in _WESTERN_QUADRANTS:
        longitude = -longitude

    error_nm = _WHOLE_MINUTES_ERROR_NM
    basis = "that of whole minutes, since no DSE expansion came with it"
    if fractions:
        error_nm = GNSS_ERROR_NM
        basis = GNSS_ERROR_BASIS
    return AlertPosition(source="DSC", position=(latitude, longitude), error_nm=error_nm, error_basis=basis)
