from survsearch_gui.dialogs.our_waters import OurWatersDialog
from survsearch_gui.settings import ANSWERS_FILE, settings_folder


def choose_fixes(planner, path, date):
    planner.name_file(path).write_text(f"time,lat,lon\n{date} 06:00,45.0,-20\n{date} 18:00,45.1,-20")


def test_an_answer_is_remembered_shown_and_forgotten(planner, tmp_path):
    (settings_folder() / ANSWERS_FILE).write_text('{"answers": [1')
    choose_fixes(planner, tmp_path / "first.csv", "03/04/2026")
    planner.press("Import tracks")
    check = planner.settle().dialog
    assert not check.recalled.isVisible()
    planner.select_in(check.boxes["date_order"], "4 March")
    planner.accept_import()

    waters = OurWatersDialog(planner.state)
    waters.open()
    planner.settle()
    choose_fixes(planner, tmp_path / "second.csv", "05/06/2026")
    planner.press("Add tracks…")
    assert "Remembered" in planner.settle().dialog.text()
    planner.press("Forget these answers")
    assert planner.settle().dialog.windowTitle() == "Which is meant?"


def test_the_next_file_opens_at_a_click_until_its_answers_are_forgotten(new_planner, tmp_path):
    first = new_planner()
    choose_fixes(first, tmp_path / "first.csv", "03/04/2026")
    first.press("Import tracks")
    first.select_in(first.settle().dialog.boxes["date_order"], "4 March")
    first.accept_import()

    second = new_planner()
    choose_fixes(second, tmp_path / "second.csv", "05/06/2026")
    second.press("Import tracks")
    check = second.settle().dialog
    assert check.ok.isEnabled() and check.recalled.isVisible() and "May" in check.summary.text().title()

    second.press("Forget these answers")
    second.settle()
    assert not check.ok.isEnabled() and not check.recalled.isVisible()


def test_columns_that_had_to_be_named_are_remembered_and_forgotten(new_planner, tmp_path):
    path = tmp_path / "buoy.csv"
    legend = "Col 1 = Time (UTC)\nCol 2 = Latitude (positive north)\nCol 3 = Longitude (positive west)"
    text = f"{legend}\nDATA\n2026-06-10 06:00,45.0,20\n2026-06-10 18:00,45.1,20"

    first = new_planner()
    first.name_file(path).write_text(text)
    first.press("Import tracks")
    first.settle().press("Use this")
    first.accept_import()

    second = new_planner()
    second.name_file(path)
    second.press("Import tracks")
    check = second.settle().dialog
    assert check.ok.isEnabled() and "1 time, 2 latitude, 3 longitude" in check.recalled.text()

    second.press("Forget these answers")
    second.settle()
    assert not check.ok.isEnabled() and not check.recalled.isVisible()
