import pytest
from PySide6.QtWidgets import QApplication

from survsearch.case.file import load_case, save_case
from survsearch_gui.cli import main
from survsearch_gui.commands.files import open_file
from tests.builders import at, case_with, unit_on


@pytest.fixture
def on_sortie(planner):
    planner.open(case_with(unit_on("helicopter", (2, 2.5), (6, 6.5)), error_nm=8)).sortie(0)
    return planner


def orders(planner):
    return planner.settle().document.current_tasking.orders


def test_an_order_is_issued_reported_from_its_track_and_retracted(on_sortie, tmp_path):
    order, before = orders(on_sortie)[0], on_sortie.figures()
    on_sortie.press("Issue")
    assert orders(on_sortie)[0].issued and not on_sortie.state.actions["edit_area"].isEnabled()
    fixes = "".join(
        f'<trkpt lat="{w.position[0]}" lon="{w.position[1]}"><time>{w.time.isoformat()}</time></trkpt>'
        for w in order.waypoints
    )
    on_sortie.press("Nothing found…")
    on_sortie.name_file(tmp_path / "flown.gpx").write_text(f"<gpx><trk><trkseg>{fixes}</trkseg></trk></gpx>")
    on_sortie.click(on_sortie.dialog.form.entries["file"].button)
    on_sortie.accept_import()
    on_sortie.press("OK")
    assert on_sortie.settle().document.current.allocation.belief.found_so_far == pytest.approx(
        order.chances.pos, abs=0.005
    )
    assert on_sortie.retract(2).figures() == before and len(on_sortie.case.log.entries) == 3


def test_every_kind_of_news_is_entered_and_the_papers_tell_it(on_sortie, tmp_path):
    on_sortie.news("Set the clock", time="in 90 min").news("Weather", wind="300/14", visibility_nm="5")
    on_sortie.news("Sighting", position="45-02N/019-58W", time="20 minutes ago").news(
        "Note", text="Kin <b>told</b>"
    )
    on_sortie.news("Debris", position="45-02N/019-59W", time="0725")
    on_sortie.menu("Log", "Datum buoy")
    on_sortie.dialog.form.entries["fixes"].setFocus()
    QApplication.clipboard().setText("0630\t45N/20W\n0730\t45-01N/020-00W")
    on_sortie.keys("Ctrl+V")
    on_sortie.press("OK")
    assert "forecast current was wrong by 0.7 NM" in on_sortie.settle().dialog.text()
    on_sortie.press("OK")
    text = " ".join(on_sortie.export("SITREP", tmp_path / "sitrep.txt").read_text().split())
    assert all(
        words in text
        for words in ("SITREP 1", "100710Z JUN 26: Sighting", "Kin <b>told</b>", "300T/14KTS", "Debris")
    )
    on_sortie.news("Found", position="45-02N/019-58W")
    assert "outline of the predicted cloud" in on_sortie.dialog.text()
    on_sortie.press("OK")
    assert "\nSITREP 2 AND FINAL" in on_sortie.export("SITREP", tmp_path / "last.txt").read_text()


def test_a_change_of_wind_on_the_incident_form_need_not_rewrite_the_past(on_sortie):
    on_sortie.keys("Ctrl+R", "Return")
    before = on_sortie.settle().document.current.allocation.belief.found_so_far
    on_sortie.keys("F4")
    on_sortie.fill(on_sortie.dialog.weather, wind="030/30\n")
    on_sortie.press("It has changed, from now")
    on_sortie.until(lambda: len(on_sortie.case.log.entries) == 2)
    assert on_sortie.settle().document.current.allocation.belief.found_so_far == pytest.approx(
        before, abs=1e-4
    )


def test_a_live_case_follows_the_clock_but_its_proposals_wait_to_be_planned_again(planner, clock):
    planner.keys("Ctrl+N")
    planner.fill(planner.dialog.starts.forms[0].kind_form, position="45N/20W", earliest="40 minutes ago")
    planner.fill(planner.dialog.weather, wind="270/10")
    planner.choose(planner.dialog.units.rows[0].kind.combo, "Helicopter")
    planner.press("Make the plan")
    first = orders(planner)[0]
    assert planner.case.is_live and first.sortie.start == at(2)
    clock.now = at(1.5)
    planner.until(lambda: "Plan again" in planner.case_page.cautions.labels[0].text())
    assert orders(planner)[0].route == first.route and "07:30Z" in planner.window.headline.clock.text()
    planner.press("Plan again")
    assert orders(planner)[0].sortie.start == at(2.5) and "Plan again" not in planner.advice()
    planner.news("Sighting", position="45N/20W", time="0800")
    assert "30 min in the future" in planner.dialog.text() and not planner.case.log.entries


def test_a_file_that_changed_on_disk_is_not_saved_over_unasked(planner, tmp_path):
    path = tmp_path / "case.survsearch"
    save_case(case_with(), path)
    open_file(planner.state, path)
    planner.news("Note", text="Ours")
    assert main(["log", str(path), "note", "Theirs"]) == 0
    planner.keys("Ctrl+S")
    assert (
        "changed on disk" in planner.settle().dialog.text()
        and load_case(path).log.entries[0].text == "Theirs"
    )
    planner.press("Save over it")
    planner.until(lambda: not planner.document.history.is_modified)
    planner.news("Note", text="More").keys("Ctrl+S")
    assert not planner.settle().dialog and load_case(path).log.entries[0].text == "Ours"


def test_an_overdue_remark_opens_its_own_report_and_the_chart_moves_on(on_sortie):
    on_sortie.edit_orders("Issue every")
    on_sortie.news("Set the clock", time="1400")
    assert on_sortie.view.periods_gone >= 8
    on_sortie.click(on_sortie.case_page.cautions.buttons[1])
    on_sortie.press("OK")
    assert [search.name for search in on_sortie.settle().case.flown] == ["A-2"]
