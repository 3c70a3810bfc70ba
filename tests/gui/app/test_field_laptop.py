"""A laptop that sleeps, has its clock changed, or runs from a stick that is pulled out."""

import errno
import json
import locale
import os
import subprocess
import sys
from datetime import timedelta

import pytest
from PySide6.QtWidgets import QApplication

from survsearch.case.file import dump_record, load_case, save_case
from survsearch.errors import InputError
from survsearch.operations.examples import example
from survsearch.operations.order_edits import issued
from survsearch_gui import settings
from survsearch_gui.cli import main
from survsearch_gui.commands.files import open_file
from survsearch_gui.document.faults import FaultReporter
from survsearch_gui.document.recovery import RecoveryFile
from tests.builders import case_with, tasked, unit_on
from tests.gui.planner import pause

HOUR = timedelta(hours=1)


@pytest.fixture
def live(clock, new_planner):
    case = case_with(unit_on("helicopter", (2, 4), (9, 11))).changed(is_live=True, now=clock.now)
    tasking = tasked(case)
    return new_planner().open(issued(tasking, tasking.orders[:1]))


def told(planner):
    planner.until(lambda: planner.dialog)
    return planner.dialog.text()


def test_six_hours_of_sleep_change_nothing_until_the_planner_plans_again(live, clock):
    before = live.case
    clock.now += 6 * HOUR
    assert "slept for 6 h" in told(live) and live.case is before
    live.press("Plan again")
    live.until(lambda: live.case is not before)
    assert live.settle().case.planned_from == clock.now and live.case.log == before.log
    assert "overdue" in live.advice()


def test_a_clock_that_was_wrong_and_is_put_back_leaves_no_trace(live, clock):
    right, figures = clock.now, live.figures()
    clock.now += 12 * HOUR
    told(live)
    live.press("Plan again")
    live.until(lambda: live.case.planned_from == clock.now)
    clock.now = right
    assert "put back by 12 h" in told(live)
    live.keys("Return")
    assert "12 h ahead of this computer's clock" in live.advice()
    live.menu("Log", "Plan again")
    assert live.settle().case.planned_from == right and live.figures() == figures


def test_a_time_is_counted_from_when_it_is_typed_and_an_open_form_outlives_sleep(live, clock):
    live.menu("Log", "Sighting")
    dialog = live.dialog
    clock.now += 3 * HOUR
    live.fill(dialog.form, position="45N/20W", time="10 minutes ago")
    seen = clock.now - HOUR / 6
    clock.now += 3 * HOUR
    pause(1200)
    assert live.dialog is dialog
    live.press("OK")
    live.until(lambda: len(live.case.log.entries) == 2)
    assert live.case.log.entries[-1].time == seen and "slept for 6 h" in told(live)


def test_a_time_in_a_table_is_counted_from_when_it_is_entered(live, clock):
    live.menu("Log", "Datum buoy")
    live.dialog.form.entries["fixes"].setFocus()
    clock.now += 3 * HOUR
    QApplication.clipboard().setText("2 h ago\t45N/20W\n1 h ago\t45-01N/020-00W")
    live.keys("Ctrl+V")
    fixed_s = [(clock.now - hours * HOUR).timestamp() for hours in (2, 1)]
    clock.now += HOUR / 2
    live.press("OK")
    live.until(lambda: len(live.case.log.entries) == 2)
    assert list(live.case.log.entries[-1].buoys[0].time_s) == fixed_s


def test_a_failed_autosave_is_tried_again(planner):
    folder, warnings = settings.data_folder() / "recovery", []
    planner.state.said.connect(lambda text, _: warnings.append(text))

    def held(*arguments):
        raise InputError("it is held")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(RecoveryFile, "keep", held)
        planner.open(case_with()).news("Note", text="Flare seen")
        planner.until(lambda: any("Autosave failed" in text for text in warnings))
    planner.until(lambda: list(folder.glob("*.survsearch")))


