"""Choosing among the positions of one alert.

A 406 MHz message may have up to five. The beacon's own (encoded) position is usually the finest, but may be
old or wrong. The two Doppler positions mirror each other about the satellite's track, and only one is true.
So a position is trusted when the centre has confirmed it, or when one found in another way agrees with it.
The finest of those is used. If none is trusted, all are kept, each with a probability.
"""

from collections.abc import Sequence
from itertools import combinations

from survsearch.drift.alert_position import AlertPosition
from survsearch.drift.starts.start import circle_around
from survsearch.readers.alerts.alert import HALF_TO_95_PER_CENT, Alert
from survsearch.readers.alerts.sit185 import CONFIRMED, DOPPLER_A, DOPPLER_B
from survsearch.sea.coast import is_on_land, nearest_water
from survsearch.sea.projection import course_and_distance

# These three are assumptions. Two positions agree if they are within 20 km, or within their 95 % radii.
_AGREEING_WITHIN_NM = 10.8
_FASTEST_DRIFT_KN = 4  # it widens that distance for positions of different times
# A position is ashore if there is no water within so many of its errors. About 4 % lies beyond such a coast.
_ERRORS_TO_WATER = 1.5
_EVERY_NTH_POINT = 6  # of a circle, when it is tested for water


def distance_nm(one: AlertPosition, other: AlertPosition) -> float:
    _, distance = course_and_distance(one.position, other.position)
    return distance


def agree(one: AlertPosition, other: AlertPosition, hours_apart: float = 0) -> bool:
    """Say whether two positions can be of the same beacon."""
    errors_nm = (one.error_nm + other.error_nm) / HALF_TO_95_PER_CENT
    return distance_nm(one, other) <= max(_AGREEING_WITHIN_NM, errors_nm) + _FASTEST_DRIFT_KN * hours_apart


def choose_positions(alert: Alert) -> None:
    """Leave an alert with only the positions to use, and with a remark on each of the others."""
    trusted = _trusted(alert.positions)
    if trusted:
        best = min(trusted, key=lambda position: position.error_nm)
        for position in alert.positions:
            if position == best:
                continue
            apart_nm = distance_nm(position, best)
            reason = f"it is {apart_nm:,.0f} NM from the {best.source} position, which is confirmed"
            if position in trusted:
                reason = f"it agrees with the {best.source} position, and is no finer"
            alert.pass_over(position, reason)
        alert.positions = [best.changed(probability=1.0)]
    else:
        _share_among_methods(alert)

    for position in alert.positions:
        if _is_ashore(position):
            alert.pass_over(
                position, "it is ashore, where no drift can be computed, so tell those who search on land"
            )


def resolve_by(alert: Alert, others: Sequence[Alert]) -> None:
    """Keep only one of an alert's positions, if it alone agrees with another alert from the same beacon."""
    for other in others:
        hours_apart = abs((alert.time - other.time).total_seconds()) / 3600
        agreeing = [
            position
            for position in alert.positions
            if any(agree(position, theirs, hours_apart) for theirs in other.positions)
        ]
        # Two reports of one satellite pass have the same mirror image, so they resolve nothing.
        if len(agreeing) == 1 and len(alert.positions) > 1:
            [kept] = agreeing
            for position in alert.positions:
                if position != kept:
                    alert.pass_over(position, f"only the {kept.source} position agrees with an earlier alert")
            alert.positions = [kept.changed(probability=1.0)]


def _method_of(position: AlertPosition) -> str:
    """Return how a position was found. The two of a Doppler pair are found in one way."""
    return position.source.replace(DOPPLER_B, DOPPLER_A)


def _trusted(positions: Sequence[AlertPosition]) -> list[AlertPosition]:
    """Return the confirmed position and those that agree with it, or else those that confirm each other."""
    for confirmed in positions:
        if confirmed.source == CONFIRMED:
            return [confirmed, *(position for position in positions if agree(position, confirmed))]

    pairs = [
        pair for pair in combinations(positions, 2) if len(set(map(_method_of, pair))) == 2 and agree(*pair)
    ]
    if not pairs:
        return []
    one, other = min(pairs, key=lambda pair: distance_nm(*pair))
    others = [position for position in positions if agree(position, one) and agree(position, other)]
    return [one, other, *others]


def _share_among_methods(alert: Alert) -> None:
    """Give equal probability to each way of finding a position, where they disagree."""
    n_methods = len({_method_of(position) for position in alert.positions})
    if n_methods > 1:
        alert.positions = [
            position.changed(probability=position.probability / n_methods) for position in alert.positions
        ]
        alert.remarks.append("The positions conflict. Each way of finding them is assumed to be as likely.")


def _is_ashore(position: AlertPosition) -> bool:
    """Say whether a position is too far inland for its error to put it on the water."""
    if nearest_water(*position.position) is not None:
        return False
    circle = circle_around(position.position, _ERRORS_TO_WATER * position.error_nm)
    return all(is_on_land(*point) for point in circle[::_EVERY_NTH_POINT])
