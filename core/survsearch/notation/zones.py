"""Time zones as people name them."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from survsearch.errors import InputError
from survsearch.notation.numbers import plain
from survsearch.notation.vocabulary import meaning

LOCAL = "local"  # a zone that fixes no offset
OFFSET = r"[+-] ?\d\d?(?:[.,]\d\d?|:?\d\d)?"
REGION = (
    r"(?:Africa|America|Antarctica|Arctic|Asia|Atlantic|Australia|Europe|Indian|Pacific|US|Etc)/[A-Z][\w/+-]+"
)

_HOURS_OF_LETTER = {letter: hours for hours, letter in enumerate("ZABCDEFGHIKLM")} | {
    letter: -hours for hours, letter in enumerate("NOPQRSTUVWXY", 1)
}
_HOURS_IN_USE = (*range(-12, 15), -9.5, -3.5, -2.5, 3.5, 4.5, 5.5, 5.75, 6.5, 8.75, 9.5, 10.5, 12.75, 13.75)


def parse_zone(text: str) -> tzinfo:
    """UTC, +01:00, UTC+9.5, CEST or Europe/Oslo."""
    text = plain(text)
    if text in ("Z", "UTC"):
        return UTC
    if re.fullmatch(REGION, text):
        try:
            return ZoneInfo(text)
        except (KeyError, ValueError, OSError):
            raise InputError(f"the zone '{text:.40}' is not known") from None
    offset = re.fullmatch(r"(?:UTC|GMT)? ?([+-]) ?(\d\d?)(?:[.,](\d\d?)|:?([0-5]\d))?", text.upper())
    if not offset:
        named = meaning(text, "zone")
        if named in ("", LOCAL):
            raise InputError(f"the zone '{text:.40}' does not fix an offset from UTC: write Z or +01:00")
        return parse_zone(named)
    sign, hours, decimals, minutes = offset.groups()
    if decimals in ("30", "45"):  # +5.30 is written for +5:30
        decimals, minutes = None, decimals
    offset_h = int(sign + "1") * (float(f"{hours}.{decimals or 0}") + int(minutes or 0) / 60)
    if offset_h not in _HOURS_IN_USE:
        raise InputError(f"no zone is {text:.20} from UTC")
    return timezone(timedelta(hours=offset_h))


def lettered_zone(letter: str) -> tzinfo:
    """Of a date-time group, the only place where a letter is a zone."""
    if letter not in _HOURS_OF_LETTER or letter == "L":
        raise InputError(f"{letter} often means local time: give the offset in its place, like +11")
    return timezone(timedelta(hours=_HOURS_OF_LETTER[letter]))


def zone_choices() -> dict[str, str]:
    zones = (
        timezone(timedelta(hours=hours)) for hours in sorted(_HOURS_IN_USE, key=lambda h: (h < 0, abs(h)))
    )
    return {str(zone): str(zone) for zone in zones}


def in_zone(clock: datetime, zone: tzinfo) -> datetime:
    """The moment at which the zone's clocks read this."""
    moment = clock.replace(tzinfo=zone)
    if moment.utcoffset() != moment.replace(fold=1).utcoffset():
        raise InputError(f"the clocks of {zone} change at {clock:%Y-%m-%d %H:%M}: give the times in UTC")
    return moment
