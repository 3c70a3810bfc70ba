"""This module tells whether a position in an NMEA 0183 sentence was measured.

A receiver that has lost its satellites goes on sending positions: the last one, one by dead reckoning, one
that was typed in, or a simulator's. Each kind of sentence says so in fields of its own.
"""

# The places of the fields that judge a fix, by kind of sentence. The sentence's name is field 0.
_STATUS_FIELD = {"RMC": 2, "GLL": 6}
_QUALITY_FIELD = {"GGA": 6}
_MODE_FIELD = {"RMC": 12, "GLL": 7, "GNS": 6}
_NAVIGATIONAL_STATUS_FIELD = {"RMC": 13, "GNS": 13}

_VOID_STATUS = "V"
# No fix, dead reckoning, manual input and simulation.
_UNMEASURED_QUALITIES = (0, 6, 7, 8)
_UNMEASURED_MODES = frozenset("NEMS")
# Unsafe, and the letters of a mode that some receivers put here. S is "safe" in this field. V only says that
# the receiver does not judge its integrity, and comes with good fixes.
_UNSAFE_NAVIGATIONAL_STATUSES = ("U", "N", "E", "M")


def is_void_sentence(sentence: str) -> bool:
    """Tell whether a sentence such as "$GPRMC,…" says that its position is no measurement.

    >>> is_void_sentence("$GPGGA,131000,5000.9,N,00500.0,W,6,08,1.0,1.0,M,50.0,M,,")
    True
    """
    body, _, _ = sentence.upper().partition("*")
    fields = [field.strip() for field in body.split(",")]
    name = fields[0]
    kind = name[len("$GP") :]

    def field_in(places: dict[str, int]) -> str:
        """Return the field at this kind's place, or "" if the sentence has none. Older ones end sooner."""
        place = places.get(kind, len(fields))
        return fields[place] if place < len(fields) else ""

    quality = field_in(_QUALITY_FIELD)
    # GNS has a letter for each system of satellites, and one system with a fix is enough.
    modes = field_in(_MODE_FIELD)
    return (
        field_in(_STATUS_FIELD) == _VOID_STATUS
        or (quality.isdecimal() and int(quality) in _UNMEASURED_QUALITIES)
        or (bool(modes) and _UNMEASURED_MODES.issuperset(modes))
        or field_in(_NAVIGATIONAL_STATUS_FIELD) in _UNSAFE_NAVIGATIONAL_STATUSES
    )
