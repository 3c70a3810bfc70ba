"""Enter a beacon's further alerts in the log. Each becomes a sighting that is certainly ours."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from survsearch.case.case import ChartedCase
from survsearch.case.log import ClueReported, Noted
from survsearch.drift.alert_position import AlertPosition
from survsearch.drift.starts.alert import AlertStart
from survsearch.errors import InputError, Tick, no_tick
from survsearch.notation.numbers import counted
from survsearch.notation.times import format_time
from survsearch.operations.log_edits import require_not_far_ahead, with_entry
from survsearch.readers.alerts.alert import Alert
from survsearch.readers.alerts.choice import agree, choose_positions
from survsearch.readers.alerts.reading import best_at_each_time, read_alerts
from survsearch.readers.alerts.sit185 import ENCODED
from survsearch.readers.alerts.timing import Reference
from survsearch.search.scene import Scene

# Both are assumptions. An AIS beacon reports several times a minute, but a step of the drift is this long.
_LEAST_TIME_BETWEEN_REPORTS = timedelta(minutes=10)
# A case's first beacon is taken to be ours without asking, if it is this near to the paths.
_PLAINLY_OURS_WITHIN_NM = 50


class NewAlerts(NamedTuple):
    """What a text adds to a case."""

    alerts: list[Alert]  # to be entered, with their positions chosen
    cancellations: list[Alert]
    notes: list[str]  # whole sentences on what is left out

    def understood(self) -> list[str]:
        """Say what was understood of each alert, and what is left out."""
        sentences = [sentence for alert in self.alerts for sentence in alert.understood()]
        return [*dict.fromkeys(sentences), *self.notes]


class _Known(NamedTuple):
    """An alert that the case has already."""

    beacon: str
    time: datetime
    positions: Sequence[AlertPosition]


def new_alerts(
    case: ChartedCase, text: str, time: datetime | None = None, *, is_ours: bool = False
) -> NewAlerts:
    """Read a text, and return what is new in it about this case's beacons. Refuse it if nothing is.

    `time` is when it came, for alerts that do not say. `is_ours` accepts beacons that the case does not know.
    """
    if not case.sampled:
        raise InputError("an alert needs sampled paths. For drawn ones, change their weights under Paths")
    exercise_began = None if case.is_live else case.began
    reading = read_alerts(text, Reference(case.time_now(), time, exercise_began))
    known = _known_alerts(case)
    our_beacons = sorted({alert.beacon for alert in known})

    new = NewAlerts([], [], list(reading.notes))
    for beacon, alerts in reading.by_beacon.items():
        is_first_beacon = not our_beacons and len(reading.by_beacon) == 1 and _is_near(case, alerts)
        if not (is_ours or beacon in our_beacons or is_first_beacon):
            why = "it is not plainly this incident's beacon"
            if our_beacons:
                why = f"this case follows {' and '.join(our_beacons)}"
            new.notes.append(f"Passed over: {beacon}, since {why}. Enter it as ours if it is.")
            continue

        _add_news_of_beacon(case, alerts, [alert for alert in known if alert.beacon == beacon], new)
        if alerts[-1].status == "cancellation":
            new.cancellations.append(alerts[-1])
            new.notes.append(_cancellation_text(alerts[-1]))

    if not new.alerts and not new.cancellations:
        raise InputError(f"there is nothing to enter. {' '.join(new.notes).removesuffix('.')}")
    return new


def with_alerts(case: ChartedCase, new: NewAlerts, tick: Tick = no_tick) -> ChartedCase:
    """Log each alert as an entry of its own, and each cancellation as a note. Drift the paths only once."""
    for alert in sorted(new.alerts, key=lambda alert: alert.time):
        likeliest = max(alert.positions, key=lambda position: position.probability)
        if case.tracks:
            # Imported paths can only be weighed, and by one position, which is the nearest to them.
            likeliest = min(alert.positions, key=lambda position: _distance_nm(case, position, alert.time))
        case = with_entry(
            case,
            ClueReported,
            alert.time,
            position=likeliest.position,
            error_nm=likeliest.error_nm,
            credibility=1.0,
            beacon=alert.beacon,
            alert_positions=tuple(alert.positions),
        )
    for cancellation in new.cancellations:
        case = with_entry(case, Noted, case.time_now(), text=_cancellation_text(cancellation))
    return case.derived(tick)


def _cancellation_text(cancellation: Alert) -> str:
    return f"The alert from {cancellation.beacon} was cancelled. The plan stands until all are known safe."


def _known_alerts(case: ChartedCase) -> list[_Known]:
    """Return the alerts among a case's starts and its standing entries."""
    positions_at: dict[tuple[str, datetime], list[AlertPosition]] = {}
    incident = case.known_incident
    for start in incident.starts if incident else ():
        if isinstance(start, AlertStart):
            position = AlertPosition(source=start.source, position=start.points[0], error_nm=start.error_nm)
            positions_at.setdefault((start.beacon, start.earliest), []).append(position)

    known = [_Known(beacon, time, positions) for (beacon, time), positions in positions_at.items()]
    for entry in case.log.standing(ClueReported).values():
        if entry.alert_positions:
            known.append(_Known(entry.beacon, entry.time, entry.alert_positions))
    return known


