"""The side panel that shows each sortie as a card: those that are tasked, left out and flown.

One card is *on show*: the selected one or, with none selected, the first. Commands act on that card, and
it alone can be unfolded. Which sortie is selected is kept in the view, so the chart and the cards agree.
"""

from datetime import datetime
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QMenu, QSizePolicy, QWidget

from survsearch.case.case import ChartedCase
from survsearch.reports.next_step import area_to_act_on
from survsearch.reports.order_list import about_sortie
from survsearch.reports.sortie_cards import SortieCard, sortie_cards
from survsearch.sorties.tasking import Tasking
from survsearch_gui.commands.sorties import can_toggle_first_at_once, sends_first_at_once
from survsearch_gui.document.app_state import AppState, Panel
from survsearch_gui.document.view_state import last_moment
from survsearch_gui.panels.order_card import COMMAND_OF_STAGE, OrderCard
from survsearch_gui.panels.order_fold import OrderFold
from survsearch_gui.widgets.basic import Label, as_tip, column, row, scrolling, small_button
from survsearch_gui.widgets.style import SMALL_GAP_PX, SMALL_TEXT, scaled_font

# The names of the commands under Edit orders: those for the selected sortie, and those for the whole plan.
_SORTIE_COMMANDS = ("edit_area", "area", "lock_area", "require_sortie", "amend")
_PLAN_COMMANDS = ("issue_all", "reoptimise")

_FIRST_AT_ONCE_TIP = (
    "A unit on scene can answer a signal and give survivors hope. Untick this to let it wait for the time "
    "when it would find most. Times that you typed are never moved."
)
_STALE_TEXT = "Out of date: the case has changed since these orders were planned."


