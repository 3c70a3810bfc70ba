"""Blocks of content, and how they are shared out among pages.

A block is a strip across the page that is never split, such as a line of text or a row of figures. Pages are
filled in turn, under three rules:

- A block that keeps with the next is on the same page as it. So a heading stays with what it heads.
- A last page is never nearly empty. If it would be, the pages before it give up some of their blocks.
- The room that is left on a page goes to the blocks that can stretch, which are the charts.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

Paint = Callable[[QPainter, QRectF], object]
"""A function that draws something in a box."""

# An assumption: a page with less on it looks like a mistake, and a larger share would move more to fill it.
_LEAST_SHARE_OF_PAGE = 0.3
_SHORTENING_STEP_PX = 12  # less than a line, so that no more is moved than need be


class Item(NamedTuple):
    """One thing to be painted."""

    paint: Paint
    box: QRectF  # from the top left corner of its block, until it is placed on a page
    stretches: bool = False  # whether it grows with its block


@dataclass
class Block:
    """A strip across the page that is never split."""

    height_px: float
    items: list[Item] = field(default_factory=list)
    gap_after_px: float = 0  # left out at the foot of a page
    stretch_px: float = 0  # how much taller it may become
    keeps_with_next: bool = False
    header: Sequence["Block"] = ()  # what is repeated above it if it opens a page


def height_of(blocks: Sequence[Block]) -> float:
    """Return the height of some blocks with the gaps between them, when none is stretched."""
    if not blocks:
        return 0
    return sum(block.height_px + block.gap_after_px for block in blocks) - blocks[-1].gap_after_px


def paginated(blocks: Sequence[Block], page_px: float) -> list[list[Block]]:
    """Share blocks out among as few pages of this height as hold them, with the last not nearly empty."""
    groups = _unbroken_groups(blocks, page_px)
    pages = _filled_in_turn(groups, page_px, page_px)
    if len(pages) == 1:
        return pages

    # Only the page before the last is shortened, so the last takes over its foot.
    least_px = _LEAST_SHARE_OF_PAGE * page_px
    n_pages = len(pages)
    shortened_px = page_px
    while _stretched_height_px(pages[-1]) < least_px and shortened_px > least_px:
        shortened_px -= _SHORTENING_STEP_PX
        trial = _filled_in_turn(groups, page_px, shortened_px, short_page=n_pages - 1)
        if len(trial) > n_pages or _stretched_height_px(trial[-2]) < least_px:
            break
        pages = trial
    return pages


def _stretched_height_px(blocks: Sequence[Block]) -> float:
    return height_of(blocks) + sum(block.stretch_px for block in blocks)


def _unbroken_groups(blocks: Sequence[Block], page_px: float) -> list[list[Block]]:
    """Group the blocks that keep with each other. A group ends early only where it would outgrow a page."""
    groups: list[list[Block]] = []
    is_joined = False
    for block in blocks:
        if is_joined and height_of([*groups[-1], block]) <= page_px:
            groups[-1].append(block)
        else:
            groups.append([block])
        is_joined = block.keeps_with_next
    return groups


def _filled_in_turn(
    groups: Sequence[Sequence[Block]], page_px: float, short_page_px: float, short_page: int = 0
) -> list[list[Block]]:
    """Put each group on the last page if it fits, or else on a new one.

    The page whose number from 1 is `short_page` has only the height `short_page_px`.
    """
    pages: list[list[Block]] = [[]]
    for group in groups:
        room_px = short_page_px if len(pages) == short_page else page_px
        if pages[-1] and height_of([*pages[-1], *group]) > room_px:
            pages.append(list(group[0].header))
        pages[-1].extend(group)
    return pages


def placed(blocks: Sequence[Block], box: QRectF) -> list[Item]:
    """Stack blocks from the top of a box, and stretch those that can towards its foot."""
    spare_px = max(box.height() - height_of(blocks), 0)
    all_stretch_px = sum(block.stretch_px for block in blocks)
    share_stretched = min(spare_px / all_stretch_px, 1) if all_stretch_px else 0

    items = []
    top_px = box.top()
    for block in blocks:
        growth_px = share_stretched * block.stretch_px
        for item in block.items:
            item_box = item.box.translated(box.left(), top_px)
            if item.stretches:
                item_box.setHeight(item_box.height() + growth_px)
            items.append(Item(item.paint, item_box))
        top_px += block.height_px + growth_px + block.gap_after_px
    return items