def _distance_nm(case: ChartedCase, position: AlertPosition, time: datetime) -> float:
    return Scene.of(case).distance_to_datum_nm(position.position, time)


def _is_near(case: ChartedCase, alerts: Sequence[Alert]) -> bool:
    """Say whether the last of a beacon's alerts that has a position is near the case's paths."""
    located = best_at_each_time(alerts)
    if not located:
        return False
    last = located[-1]
    return (
        min(_distance_nm(case, position, last.time) for position in last.positions) <= _PLAINLY_OURS_WITHIN_NM
    )


def _add_news_of_beacon(
    case: ChartedCase, alerts: Sequence[Alert], known: list[_Known], new: NewAlerts
) -> None:
    """Add to `new` those of one beacon's alerts that tell something, and a note on the others."""
    located = best_at_each_time(alerts)
    if not located and alerts[-1].status == "distress":
        new.notes.append(f"The {alerts[-1].title}, has no position.")

    thinned = _thinned(located)
    if len(thinned) < len(located):
        new.notes.append(f"Of {len(located)} AIS positions, one in each ten minutes is used.")

    n_repeated = 0
    for alert in thinned:
        if alert.time < case.began:
            new.notes.append(
                f"Passed over: the alert at {format_time(alert.time)}, which is before the incident."
            )
            continue
        require_not_far_ahead(case, alert.time, "the alert")

        _pass_over_old_fixes(alert, known)
        has_only_old_fixes = not alert.positions
        choose_positions(alert)
        if has_only_old_fixes or any(_repeats(alert, earlier) for earlier in known):
            n_repeated += 1
        elif not alert.positions:
            new.notes.extend(alert.understood())
        else:
            new.alerts.append(alert)
            known.append(_Known(alert.beacon, alert.time, alert.positions))
    if n_repeated:
        new.notes.append(f"Passed over: {counted(n_repeated, 'alert')} whose position the case has already.")


def _thinned(alerts: Sequence[Alert]) -> list[Alert]:
    """Leave out the AIS reports that come too soon before another. The latest is always kept."""
    kept: list[Alert] = []
    for alert in reversed(alerts):
        is_too_soon = bool(kept) and kept[-1].time - alert.time < _LEAST_TIME_BETWEEN_REPORTS
        if not (is_too_soon and alert.positions[0].source == "AIS"):
            kept.append(alert)
    return kept[::-1]


def _pass_over_old_fixes(alert: Alert, known: Sequence[_Known]) -> None:
    """Leave out a beacon's own fix that has not changed. It repeats its last one until it gets another."""
    earlier_places = {position.position for earlier in known for position in earlier.positions}
    for position in alert.positions:
        is_own_fix = position.source in (ENCODED, "AIS")
        if is_own_fix and position.position in earlier_places:
            alert.pass_over(position, "it has not changed since an earlier alert, and so may be old")


def _repeats(alert: Alert, earlier: _Known) -> bool:
    """Say whether an alert is of the same moment as an earlier one, and neither finer nor more resolved."""
    if alert.time != earlier.time or len(alert.positions) < len(earlier.positions):
        return False
    return all(
        any(agree(ours, theirs) and ours.error_nm >= theirs.error_nm for ours in alert.positions)
        for theirs in earlier.positions
    )
