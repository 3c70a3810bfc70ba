"""The entry in which a start names its own objects, from among the case's."""

from collections.abc import Hashable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QMenu, QPushButton

from survsearch.errors import InputError
from survsearch.notation.numbers import shortened
from survsearch_gui.widgets.basic import add_item, with_literal_ampersands
from survsearch_gui.widgets.entries import Entry

_ANY = "Any of the objects"
_MOST_CHARACTERS = 50  # on the button, so that it does not widen the form


class ObjectOnOffer(NamedTuple):
    """An object that may be adrift at first."""

    key: Hashable  # stays the same while other objects are added and removed
    place: int  # in the case's list
    name: str


class OwnObjects(Entry[tuple[int, ...]]):
    """A menu of objects to tick. Its value is their places in the case's list, or none for any object."""

    def __init__(self) -> None:
        self.button = QPushButton(_ANY, autoDefault=False)
        super().__init__(self.button)
        self.menu = QMenu(self)
        self.menu.aboutToShow.connect(self._fill_menu)
        self.button.setMenu(self.menu)
        self.on_offer: Sequence[ObjectOnOffer] = ()
        self._loaded_places: tuple[int, ...] = ()  # these stand until objects are offered
        self._ticked_keys: set[Hashable] = set()

    def offer(self, objects: Sequence[ObjectOnOffer]) -> None:
        """List these objects. Those that are ticked stay so, wherever they have moved to."""
        self.on_offer = objects
        self._ticked_keys |= {each.key for each in objects if each.place in self._loaded_places}
        if objects:
            self._loaded_places = ()
        self._name_ticked()

    def load(self, value: tuple[int, ...]) -> None:
        self._loaded_places = value
        self._ticked_keys = set()
        self.offer(self.on_offer)

    def value(self) -> tuple[int, ...]:
        places = tuple(each.place for each in self._ticked())
        if self._ticked_keys and not places:
            raise InputError("this start's object was removed: choose another")
        return places or self._loaded_places

    def is_blank(self) -> bool:
        return not self._ticked_keys and not self._loaded_places

    def _ticked(self) -> list[ObjectOnOffer]:
        return [each for each in self.on_offer if each.key in self._ticked_keys]

    def _fill_menu(self) -> None:
        self.menu.clear()
        add_item(self.menu, _ANY, self._tick_only, set())
        ticked_keys = {each.key for each in self._ticked()}
        for each in self.on_offer:
            action = self.menu.addAction(with_literal_ampersands(f"{each.place + 1}: {each.name}"))
            action.setCheckable(True)
            action.setChecked(each.key in ticked_keys)
            action.triggered.connect(partial(self._tick_only, ticked_keys ^ {each.key}))

    def _tick_only(self, keys: set[Hashable], _is_checked: bool = False) -> None:
        self._ticked_keys = keys
        self._name_ticked()
        self.edited.emit()

    def _name_ticked(self) -> None:
        names = "; ".join(each.name for each in self._ticked())
        self.button.setText(with_literal_ampersands(shortened(names or _ANY, _MOST_CHARACTERS)))
