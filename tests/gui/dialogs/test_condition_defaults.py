"""The water's temperature on the incident form."""

from PySide6.QtWidgets import QMessageBox

from survsearch.case.case import ChartedCase

WATER = "water_temperature_c"


def type_start(planner, dialog, position):
    planner.fill(dialog.starts.forms[0].kind_form, position=position, earliest="100600Z FEB 26")


def open_questions(dialog):
    return [box for box in dialog.findChildren(QMessageBox) if box.isVisible()]


def test_the_water_follows_the_start_and_a_lake_or_an_odd_one_is_queried(planner):
    planner.keys("Ctrl+N")
    dialog = planner.dialog
    type_start(planner, dialog, "59N 044W")
    planner.fill(dialog.weather, wind="270/5")
    planner.choose(dialog.units.rows[0].kind.combo, "Helicopter")
    planner.click(dialog.more.box)
    planner.fill(dialog.drift, hours="3", n_paths="50")
    assert dialog.conditions.value(WATER) < 5
    assert dialog.conditions.is_default(WATER)

    type_start(planner, dialog, "1S 033E")
    planner.click(dialog.ok)
    (question,) = open_questions(dialog)
    assert "no usual temperature" in question.text()
    planner.press("Type it", question)

    type_start(planner, dialog, "0N 030W")
    assert dialog.conditions.value(WATER) > 25
    planner.fill(dialog.conditions, water_temperature_c="8")
    planner.click(dialog.ok)
    (question,) = open_questions(dialog)
    assert "is usual here in February" in question.text()
    planner.press("Keep it", question)
    planner.until(lambda: isinstance(planner.case, ChartedCase))
    assert planner.case.conditions.water_temperature_c == 8
