"""The colours, the start page and the headline, as a planner sees them."""

import os
import subprocess
import sys

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QColor, QImage

from survsearch.operations.examples import example
from survsearch_gui import settings
from survsearch_gui.app import recent_cases
from survsearch_gui.app.view_commands import set_theme
from survsearch_gui.document.saving import save
from survsearch_gui.drawing.theme import PALETTES, PAPER
from survsearch_gui.drawing.thumbnail import PICTURED_EXAMPLES, THUMBNAIL_PX, example_picture_file
from tests.builders import case_with, unit_on
from tests.gui.planner import pixel

SCHEMES = {"light": PAPER, **PALETTES}
LEAST_CONTRAST = 4.5


def luminance(rgb):
    """Relative luminance as WCAG defines it, of bytes (..., 3)."""
    channels = np.asarray(rgb) / 255
    linear = np.where(channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4)
    return linear @ [0.2126, 0.7152, 0.0722]


def contrast(one, other):
    darker, lighter = sorted(luminance(QColor(colour).getRgb()[:3]) for colour in (one, other))
    return (lighter + 0.05) / (darker + 0.05)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_every_colour_of_text_stands_out_from_every_ground(scheme):
    palette = SCHEMES[scheme]
    assert contrast("black", "white") == pytest.approx(21)
    assert contrast(palette.on_primary, palette.primary) >= LEAST_CONTRAST
    assert contrast(palette.hint, palette.base) >= LEAST_CONTRAST
    for text in ("text", "faint", "accent", "second", "warning", "good"):
        for ground in ("window", "base", "hover", "selected", "sea"):
            assert contrast(getattr(palette, text), getattr(palette, ground)) >= LEAST_CONTRAST, (
                text,
                ground,
            )


def test_each_pictured_example_ships_for_day_and_night(qapp):
    for name in PICTURED_EXAMPLES:
        for palette in SCHEMES.values():
            assert QImage(str(example_picture_file(name, palette))).size() == THUMBNAIL_PX


def brightest_patch(widget, side_px=24):
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBX8888)
    pixels = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), image.width(), 4)
    rows = image.height() // side_px
    columns = image.width() // side_px
    light = luminance(pixels[: rows * side_px, : columns * side_px, :3])
    return light.reshape(rows, side_px, columns, side_px).mean(axis=(1, 3)).max()


def test_the_start_page_has_no_bright_patch_at_night(planner):
    assert brightest_patch(planner.window) > 0.9
    set_theme(planner.state, "dark")
    try:
        assert brightest_patch(planner.settle().window) < 0.4
    finally:
        set_theme(planner.state, "system")


def test_a_saved_case_is_noted_and_drawn_for_the_start_page(planner, tmp_path):
    path = tmp_path / "drill.survsearch"
    planner.open(example("paper-1"))
    assert planner.window.headline.next_step.text().endswith("stop after period 2.")
    planner.document.history.path = path
    save(planner.state)
    picture = recent_cases.thumbnail_file(path.resolve(), PALETTES["dark"])
    planner.until(picture.exists)
    assert recent_cases.last_seen(settings.recent_files()[0]).state == "Grid"

    [note] = picture.parent.glob("*.json")
    note.write_text("[]")
    assert recent_cases.last_seen(path.resolve()) is None


def test_the_filled_button_follows_the_headline_and_no_other_card_unfolds_unasked(planner):
    case = case_with(unit_on("helicopter", (2, 2.5)), unit_on("small-boat", (2.2, 3)), n_paths=200, hours=6)
    cards = planner.open(case).case_page.orders.cards

    def filled():
        planner.settle()
        return [card.button.accessibleName() for card in cards if card.button.property("primary")]

    assert filled() == ["Issue A-1"]
    planner.click(cards[0].button)
    assert filled() == ["Issue A-2"]
    assert planner.window.headline.next_step.text().startswith("Issue A-2")

    planner.sortie(1)
    planner.click(planner.chart, QPoint(5, planner.chart.height() // 2))
    assert planner.view.sortie is None
    assert not planner.case_page.orders.fold.isVisible()


def test_a_click_just_outside_an_outline_selects_its_card(planner):
    planner.open(case_with(unit_on("helicopter", (2, 2.5)), n_paths=200, hours=6))
    [order] = planner.document.tasking.orders
    corners_px = planner.chart.port.nm_to_px(order.placement.rectangle.corners_nm)
    side_px = corners_px[:2].mean()
    outward = np.exp(1j * np.angle(side_px - corners_px.mean()))
    for beyond_px, is_selected in ((4, True), (14, False)):
        planner.click(planner.chart, pixel(side_px + beyond_px * outward))
        assert planner.card(0).is_selected == is_selected


def test_the_window_opens_without_importing_what_it_may_never_need():
    code = "import sys, survsearch_gui.cli.command_line, survsearch_gui.app.application; print(*sys.modules)"
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    imported = subprocess.check_output([sys.executable, "-c", code], text=True, env=environment).split()
    assert "survsearch_gui.app.start_page" in imported
    heavy = {
        "pyqtgraph",
        "survsearch.readers.weather",
        "survsearch_gui.cli.command_table",
        "survsearch_gui.dialogs.incident_dialog",
        "survsearch_gui.dialogs.news_dialogs",
        "survsearch_gui.pdf",
    }
    assert heavy.isdisjoint(imported)
