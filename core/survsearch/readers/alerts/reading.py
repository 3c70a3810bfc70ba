"""From a pasted text to its alerts, and from those to the starts of an incident."""

from collections.abc import Sequence
from datetime import datetime
from itertools import combinations
from typing import NamedTuple

from survsearch.disk import PathLike, naming, read_bytes
from survsearch.drift.alert_position import AlertPosition
from survsearch.drift.starts.alert import MOST_ALERT_CHARACTERS, AlertStart
from survsearch.errors import InputError
from survsearch.notation.encodings import decode
from survsearch.notation.numbers import counted, plain
from survsearch.notation.times import format_lapse, format_time
from survsearch.readers.alerts.ais import ais_alerts
from survsearch.readers.alerts.alert import Alert
from survsearch.readers.alerts.choice import agree, choose_positions, resolve_by
from survsearch.readers.alerts.dsc import dsc_alerts
from survsearch.readers.alerts.sentences import sentences_in
from survsearch.readers.alerts.sit185 import sit185_alerts
from survsearch.readers.alerts.timing import Reference

_EARLIER_ALERTS_COMPARED = 5  # with the latest, to resolve it; an assumption that keeps a long text quick
# An assumption. Over more time a drift could join any two places, so being in reach would prove nothing.
_MOST_HOURS_BETWEEN_BEACONS = 24


class Reading(NamedTuple):
    """The alerts in a text."""

    by_beacon: dict[str, list[Alert]]  # each beacon's in order of time, with all their positions
    notes: list[str]  # whole sentences on what else the text held


def alert_text_in(path: PathLike) -> str:
    """Return the text of a file of alerts."""
    with naming(path):
        return decode(read_bytes(path), [])


def read_alerts(text: str, reference: Reference) -> Reading:
    """Read every alert in a text, leaving out tests. Refuse a text that is damaged or holds no alert."""
    if len(text) > MOST_ALERT_CHARACTERS:
        raise InputError(
            f"the text has over {MOST_ALERT_CHARACTERS:,} characters: give only the alert's part"
        )
    text = "\n".join(plain(line) for line in text.splitlines())

    notes: list[str] = []
    sentences = list(sentences_in(text, reference.given or reference.now, notes))
    alerts = [
        *sit185_alerts(text, reference),
        *dsc_alerts(sentences, reference, notes),
        *ais_alerts(sentences, reference, notes),
    ]
    for beacon in sorted({alert.beacon for alert in alerts if alert.status == "test"}):
        notes.append(f"Passed over: a test transmission from {beacon}.")
    if reference.given and alerts and not any(alert.timed.is_supplied for alert in alerts):
        notes.append("The time that you gave is not used, since the text has its own.")

    by_beacon: dict[str, list[Alert]] = {}
    for alert in sorted(alerts, key=lambda alert: alert.time):
        if alert.status != "test":
            by_beacon.setdefault(alert.beacon, []).append(alert)
    if not by_beacon:
        why = " ".join(notes) or "Give a 406 MHz message (SIT 185), or DSC or AIS sentences."
        raise InputError(f"the text holds no distress alert. {why.removesuffix('.')}")
    return Reading(by_beacon, notes)


def best_at_each_time(alerts: Sequence[Alert]) -> list[Alert]:
    """Return one beacon's distress alerts that have positions, with only one for each time.

    That is the one with the finest position, and the last of those. So a relay does not replace the call
    that it repeats with fewer digits, and of reports with no times the newest counts.
    """

    def finest_nm(alert: Alert) -> float:
        return min(position.error_nm for position in alert.positions)

    best: dict[datetime, Alert] = {}
    for alert in alerts:
        if alert.status != "distress" or not alert.positions:
            continue
        if alert.time not in best or finest_nm(alert) <= finest_nm(best[alert.time]):
            best[alert.time] = alert
    return list(best.values())


