"""Commands on the selected sortie, and on searches already made."""

from dataclasses import replace

from survsearch.allocation.schedule import Sortie, datum_at
from survsearch.case.case import Scenario
from survsearch.case.searches import SortieKey
from survsearch.errors import InputError
from survsearch.operations import sortie_edits
from survsearch.sorties.order import Order
from survsearch.sorties.patterns import Rectangle
from survsearch_gui.dialogs import sortie_dialogs
from survsearch_gui.document.app_state import Desk
from survsearch_gui.widgets.basic import ask


def chosen_sortie(desk: Desk) -> Sortie | None:
    tasking = desk.work.current_tasking
    sorties = tasking.solution.posed.sorties if tasking else []
    return next((sortie for sortie in sorties if sortie.key == desk.view.sortie), None)


def chosen_order(desk: Desk) -> Order | None:
    tasking, sortie = desk.work.current_tasking, chosen_sortie(desk)
    return tasking.order_for(sortie) if tasking and sortie else None


def flown_key(scenario: Scenario, index: int) -> SortieKey:
    return SortieKey(unit=scenario.flown[index].unit.name, start=scenario.flown[index].start)


def chosen_flown(desk: Desk) -> int | None:
    return next(
        (n for n in range(len(desk.scenario.flown)) if flown_key(desk.scenario, n) == desk.view.sortie), None
    )


def set_area(scenario: Scenario, desk: Desk, sortie: Sortie, rectangle: Rectangle) -> Scenario:
    tasking = desk.work.current_tasking
    if not tasking or sortie not in tasking.solution.posed.sorties:
        raise InputError("the plan has changed meanwhile: select the sortie again")
    if breaches := tasking.trial(sortie, rectangle)[1]:
        raise InputError(f"the area cannot go there: {breaches[0]}")
    return sortie_edits.with_area(tasking, sortie, rectangle)


def toggle_lock(desk: Desk) -> None:
    if (tasking := desk.work.current_tasking) and (order := chosen_order(desk)):
        scenario = sortie_edits.with_area(tasking, order.sortie, order.flight.rectangle, not order.locked)
        desk.work.edit("Unlock area" if order.locked else "Lock area", scenario)


def toggle_required(desk: Desk) -> None:
    if sortie := chosen_sortie(desk):
        desk.edit(
            "Require sortie", sortie_edits.with_required, sortie, sortie.key not in desk.scenario.required
        )


def reoptimise(desk: Desk) -> None:
    desk.edit("Re-optimise", sortie_edits.without_loose_areas)


def edit_area(desk: Desk) -> None:
    if not (sortie := chosen_sortie(desk)):
        return
    projection, order = desk.scenario.grid.placed.projection, chosen_order(desk)
    datum_nm = complex(projection.flatten(*datum_at(desk.scenario, sortie.start)))
    rectangle = order.flight.rectangle if order else Rectangle(datum_nm, 1j, 10, 10)

    def accept(typed: Rectangle) -> None:
        if typed.pattern != "sweep":
            side_nm = min(typed.along_nm, typed.across_nm)
            typed = replace(typed, along_nm=side_nm, across_nm=side_nm)
        desk.work.edit("Change area", set_area(desk.scenario, desk, sortie, typed))

    sortie_dialogs.area_dialog(
        desk.window, rectangle.as_area(sortie.key, projection, True), projection, accept
    ).open()


def can_report(desk: Desk) -> bool:
    return bool(chosen_order(desk) if desk.scenario.grid.chart else desk.work.current)


def report_search(desk: Desk) -> None:
    tasking, order, results = desk.work.current_tasking, chosen_order(desk), desk.work.current
    if tasking and order:
        sortie_dialogs.FlownDialog(desk, tasking, order).open()
    elif results and not desk.scenario.grid.chart:
        sortie_dialogs.searched_dialog(desk, results.solution).open()


def forget_search(desk: Desk) -> None:
    scenario, index = desk.scenario, chosen_flown(desk)
    if index is None:
        what, changed = (
            f"period {scenario.searched[-1].period}",
            scenario.changed(searched=scenario.searched[:-1]),
        )
    else:
        flown = scenario.flown[:index] + scenario.flown[index + 1 :]
        what, changed = scenario.flown[index].name, scenario.changed(flown=flown)
    choices = {"Forget it": lambda: desk.work.edit("Forget search", changed), "Cancel": None}
    ask(
        desk.window,
        f"Forget that {what} was searched? The chances go back to what they were without it.",
        choices,
    )


def set_now(desk: Desk) -> None:
    if tasking := desk.work.current_tasking:
        sortie_dialogs.now_dialog(desk, tasking).open()
