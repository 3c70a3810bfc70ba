"""The most serious remarks, each with the way to its remedy; all of them; and why a cell is searched."""

from functools import partial
from itertools import zip_longest

from survsearch.reports.headline import LEADING, against_pinned, headline, tasking_figures
from survsearch.reports.remarks import Remark, Remedy, cautions, remarks_on
from survsearch.reports.why_here import why_here
from survsearch_gui.document.app_state import AppState, Panel
from survsearch_gui.drawing.theme import colours
from survsearch_gui.widgets.basic import Label, Notes, as_tip, column, paragraph, row, sentence, small_button

_BUTTONS: dict[Remedy, str] = {
    "plan_again": "Plan again",
    "report": "Report…",
    "amend": "Amend",
    "log": "Log",
    "units": "Units",
    "incident": "Incident…",
    "orders": "Orders",
    "tables": "Tables",
    "analysis": "Analysis",
}


class Cautions(Panel):
    def __init__(self, state: AppState, most: int) -> None:
        super().__init__(state, follows_results=True)
        self.labels, self._remarks = [Label(size=0.92) for _ in range(most)], list[Remark]()
        self.buttons = [small_button("") for _ in range(most)]
        self.setLayout(lines := column(margin=3))
        for number, (label, remedy) in enumerate(zip(self.labels, self.buttons, strict=True)):
            remedy.clicked.connect(partial(self._remedy, number))
            lines.addLayout(line := row(label, remedy))
            line.setStretch(0, 1)
        state.minute_passed.connect(self.invalidate)

    def refresh(self) -> None:
        document = self.state.document
        if document.is_working and not (document.current and document.current.expected) and document.results:
            return  # those of the last plan stay until the next is whole, or the panel would jump
        remarks = cautions(document.results, len(self.labels)) if document.results else []
        if document.obstacle:
            remarks = [
                Remark(
                    "stop",
                    sentence(document.obstacle),
                    False,
                    "units" if "units" in document.obstacle else "tables",
                )
            ]
        self._remarks = remarks
        for label, remedy, remark in zip_longest(self.labels, self.buttons, remarks):
            label.say_or_hide(
                remark.gist if remark else "", "warning" if remark and remark.is_warning else "plain"
            )
            label.setToolTip(as_tip(remark.text) if remark else "")
            remedy.setVisible(bool(remark))
            remedy.setText(_BUTTONS[remark.remedy] if remark else "")

    def _remedy(self, number: int) -> None:
        remedy, state, tasking = self._remarks[number].remedy, self.state, self.state.document.current_tasking
        state.view.set(sortie=self._remarks[number].sortie)
        if name := {
            "plan_again": "plan_again",
            "report": "report_search",
            "amend": "amend",
            "incident": "edit_incident",
        }.get(remedy):
            state.actions[name if state.charted else "resize"].trigger()
        elif remedy in ("log", "orders"):
            noted = [
                order
                for order in (tasking.orders if tasking else ())
                if order.warnings or order.notes or "Shore" in order.terms
            ]
            state.view.set(sortie=noted[0].sortie.key if noted and remedy == "orders" else None)
            state.view.set(side=remedy.title())
        else:
            state.view.set(drawer=remedy.title())


class AllRemarks(Panel):
    def __init__(self, state: AppState) -> None:
        super().__init__(state, follows_results=True)
        self.notes = Notes("Remarks")
        state.minute_passed.connect(self.invalidate)
        self.setLayout(column(self.notes))

    def refresh(self) -> None:
        document, palette = self.state.document, colours()
        said = [(sentence(document.obstacle), False)] if document.obstacle else []
        if results := document.results:
            said += [(against_pinned(results, document.pinned), False)] if document.pinned else []
            said += [(remark.text, remark.is_warning) for remark in remarks_on(results)]
            figures = {
                name: text
                for name, text in headline(results).items()
                if name not in LEADING[bool(results.tasking)]
            }
            figures |= tasking_figures(results.tasking) if results.tasking else {}
            said.append((" ".join(f"{name}: {text}." for name, text in figures.items()), False))
        usual = palette.text if document.current else palette.faint
        self.notes.show_html(
            "".join(paragraph(text, palette.warning if is_warning else usual) for text, is_warning in said)
        )


class WhyHere(Panel):
    def __init__(self, state: AppState) -> None:
        super().__init__(state, follows_results=True)
        self.notes = Notes("Why here?")
        self.setLayout(column(self.notes))
        state.view.changed.connect(self.invalidate)

    def refresh(self) -> None:
        view, results, grid = self.state.view, self.state.document.current, self.state.case.grid
        lines = ["Once there is a plan, click a place to see why it is searched at this time, or why not."]
        if results and len(view.cells):
            cell = int(view.cells[0])
            place = view.clicked if grid.cell_at(view.clicked) == cell else complex(grid.centres(cell))
            lines = [f"{grid.period_name(view.period)}.", *why_here(results.allocation, place, view.period)]
        self.notes.show_html("".join(paragraph(line, colours().text) for line in lines))