def starts_from(text: str, reference: Reference) -> tuple[AlertStart, ...]:
    """Return a start for each position at sea where the text's latest alert may be, or refuse the text.

    Several beacons that lie together share the weight equally. Far apart, they are not one incident.
    """
    reading = read_alerts(text, reference)
    alerts = []
    refusals = []
    for own_alerts in reading.by_beacon.values():
        try:
            alerts.append(_latest_located(own_alerts))
        except InputError as error:
            refusals.append(str(error))
    if not alerts:
        raise InputError(". Also, ".join(refusals))

    notes = [f"Passed over: {refusal}." for refusal in refusals] + reading.notes
    if len(alerts) > 1:
        _require_one_incident(alerts)
        notes.append(f"The text has {len(alerts)} beacons close together. They share the weight equally.")

    starts = []
    for alert in alerts:
        total = sum(position.probability for position in alert.positions)
        for position in alert.positions:
            start = AlertStart(
                name=_name_of(position, alert, is_only_beacon=len(alerts) == 1),
                weight=position.probability / total / len(alerts),
                points=(position.position,),
                error_nm=position.error_nm,
                earliest=alert.time,
                text=text,
                alert_kind=alert.kind,
                beacon=alert.beacon,
                source=position.source,
                is_personal=alert.is_personal,
                is_time_supplied=alert.timed.is_supplied,
            )
            starts.append(start)

    # What was understood is told once, with the first start.
    understood = [sentence for alert in alerts for sentence in alert.facts()]
    cautions = [sentence for alert in alerts for sentence in alert.cautions()]
    first, *others = starts
    return (first.changed(understood=understood, cautions=(*cautions, *notes)), *others)


def _name_of(position: AlertPosition, alert: Alert, *, is_only_beacon: bool) -> str:
    """Return a name that tells a start from the text's others, or none if it is the only one."""
    parts = []
    if not is_only_beacon:
        parts.append(alert.beacon)
    if len(alert.positions) > 1:
        parts.append(position.source)
    name = ", ".join(parts)
    return name[:1].upper() + name[1:]


def _latest_located(alerts: Sequence[Alert]) -> Alert:
    """Return the latest of one beacon's alerts that has a position, with its positions chosen."""
    last = alerts[-1]
    if last.status == "cancellation":
        raise InputError(
            f"{last.beacon} has cancelled its alert. If the search must go on, give only the alert itself"
        )
    located = best_at_each_time(alerts)
    if not located:
        raise InputError(f"the {last.title}, has no position. Wait for the next, or enter what else is known")

    *earlier, latest = located
    compared = earlier[-_EARLIER_ALERTS_COMPARED:]
    for alert in (*compared, latest):
        choose_positions(alert)
    resolve_by(latest, compared[::-1])
    if not latest.positions:
        raise InputError(f"the {latest.title}, has no position at sea. {' '.join(latest.remarks)[:-1]}")

    first = alerts[0]
    if len(alerts) > 1:
        latest.remarks.append(f"Of {counted(len(alerts), 'message')} from it, this has the latest position.")
    if first.time < latest.time:
        latest.remarks.append(
            f"The first was {format_lapse(latest.time - first.time)} earlier, at {format_time(first.time)}. "
            "To count survival from then, start from that one and enter the others in the log."
        )
    return latest


def _require_one_incident(alerts: Sequence[Alert]) -> None:
    """Refuse alerts from different beacons that are too far apart to be of one incident."""
    for one, other in combinations(alerts, 2):
        hours_apart = abs((one.time - other.time).total_seconds()) / 3600
        if hours_apart > _MOST_HOURS_BETWEEN_BEACONS:
            raise InputError(
                f"the text has alerts that are over a day apart, from {one.beacon} and {other.beacon}. "
                "Give only those of this incident"
            )
        if not any(agree(ours, theirs, hours_apart) for ours in one.positions for theirs in other.positions):
            raise InputError(
                f"the text has alerts from beacons that are far apart, {one.beacon} and {other.beacon}. "
                "Give only those of this incident"
            )


def with_typed_error(starts: Sequence[AlertStart], error_nm: float | None) -> tuple[AlertStart, ...]:
    """Give an alert's starts the error that the planner typed, if there is one, and say so."""
    if error_nm is None:
        return tuple(starts)
    first, *others = (start.changed(error_nm=error_nm) for start in starts)
    remark = f"The error that you gave, {error_nm:g} NM, is used in place of the alert's."
    return (first.changed(cautions=(*first.cautions, remark)), *others)
