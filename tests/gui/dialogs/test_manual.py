"""The manual's links, and the guide's way to choose an object."""

import re
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from survsearch_gui.dialogs.manual import Manual, _anchor_of
from survsearch_gui.widgets.form import Form

DOCS = Path(__file__).parents[3] / "docs"


@pytest.mark.parametrize(
    ("link_text", "heading"),
    [("a chart's diamonds", "A chart's diamonds"), ("slippery shore", "Drift")],
    ids=["on the same page", "on another page"],
)
def test_a_link_brings_its_heading_to_the_top(planner, link_text, heading):
    planner.keys("F1")
    manual = planner.window.findChild(Manual)
    browser = manual.browser
    [tides] = manual.pages.findItems("Tidal streams", Qt.MatchFlag.MatchExactly)
    planner.click_item(manual.pages, manual.pages.indexFromItem(tides))

    inside_link = browser.document().find(link_text)
    inside_link.setPosition(inside_link.selectionStart() + 2)
    browser.setTextCursor(inside_link)
    planner.click(browser.viewport(), browser.cursorRect(inside_link).center())

    assert browser.cursorForPosition(QPoint(30, 8)).block().text() == heading


def test_every_link_to_a_heading_has_its_heading():
    links = []
    for page in DOCS.rglob("*.md"):
        for name, anchor in re.findall(r"\]\(([\w./-]*)#([^)]+)\)", page.read_text(encoding="utf-8")):
            links.append((page.parent / (name or page.name), anchor))
    assert links

    for target, anchor in links:
        headings = re.findall(r"^#+ (.+)$", target.read_text(encoding="utf-8"), re.MULTILINE)
        assert anchor in map(_anchor_of, headings), target


def test_choosing_the_default_object_from_the_matches_confirms_it(planner):
    planner.keys("Ctrl+N")
    [form] = [form for form in planner.dialog.findChildren(Form) if "leeway" in form.entries]
    planner.click(form.entries["leeway"].combo.lineEdit())
    planner.keys("Tab")
    assert form.is_default("leeway")

    planner.click(form.entries["leeway"].combo.lineEdit())
    planner.keys("Ctrl+A")
    planner.type("raft")
    matches = QApplication.activePopupWidget()
    deep_ballast = matches.model().index(0, 0)
    while deep_ballast.data() != "Life raft, deep ballast":
        assert deep_ballast.isValid()
        deep_ballast = deep_ballast.siblingAtRow(deep_ballast.row() + 1)
    at_px = matches.visualRect(deep_ballast).center()
    QTest.mouseClick(matches.viewport(), Qt.MouseButton.LeftButton, pos=at_px)

    assert form.entries["leeway"].combo.currentText() == "Life raft, deep ballast"
    assert not form.is_default("leeway")
