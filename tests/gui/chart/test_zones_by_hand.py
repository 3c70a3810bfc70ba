"""Drawing, changing and removing zones with the mouse and the keys."""

import pytest

from survsearch.case.file import load_case, save_case
from tests.builders import case_with
from tests.gui.planner import pixel


def test_a_zone_is_drawn_reshaped_removed_and_undone(planner, written, tmp_path):
    planner.open(case_with())
    middle_px = complex(*planner.chart.rect().center().toTuple())
    corners_px = [middle_px + offset_px for offset_px in (-60 - 60j, 60 - 60j, 60j)]
    planner.keys("Ctrl+5")
    for at_px in [*corners_px, corners_px[0]]:
        planner.click(planner.chart, pixel(at_px))
    planner.fill(planner.dialog.form, name="Range")
    planner.press("OK")
    (zone,) = planner.settle().case.zones
    assert planner.chart.port.position_to_px(zone.corners[2]) == pytest.approx(corners_px[2], abs=1.5)
    texts = written(planner.chart)
    assert "Range: closed" in texts and any(text.startswith("No unit can reach") for text in texts)

    planner.drag(corners_px[2], corners_px[2] + 30j)
    (moved,) = planner.settle().case.zones
    assert moved.corners[2][0] < zone.corners[2][0] and moved.corners[:2] == zone.corners[:2]

    planner.keys("Delete")
    assert not planner.case.zones
    planner.keys("Ctrl+Z")
    save_case(planner.case, tmp_path / "zoned.survsearch")
    assert load_case(tmp_path / "zoned.survsearch").zones == (moved,)


def test_a_drag_draws_a_circle_and_a_bad_time_is_refused(planner):
    planner.open(case_with())
    middle_px = complex(*planner.chart.rect().center().toTuple())
    planner.keys("Ctrl+5")
    planner.drag(middle_px, middle_px + 50)
    planner.fill(planner.dialog.form, start="1000", end="0900")
    planner.press("OK")
    assert "must end after" in planner.dialog.fault.text()

    planner.fill(planner.dialog.form, end="1100")
    planner.press("OK")
    (zone,) = planner.case.zones
    assert zone.radius_nm == pytest.approx(50 / planner.chart.port.px_per_nm, rel=0.03)
    assert (zone.start.hour, zone.end.hour) == (10, 11)