def test_a_crash_is_found_at_the_next_start_and_only_then():
    crash = "from survsearch_gui.document.faults import *\n"
    crash += "with recording_crashes() as found: print(found, flush=True); "
    runs = [
        subprocess.run([sys.executable, "-c", crash + then], capture_output=True, text=True).stdout.strip()
        for then in ("faulthandler._sigsegv()", "pass", "pass")
    ]
    assert runs == ["False", "True", "False"] and "crashed" in (
        settings.data_folder() / "errors.log"
    ).read_text("utf-8")


def test_a_stick_pulled_out_in_the_middle_of_a_save(planner, tmp_path, monkeypatch):
    stick, pocket = tmp_path / "stick", tmp_path / "pocket"
    stick.mkdir()
    save_case(case_with(), stick / "case.survsearch")
    open_file(planner.state, stick / "case.survsearch")
    planner.news("Note", text="Flare seen")
    planner.until(lambda: list(settings.data_folder().glob("recovery/*.survsearch")))
    planner.settle()

    def pulled_out(scratch, target):
        stick.rename(pocket)
        raise OSError(errno.EIO, os.strerror(errno.EIO))

    with monkeypatch.context() as patch:
        patch.setattr(type(stick), "replace", pulled_out)
        planner.keys("Ctrl+S")
        assert "its drive is gone" in told(planner) and planner.window.isWindowModified()
    assert not load_case(pocket / "case.survsearch").log.entries
    assert load_case(next(settings.data_folder().glob("recovery/*.survsearch"))).log.entries
    pocket.rename(stick)
    planner.press("Try again")
    planner.until(lambda: not planner.window.isWindowModified())
    assert load_case(stick / "case.survsearch").log.entries[0].text == "Flare seen"


def test_a_bundle_keeps_its_settings_and_finds_its_cases_under_another_letter(tmp_path, monkeypatch):
    home = settings.data_folder()
    (home / "station.json").write_text("the station's")
    monkeypatch.delenv("SURVSEARCH_HOME")
    monkeypatch.setattr(settings, "data_folder", lambda: home)
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    for folder in ("settings", "cases"):
        (tmp_path / "E" / folder).mkdir(parents=True)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "E/survsearch"))
    settings.remember_file(tmp_path / "E/cases/a.survsearch")
    (tmp_path / "E").rename(tmp_path / "F")
    monkeypatch.setattr(sys, "executable", str(tmp_path / "F/survsearch"))
    assert settings.recent_files() == [tmp_path / "F/cases/a.survsearch"]
    assert settings.last_folder() == str(tmp_path / "F/cases")
    assert (settings.settings_folder() / "station.json").read_text() == "the station's"
    assert settings.settings_folder() == tmp_path / "F/settings"


def test_a_guessed_code_page_is_said_and_another_script_is_refused(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(locale, "getencoding", lambda: "cp1252")
    path, saved = tmp_path / "case.survsearch", json.loads(dump_record(example("paper-1"), "scenario"))
    for name, code_page in (("Bjørn", "cp1252"), ("Поиск рыбака", "cp1251")):
        saved["scenario"]["name"] = name
        path.write_bytes(json.dumps(saved, ensure_ascii=False).encode(code_page))
        if code_page == "cp1252":
            assert main(["solve", str(path)]) == 0 and "read as cp1252" in capsys.readouterr().err
    with pytest.raises(InputError, match="save it as UTF-8"):
        load_case(path)


def test_a_bundle_that_loses_its_own_files_says_so(on_paper, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", FaultReporter(on_paper.state, on_paper.window.recovery))
    monkeypatch.setattr(sys, "executable", str(tmp_path / "gone/survsearch"))
    on_paper.state.run("Importing", lambda *_: sys.exit("it has been moved or deleted"), print)
    assert "lost the drive that it runs from" in told(on_paper)
