"""Reading the AIS reports of distress beacons, from among those of ships.

A beacon is known by the first digits of its MMSI. It sends positions with the navigational status 14 in
earnest and 15 in a test, and now and then a text such as "SART ACTIVE", "MOB TEST" or "MOB CANCEL".
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from survsearch.drift.alert_position import AlertPosition
from survsearch.errors import InputError
from survsearch.notation.numbers import counted
from survsearch.readers.alerts.alert import (
    BEACON_OF_MMSI_PREFIX,
    GNSS_ERROR_BASIS,
    GNSS_ERROR_NM,
    PERSONAL_MMSI_PREFIX,
    Alert,
)
from survsearch.readers.alerts.sentences import Sentence
from survsearch.readers.alerts.timing import Reference
from survsearch.readers.decode.ais_messages import AisFields, decoded, mmsi_in, position_in

_ACTIVE_STATUS = 14
_TEST_STATUS = 15
_FIELDS_IN_A_SENTENCE = 6
_FIRST_SECOND_WITHOUT_FIX = 61  # from here on, the second is a code: manual, estimated or out of order


class _Message(NamedTuple):
    fields: AisFields
    first_part: Sentence


def ais_alerts(sentences: Sequence[Sentence], reference: Reference, notes: list[str]) -> list[Alert]:
    """Return an alert for each message from a beacon. Add to `notes` what else there was."""
    alerts = []
    other_stations = set()
    last_text: dict[str, str] = {}  # by MMSI
    messages = list(_messages_in(sentences, notes))

    # A beacon's first positions come before its first text, which speaks for them too.
    for message in reversed(messages):
        if message.fields.get("text"):
            last_text[mmsi_in(message.fields)] = message.fields["text"]

    for message in messages:
        mmsi = mmsi_in(message.fields)
        if mmsi[:3] not in BEACON_OF_MMSI_PREFIX:
            other_stations.add(mmsi)
            continue
        if message.fields.get("text"):
            last_text[mmsi] = message.fields["text"]
        alerts.append(_alert_of(message, last_text.get(mmsi, ""), reference))

    if other_stations:
        notes.append(
            f"Passed over: the AIS reports of {counted(len(other_stations), 'other station')}. "
            "A distress beacon's MMSI begins with 970, 972 or 974."
        )
    return alerts


def _messages_in(sentences: Sequence[Sentence], notes: list[str]) -> Iterator[_Message]:
    """Join the parts of each message, and decode it. Note those that lack a part or cannot be decoded."""
    parts_so_far: dict[str, list[Sentence]] = {}  # by the number that the parts of one message share
    unread: list[Sentence] = []
    for sentence in sentences:
        if sentence.kind not in ("VDM", "VDO"):
            continue
        if len(sentence.fields) != _FIELDS_IN_A_SENTENCE:
            raise InputError(f"the AIS sentence on line {sentence.line_number} does not have six fields")

        n_parts, part_number, sequence, channel, _, _ = sentence.fields
        key = f"{n_parts},{sequence},{channel}"
        if part_number == "1":
            unread += parts_so_far.pop(key, [])
        parts = parts_so_far.setdefault(key, [])
        parts.append(sentence)
        if str(len(parts)) != n_parts:
            continue

        fields = decoded([part.text for part in parts_so_far.pop(key)])
        if fields:
            yield _Message(fields, parts[0])
        else:
            unread += parts

    for parts in parts_so_far.values():
        unread += parts
    if unread:
        first_line = min(sentence.line_number for sentence in unread)
        notes.append(
            f"Passed over, as incomplete or of no known type: {counted(len(unread), 'AIS sentence')}, "
            f"the first on line {first_line}."
        )


def _alert_of(message: _Message, last_text: str, reference: Reference) -> Alert:
    """Return the alert in one message of a beacon, whose nearest text message was `last_text`."""
    fields = message.fields
    mmsi = mmsi_in(message.fields)
    timed = reference.when_received(message.first_part.stamp)
    kind = f"AIS alert ({BEACON_OF_MMSI_PREFIX[mmsi[:3]]})"
    alert = Alert(kind, f"MMSI {mmsi}", timed)
    alert.is_personal = mmsi.startswith(PERSONAL_MMSI_PREFIX)

    status = fields.get("status")
    is_active = status == _ACTIVE_STATUS or "ACTIVE" in last_text
    seems_a_test = status == _TEST_STATUS or "TEST" in last_text
    own_words = (fields.get("text") or "").split()
    if "CANCEL" in own_words or "OFF" in own_words:
        alert.status = "cancellation"
    elif seems_a_test and not is_active:
        alert.status = "test"

    where = position_in(fields)
    if where:
        position = AlertPosition(
            source="AIS", position=where, error_nm=GNSS_ERROR_NM, error_basis=GNSS_ERROR_BASIS
        )
        alert.positions = [position]
        if fields["second"] >= _FIRST_SECOND_WITHOUT_FIX:
            alert.remarks.append("The beacon says that it has no satellite fix, so this position may be old.")
    return alert
