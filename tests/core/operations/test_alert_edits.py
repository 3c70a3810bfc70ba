"""A beacon's further alerts move the paths as Bayes's rule says, and are entered only once."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from survsearch.case.objects import SearchObject
from survsearch.drift.flows.readings import Reading
from survsearch.drift.forcing import Forcing
from survsearch.drift.incident import Incident
from survsearch.errors import InputError
from survsearch.operations.alert_edits import new_alerts, with_alerts
from survsearch.operations.log_edits import retracted
from survsearch.operations.new_case import from_incident
from survsearch.readers.alerts.reading import starts_from
from survsearch.readers.alerts.timing import Reference
from tests.alert_texts import ais, message

BEGAN = datetime(2026, 9, 14, 1, 30, tzinfo=UTC)
PAIR = "DOPPLER A - 45 00.0 N 020 00.0 W PROB 70 PERCENT\nDOPPLER B - 45 00.0 N 023 00.0 W PROB 30 PERCENT"


def case_from(text, n_paths=1000):
    incident = Incident(
        starts=starts_from(text, Reference(BEGAN)),
        wind=Forcing(kind="wind", readings=(Reading(direction_deg=180, speed_kn=10),)),
        current=Forcing(kind="current", readings=(Reading(direction_deg=0, speed_kn=0),)),
        hours=12,
        n_paths=n_paths,
    )
    return from_incident(incident, [SearchObject.of_kind("raft-deep")]).changed(is_exercise=True)


def entered(case, text, **options):
    return with_alerts(case, new_alerts(case, text, **options))


def cloud_nm(case, hours, longitude=-20):
    """Return the paths east + i·north of 45N at this longitude, and their weights."""
    paths = case.sampled
    column = np.abs(paths.time_s - BEGAN.timestamp() - 3600 * hours).argmin()
    east = (paths.longitude[:, column] - longitude) * 60 * np.cos(np.radians(45))
    return east + 60j * (paths.latitude[:, column] - 45), paths.weight / paths.weight.sum()


def mean_and_radius(points, weight):
    mean = np.average(points, weights=weight)
    return mean, np.sqrt(np.average(np.abs(points - mean) ** 2, weights=weight))


@pytest.fixture(scope="module")
def pair():
    return case_from(message(PAIR))


def test_a_second_pair_resolves_the_first_and_a_retraction_undoes_it(pair):
    second = (
        "DOPPLER A - 46 00.0 N 027 00.0 W PROB 80 PERCENT\nDOPPLER B - 45 01.0 N 023 00.0 W PROB 20 PERCENT"
    )
    after = entered(pair, message(second, "0330"))
    points, weight = cloud_nm(after, 2, longitude=-23)
    assert weight[np.abs(points) < 6].sum() > 0.999

    points, weight = cloud_nm(retracted(after, 1), 2, longitude=-23)
    assert weight[np.abs(points) < 20].sum() == pytest.approx(0.3)


def test_an_alert_agrees_with_bayes_rule_by_brute_force():
    first = message("DOA - 45 00.0 N 020 00.0 W")
    many = case_from(first, n_paths=12_000)
    seen, weight = cloud_nm(many, 4)
    sigma_nm = 0.481 / 1.1774
    weight = weight * np.exp(-(np.abs(seen - 2.5j) ** 2) / (2 * sigma_nm**2))

    after = entered(case_from(first), message("DOA - 45 02.5 N 020 00.0 W ESTIMATED ERROR 1 NM", "0530"))
    for hours in (4, 10):
        wanted_mean, wanted_radius = mean_and_radius(cloud_nm(many, hours)[0], weight)
        mean, radius = mean_and_radius(*cloud_nm(after, hours))
        assert abs(mean - wanted_mean) < 0.2 * wanted_radius
        assert radius == pytest.approx(wanted_radius, rel=0.12)


def test_the_search_goes_to_a_beacon_outside_the_cloud(pair):
    after = entered(pair, message("ENCODED - 45 40.0 N 020 00.0 W", "0330"))
    mean, radius = mean_and_radius(*cloud_nm(after, 2))
    assert abs(mean - 40j) < 0.1
    assert radius < 0.3
    assert "moved to the beacon" in " ".join(after.sampled.notes)


def test_twenty_alerts_teach_the_drift_and_leave_a_cloud():
    case = case_from(ais(970000001, 45, -20))
    lines = [
        f"{BEGAN + timedelta(hours=n / 2):%Y-%m-%d %H:%M:%S} {ais(970000001, 45 + 0.4 * n / 60, -20)}"
        for n in range(1, 21)
    ]
    after = entered(case, "\n".join(lines))
    mean, radius = mean_and_radius(*cloud_nm(after, 12))
    assert len(after.log.entries) == 20
    assert len(after.sampled) == 1000
    assert abs(mean - 9.6j) < 0.5
    assert 0.2 < radius < 1.5


def test_a_repeat_or_another_beacon_is_not_entered(pair):
    with pytest.raises(InputError, match="has already"):
        new_alerts(pair, message(PAIR))

    other = message("ENCODED - 45 01.0 N 020 00.0 W", "0330", hex_id="ADCD0228C500401")
    with pytest.raises(InputError, match="this case follows hex ID 1D0E4E9142FFBFF"):
        new_alerts(pair, other)

    after = entered(pair, other * 2, is_ours=True)
    assert len(after.log.entries) == 1
    with pytest.raises(InputError, match="has already"):
        new_alerts(after, other.replace("0330", "0430"))
