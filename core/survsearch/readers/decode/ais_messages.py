"""Decoding one AIS message, for ships' logs and for beacons' alerts alike.

pyais does the work. It is imported where it is used, so that it does not slow the program's start.
"""

from collections.abc import Sequence
from typing import Any

from survsearch.notation.positions import Position

AisFields = dict[str, Any]
"""The fields of a message, as pyais names them."""

_POSITION_TYPES = (1, 2, 3, 18, 19)  # 1 to 3 are the reports of class A, and 18 and 19 those of class B
_CHARACTERS_IN_A_POSITION_REPORT = 28  # 168 bits; pyais would read part of a number from fewer


def decoded(sentences: Sequence[str]) -> AisFields | None:
    """Return the fields of the message that these sentences make up, or None if it cannot be decoded.

    Their checksums are not checked here.
    """
    import pyais
    from pyais.exceptions import AISBaseException

    try:
        fields: AisFields = pyais.decode(*sentences).asdict()
    except (AISBaseException, ValueError):
        return None

    n_characters = 0
    for sentence in sentences:
        *_, data, _fill_and_checksum = sentence.split(",")
        n_characters += len(data)
    if fields["msg_type"] in _POSITION_TYPES and n_characters < _CHARACTERS_IN_A_POSITION_REPORT:
        return None
    return fields


def mmsi_in(fields: AisFields) -> str:
    """Return the nine digits that identify a message's sender."""
    return f"{fields.get('mmsi') or 0:09d}"


def position_in(fields: AisFields) -> Position | None:
    """Return the position that a message reports, if any. 91° and 181° mean that the sender has no fix."""
    if fields["msg_type"] not in _POSITION_TYPES or abs(fields["lat"]) > 90 or abs(fields["lon"]) > 180:
        return None
    return fields["lat"], fields["lon"]
