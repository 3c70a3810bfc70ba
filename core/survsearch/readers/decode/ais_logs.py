"""This module turns the position reports in a log of raw AIS sentences into rows.

A sentence carries its bits as text, six to a character, and says nothing of the date. So a logger adds the
time: in a tag block before the sentence, as a Unix or ISO time on the same line, or not at all. In that last
case, the time is that of the latest GPS fix in the log.
"""

import re
from datetime import UTC, datetime
from functools import reduce
from operator import xor

from survsearch.errors import InputError
from survsearch.notation.numbers import counted
from survsearch.notation.times import from_unix
from survsearch.readers.decode.ais_messages import decoded, mmsi_in, position_in
from survsearch.readers.decode.rows import NamedValues, Rows
from survsearch.readers.inquiry import Inquiry

# A position report fits in one sentence. VDM is another ship's, and VDO is the logging ship's own.
_SENTENCE = re.compile(
    r"!(?P<body>[A-Z]{2}VD[MO],1,1,\w?,\w?,(?P<payload>[0-W`-w]+),\d)\*(?P<sum>[\dA-Fa-f]{2})"
)
_UNIX_TIME = re.compile(r"(?<![\d.])(?P<seconds>[12]\d{9})(\d{3})?(?!\d)")  # perhaps in milliseconds
_ISO_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:?\d\d)?")
_GPS_TIME = re.compile(r"\$[A-Z]{2}RMC,(?P<clock>\d{6})[.\d]*,A,(?:[^,]*,){6}(?P<date>\d{6})")

# A message's first character is its type. These are 1, 2, 3, 18 and 19, which report positions.
_POSITION_REPORT_MARKS = ("1", "2", "3", "B", "C")


def has_ais_sentences(text: str) -> bool:
    return _SENTENCE.search(text) is not None


def ais_rows(text: str, inquiry: Inquiry) -> Rows:
    """Return a row for each timed position report, with its ship's MMSI. What is skipped is noted."""
    fixes = []
    gps_time = None
    n_damaged = 0
    n_untimed = 0
    for line in text.splitlines():
        try:
            gps_time = _gps_time(line) or gps_time
            sentence = _SENTENCE.search(line)
            if sentence is None:
                continue
            report = _position_report(sentence)
            time = _logged_time(line.replace(sentence[0], " "), inquiry) or gps_time
        except ValueError:
            n_damaged += 1
            continue
        if report and time:
            fixes.append(report | {"time (UTC)": time.replace(tzinfo=None)})
        elif report:
            n_untimed += 1

    if not fixes:
        raise InputError("it is raw AIS with no position report that has a time beside it")
    if n_damaged:
        inquiry.note(f"Skipped {counted(n_damaged, 'damaged sentence')}.")
    if n_untimed:
        inquiry.note(f"Skipped {counted(n_untimed, 'report')} with no time.")
    return Rows.of_records(fixes, "fix", inquiry)


def _gps_time(line: str) -> datetime | None:
    """Return the time of the GPS fix on a line, if there is one."""
    fix = _GPS_TIME.search(line)
    if fix is None:
        return None
    return datetime.strptime(fix["date"] + fix["clock"], "%d%m%y%H%M%S").replace(tzinfo=UTC)


def _logged_time(beside: str, inquiry: Inquiry) -> datetime | None:
    """Return the time that the logger wrote beside a sentence, if it wrote one."""
    iso = _ISO_TIME.search(beside)
    if iso:
        time = datetime.fromisoformat(iso[0])
        if time.tzinfo:
            return time.astimezone(UTC)
        note = "The logger's times name no zone, and were taken as UTC."
        if note not in inquiry.notes:
            inquiry.warn(note)
        return time.replace(tzinfo=UTC)

    unix = _UNIX_TIME.search(beside)
    if unix:
        return from_unix(int(unix["seconds"]))
    return None


def _position_report(sentence: re.Match[str]) -> NamedValues | None:
    """Return a sentence's ship and position, or None if it gives none. A damaged one is a `ValueError`."""
    if reduce(xor, sentence["body"].encode()) != int(sentence["sum"], 16):
        raise ValueError("the checksum is wrong")

    if not sentence["payload"].startswith(_POSITION_REPORT_MARKS):
        return None
    fields = decoded([sentence[0]])
    if fields is None:
        raise ValueError("the report is cut short")

    position = position_in(fields)
    if position is None:
        return None
    latitude, longitude = position
    return {"MMSI": mmsi_in(fields), "latitude": f"{latitude:.7f}", "longitude": f"{longitude:.7f}"}
