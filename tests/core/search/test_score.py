import numpy as np
import pytest

from survsearch.operations.new_case import from_incident


def fly_past(order, sampled, rng, step_s=4.0):
    """The chance of finding each path, from the printed waypoints and the stored tracks alone.

    The unit moves in small steps. In each step it has a
    chance of seeing what is near, which falls with the distance and adds up to the sweep width.
    """
    times_s = np.array([each.time.timestamp() for each in order.waypoints])
    north, east = np.transpose(order.route)
    east = np.unwrap(east, period=360)
    width_nm, speed_kn = order.sortie.widths_nm[0], order.sortie.unit.craft.useful_speed_kn
    sigma_nm, hazard = 0.45 * max(width_nm, order.spacing_nm * 0.8), np.zeros(len(sampled))
    longitude = east[0] + (sampled.longitude - east[0] + 180) % 360 - 180
    for time_s in np.arange(times_s[0] + rng.random() * step_s, times_s[-1], step_s):
        fix = np.interp(time_s, sampled.time_s, np.arange(len(sampled.time_s)))
        early, blend = int(fix), fix % 1
        here = [
            each[:, early] * (1 - blend) + each[:, early + 1] * blend
            for each in (sampled.latitude, longitude)
        ]
        up_nm = 60.1 * (here[0] - np.interp(time_s, times_s, north))
        across_nm = 60.2 * (here[1] - np.interp(time_s, times_s, east)) * np.cos(np.radians(here[0]))
        nearness = np.exp(-(up_nm**2 + across_nm**2) / (2 * sigma_nm**2)) / (2 * np.pi * sigma_nm**2)
        hazard += np.nan_to_num(nearness) * width_nm * speed_kn * step_s / 3600
    return 1 - np.exp(-hazard)


def test_the_claimed_pos_survives_flying_the_legs_past_fresh_paths(raft, raft_tasking):
    fresh = from_incident(raft.incident.changed(seed=7, n_paths=3000), raft.objects).sampled
    unfound, rng = np.ones(len(fresh)), np.random.default_rng(0)
    for order in raft_tasking.orders:
        found = fly_past(order, fresh, rng, 600 / order.sortie.unit.craft.speed_kn)
        assert (unfound * found).mean() == pytest.approx(order.chances.pos, abs=0.02)
        unfound *= 1 - found
    assert 1 - unfound.mean() == pytest.approx(raft_tasking.cumulative_pos, abs=0.02)