class OrdersPanel(Panel):
    """A scrolling column of cards, above the controls that are not any one card's."""

    def __init__(self, state: AppState) -> None:
        super().__init__(state, follows_results=True)
        self.sorties: list[SortieCard] = []
        self.cards: list[OrderCard] = []  # one for each sortie. Any more are hidden, and kept for use again
        self.is_unfolded = False
        self._place_on_show: int | None = None

        self.notice = Label()
        self.fold = OrderFold(state)
        self.details = self.fold.details
        self._card_column = column()
        self.list = scrolling(column(self._card_column, self.fold, None, margin=SMALL_GAP_PX))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setAccessibleName("Sorties")
        self.notice.setContentsMargins(SMALL_GAP_PX, SMALL_GAP_PX, SMALL_GAP_PX, 0)

        self.edit_menu = QMenu(self)
        self.edit_menu.addActions([state.actions[name] for name in _SORTIE_COMMANDS])
        self.edit_menu.addSeparator()
        self.edit_menu.addActions([state.actions[name] for name in _PLAN_COMMANDS])
        self._edit_button = small_button("Edit orders", self.edit_menu)
        self.first_at_once = QCheckBox("Send the first unit at once")
        self.first_at_once.setFont(scaled_font(self.font(), SMALL_TEXT))
        self.first_at_once.setToolTip(as_tip(_FIRST_AT_ONCE_TIP))

        foot = row(self.first_at_once, None, self._edit_button)
        foot.setContentsMargins(SMALL_GAP_PX, 0, SMALL_GAP_PX, SMALL_GAP_PX)
        self.setLayout(column(self.notice, self.list, foot))

        # A card that has just unfolded has its place only once Qt has laid the column out again.
        self._scroll_timer = QTimer(self, singleShot=True, interval=0)
        self._scroll_timer.timeout.connect(self._scroll_to_card_on_show)

        self.first_at_once.clicked.connect(state.actions["first_at_once"].trigger)
        state.view.changed.connect(self._view_changed)
        state.minute_passed.connect(self.invalidate)
        state.document.opened.connect(self._case_opened)

    # Showing the plan

    @property
    def _tasking(self) -> Tasking | None:
        """Return the latest tasking, or the trial one while an area is dragged."""
        return self.state.document.trial or self.state.document.tasking

    @property
    def _is_stale(self) -> bool:
        """Return whether the case has changed since the orders on show were planned."""
        return self.state.document.current_tasking is None

    def refresh(self) -> None:
        tasking = self._tasking
        self.first_at_once.setChecked(sends_first_at_once(self.state))
        self.first_at_once.setVisible(can_toggle_first_at_once(self.state))

        self.sorties = sortie_cards(tasking) if tasking else []
        while len(self.cards) < len(self.sorties):
            self._add_card()
        case = self.state.charted
        next_area = area_to_act_on(case, self.state.document.current) if case else None
        for card, sortie in zip(self.cards, self.sorties, strict=False):
            card.show_sortie(sortie, is_stale=self._is_stale, is_next=sortie.area == next_area)
        for place, card in enumerate(self.cards):
            card.setVisible(place < len(self.sorties))

        self._show_notice(tasking)
        self._show_choice()

    def _add_card(self) -> None:
        place = len(self.cards)
        card = OrderCard()
        card.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        card.clicked.connect(partial(self._card_clicked, place))
        card.arrow_clicked.connect(partial(self._toggle_fold, place))
        card.button.clicked.connect(partial(self._button_clicked, place))
        card.installEventFilter(self)
        self._card_column.addWidget(card)
        self.cards.append(card)

    def _show_notice(self, tasking: Tasking | None) -> None:
        """Say why there are no orders, or that they are stale and nothing is working on new ones."""
        is_working = self.state.document.is_working
        if tasking is None and is_working:
            self.notice.say_or_hide("Placing the areas…", "faint")
        elif tasking is None:
            self.notice.say_or_hide("The orders appear here once there is a plan.", "faint")
        elif self._is_stale and not is_working:
            self.notice.say_or_hide(_STALE_TEXT, "warning")
        elif not tasking.orders and not tasking.left_out:
            self.notice.say_or_hide(" ".join(about_sortie(tasking, None).notes))
        else:
            self.notice.say_or_hide("")

    def _show_choice(self) -> None:
        """Mark the card that is on show, and unfold it if that is wanted."""
        self._place_on_show = self._find_place_on_show()
        has_selection = self.state.view.sortie is not None
        for place, card in enumerate(self.cards):
            is_on_show = place == self._place_on_show
            card.show_choice(
                is_selected=is_on_show and has_selection,
                is_on_show=is_on_show,
                is_unfolded=is_on_show and self.is_unfolded,
            )

        # If the selected sortie has gone from the plan, Tab must still lead to the cards.
        if self.cards and self._place_on_show is None:
            self.cards[0].setFocusPolicy(Qt.FocusPolicy.StrongFocus)

        tasking = self._tasking
        if tasking is None or self._place_on_show is None:
            self.fold.hide()
            return
        card = self.cards[self._place_on_show]
        if any(other.hasFocus() for other in self.cards):
            card.setFocus()  # a new plan may have moved the selected sortie to another card
        card.hold(self.fold)
        if self.is_unfolded:
            self.fold.show_sortie(tasking, is_stale=self._is_stale)
        self.fold.setVisible(self.is_unfolded)
        self._order_tab_stops(card)

    def _find_place_on_show(self) -> int | None:
        """Find the selected sortie's card or, with none selected, the first card of one that is to come."""
        key = self.state.view.sortie
        if key is None:
            has_one_to_come = bool(self.sorties) and self.sorties[0].stage in COMMAND_OF_STAGE
            return 0 if has_one_to_come else None

        # The part of a sortie that was flown may have the same key as what is left of it.
        places = [place for place, sortie in enumerate(self.sorties) if sortie.key == key]
        if self._place_on_show in places:
            return self._place_on_show
        return next(iter(places), None)

    def _order_tab_stops(self, card: OrderCard) -> None:
        """Make Tab go through the card on show from top to bottom, just before the panel's foot."""
        fold = self.fold
        stops = [card, card.button, fold.copy, fold.amend, fold.report, fold.details]
        stops += [self.first_at_once, self._edit_button]
        before = self.list.previousInFocusChain()
        while before and before.focusPolicy() == Qt.FocusPolicy.NoFocus:
            before = before.previousInFocusChain()
        for stop in stops:
            if before:
                QWidget.setTabOrder(before, stop)
            before = stop

    def _scroll_to_card_on_show(self) -> None:
        """Scroll no further than is needed to see the whole card, or its top if it is too high for that."""
        if self._place_on_show is None:
            return
        card = self.cards[self._place_on_show]
        bar = self.list.verticalScrollBar()
        least_px = card.geometry().bottom() + SMALL_GAP_PX - self.list.viewport().height()
        most_px = card.y() - SMALL_GAP_PX
        bar.setValue(min(max(bar.value(), least_px), most_px))

    # Following the planner

    def _case_opened(self) -> None:
        self.is_unfolded = False
        self.list.verticalScrollBar().setValue(0)

    def _view_changed(self, names: set[str]) -> None:
        """Go to the card of a sortie that was selected, here or anywhere else."""
        if "sortie" in names:
            if self.state.view.sortie is None:
                self.is_unfolded = False  # or the first card's words would replace those being read aloud
            self._show_choice()
            self._scroll_timer.start()

    def _card_clicked(self, place: int) -> None:
        """Select a card or, if it is selected already, unfold it or fold it up."""
        if self.cards[place].is_selected:
            self._toggle_fold(place)
        else:
            self._select(place)

    def _toggle_fold(self, place: int) -> None:
        self.is_unfolded = not self.cards[place].arrow.is_unfolded
        self._select(place)

    def _button_clicked(self, place: int) -> None:
        """Select a card, so that its button's command acts on it, and run that command."""
        command_name = COMMAND_OF_STAGE[self.sorties[place].stage]
        self._select(place)
        self.state.actions[command_name].trigger()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Take the keys of the card that has the keyboard, before the scrolling area does."""
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        if not isinstance(watched, OrderCard) or not watched.hasFocus():
            return False

        place = self.cards.index(watched)
        last_place = len(self.sorties) - 1
        step = 1 if watched.is_selected else 0  # the first press selects the card that Tab led to
        match event.key():
            case Qt.Key.Key_Down:
                self._select(min(place + step, last_place))
            case Qt.Key.Key_Up:
                self._select(max(place - step, 0))
            case Qt.Key.Key_Home:
                self._select(0)
            case Qt.Key.Key_End:
                self._select(last_place)
            case Qt.Key.Key_Return | Qt.Key.Key_Enter | Qt.Key.Key_Space:
                self._toggle_fold(place)
            case _:
                return False
        return True

    def _select(self, place: int) -> None:
        """Select a card's sortie, and make the chart show its area at the time that it is flown."""
        case = self.state.charted
        if case is None:
            return
        view = self.state.view
        self._place_on_show = place
        self.cards[place].setFocus()
        view.set(sortie=self.sorties[place].key, overlays=view.overlays | {"areas"})
        self._show_choice()
        self._scroll_timer.start()

        periods_gone = case.grid.chart.periods_to(self._time_of_chosen_sortie(case))
        periods_gone = max(periods_gone, 0)
        periods_gone = min(periods_gone, last_moment(case.grid))
        view.set(periods_gone=periods_gone)

    def _time_of_chosen_sortie(self, case: ChartedCase) -> datetime:
        """Return the middle of the selected sortie's order, or its start if it has no order."""
        order = self.state.chosen_order
        if order:
            return order.start + (order.end - order.start) / 2
        key = self.state.view.sortie
        if key:
            return key.start
        return case.planned_from
