"""The cards of the Orders panel, and the log's time line."""

from datetime import timedelta

from survsearch.case.log import Log, Noted
from survsearch.reports.log_events import LogEvents
from tests.builders import case_with, unit_on


def two_sorties():
    return case_with(unit_on("helicopter", (2, 2.5), (4, 4.5)), error_nm=8, n_paths=100, hours=6)


def test_a_card_follows_the_keys_and_the_clock_from_proposal_to_report(planner):
    panel = planner.open(two_sorties()).case_page.orders
    first, second = planner.document.tasking.orders
    planner.click(planner.card(0))
    planner.keys("Down")
    assert planner.state.chosen_order is second and not panel.details.isVisible()
    planner.keys("Return")
    assert panel.details.isVisible() and "Alfa 2" in panel.details.toPlainText()

    # A card's button acts on that card, whichever is selected.
    planner.click(planner.card(0).button)
    assert planner.card(0).status.text == "Issued"
    assert [order.name for order in planner.case.log.open_orders.values()] == [first.name]
    for minutes, status in [(130, "Under way"), (55, "Overdue")]:
        planner.news("Set the clock", time=f"in {minutes} min")
        assert planner.card(0).status.text == status

    planner.click(planner.card(0).button)
    planner.press("OK")
    reported = planner.card(1)
    assert reported.status.text == "Reported"
    planner.tab(planner.case_page.panels, "Log")
    log = planner.case_page.log.list.log
    assert log.words(log.place_of(4)).effect == f"Ruled out {reported.chance.text}"
    assert log.place_of(4) < log.place_of(3)  # the search ended before the clock was last set

    planner.retract(4)
    log = planner.case_page.log.list.log
    assert log.words(log.place_of(4)).is_retracted and not log.words(log.place_of(4)).effect


def test_stale_cards_say_so_and_cannot_be_issued(planner):
    panel = planner.open(two_sorties()).case_page.orders
    planner.document.is_live = False
    planner.document.edit("Fewer units", planner.case.changed(units=[unit_on("helicopter", (3, 4))]))
    assert "Out of date" in panel.notice.text() and not planner.card(0).button.isEnabled()


def test_a_full_log_words_only_the_entries_near_the_view(planner, monkeypatch):
    case = two_sorties()
    times = [case.began + timedelta(minutes=minute) for minute in range(10_000)]
    notes = [Noted(time=time, entered=time, text="Called the harbour") for time in times]
    worded = set()
    words = LogEvents.words
    monkeypatch.setattr(LogEvents, "words", lambda log, place: worded.add(place) or words(log, place))
    planner.open(case)
    planner.document.is_live = False
    planner.document.record(case.changed(log=Log(entries=notes)))

    planner.tab(planner.case_page.panels, "Log")
    planner.click(planner.case_page.log.list.viewport())
    planner.keys("Ctrl+End")
    assert planner.view.entry == 10_000 and 0 < len(worded) < 300
